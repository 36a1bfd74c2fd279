namespace EpiGen;

/// <summary>Marks a partial class or record class as a model. An instance is its parameters and its start.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ModelAttribute : Attribute
{
    /// <summary>The unit of the clock, such as <c>"day"</c>.</summary>
    public string? TimeUnit { get; set; }

    /// <summary>
    /// Gives the model C functions whose names begin with this prefix, such as <c>seir_create</c>. Publishing a class
    /// library with NativeAOT exports them, and writes their header.
    /// </summary>
    public string? ExportAs { get; set; }
}

/// <summary>A number of individuals. Its C# value is the initial one; in rates it is the current one.</summary>
/// <param name="axes">The names of the axes of an array: none, one or two.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field)]
public sealed class CompartmentAttribute(params string[] axes) : Attribute
{
    /// <summary>The names of the axes of an array.</summary>
    public IReadOnlyList<string> Axes { get; } = axes;

    /// <summary>Whether its members carry the infection. Flows into it from elsewhere are new infections.</summary>
    public bool Infected { get; set; }

    /// <summary>What it counts, such as <c>"person"</c>.</summary>
    public string? Unit { get; set; }
}

/// <summary>An input: a number, a <see cref="Sojourn"/>, an array of either, or a <see cref="Series"/>.</summary>
/// <param name="axes">The names of the axes of an array: none, one or two.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field)]
public sealed class ParameterAttribute(params string[] axes) : Attribute
{
    /// <summary>The names of the axes of an array.</summary>
    public IReadOnlyList<string> Axes { get; } = axes;

    /// <summary>The smallest value allowed.</summary>
    public double Min { get; set; } = double.NegativeInfinity;

    /// <summary>The largest value allowed.</summary>
    public double Max { get; set; } = double.PositiveInfinity;

    /// <summary>Its unit, such as <c>"1/person/day"</c>.</summary>
    public string? Unit { get; set; }
}

/// <summary>Marks an <see cref="Axis"/> that compartments and parameters can be arrays over.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field)]
public sealed class AxisAttribute : Attribute;

/// <summary>Marks the <see cref="double"/> that is the clock in rates. Its C# value is the start time.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field)]
public sealed class TimeAttribute : Attribute;

/// <summary>A derived quantity to report. With index parameters there is one for each element.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Method)]
public sealed class OutputAttribute : Attribute
{
    /// <summary>Its unit, such as <c>"person/day"</c>.</summary>
    public string? Unit { get; set; }
}

/// <summary>
/// Marks a function of age as the shape of the age density of those present at the start. It is cut where the
/// sojourns' survival is 0, then normalised.
/// </summary>
/// <param name="compartment">The name of the compartment.</param>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class InitialAgesAttribute(string compartment) : Attribute
{
    /// <summary>The name of the compartment.</summary>
    public string Compartment { get; } = compartment;
}
