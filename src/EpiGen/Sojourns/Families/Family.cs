using System.Numerics;

namespace EpiGen.Sojourns;

/// <summary>A share of a waiting time that ends at one exact age.</summary>
internal readonly record struct Atom(double Age, double Mass);

/// <summary>A distribution's parameters in the order of its factory, and two numbers derived from them.</summary>
internal readonly record struct FamilyValues(double First, double Second = 0, double Spread = 0, double Normaliser = 0);

/// <summary>
/// A member of a family. One without spread <paramref name="IsFixed"/>: it behaves as a fixed wait, but keeps its
/// family so that its parameters can be changed.
/// </summary>
internal readonly record struct Distribution(Family Family, FamilyValues Values = default, bool IsFixed = false);

/// <summary>
/// A kind of waiting time. The defaults suit a smooth density on all ages whose first parameter is its mean.
/// Ages given to it are finite and not negative; those in lanes are above 0.
/// </summary>
internal abstract class Family(string name, string[]? parameterNames = null, string[]? otherNames = null)
{
    /// <summary>Durations lie between these, so that their squares and ratios stay within range.</summary>
    public const double Shortest = 1e-150, Longest = 1e150;

    public string Name { get; } = name;

    public IReadOnlyList<string> ParameterNames { get; } = parameterNames ?? [];

    /// <summary>What can be set besides <see cref="ParameterNames"/>.</summary>
    public IReadOnlyList<string> OtherNames { get; } = otherNames ?? [];

    public virtual int AtomCount => 0;

    /// <summary>False where everybody leaves in an atom.</summary>
    public virtual bool HasDensity => true;

    /// <summary>Survival at infinite age.</summary>
    public virtual double NeverLeaving => 0;

    public virtual double Mean(in FamilyValues values) => values.First;

    public abstract double StandardDeviation(in FamilyValues values);

    public abstract double Survival(in FamilyValues values, double age);

    public abstract double Cumulative(in FamilyValues values, double age);

    public abstract double Density(in FamilyValues values, double age);

    public virtual Lanes Density(in FamilyValues values, Lanes ages) => DensityByLane(values, ages);

    /// <inheritdoc cref="Sojourn.Reach"/>
    /// <remarks>A family without an end must say, or runs keep their whole past.</remarks>
    public virtual double Reach(in FamilyValues values, double survival) => End(values);

    /// <inheritdoc cref="Sojourn.End"/>
    public virtual double End(in FamilyValues values) => double.PositiveInfinity;

    /// <inheritdoc cref="Sojourn.Scale"/>
    public virtual double Scale(in FamilyValues values) => Mean(values);

    public virtual bool IsExponential(in FamilyValues values) => false;

    /// <summary>Whether survival falls more slowly than any exponential.</summary>
    public virtual bool HasHeavyTail(in FamilyValues values) => false;

    /// <summary>
    /// The least Re s at which a formula gives the Laplace transform. Null where there is no formula: the analysis then
    /// tabulates the transform, and asks for neither it nor its bound.
    /// </summary>
    public virtual double? TransformLimit(in FamilyValues values) => null;

    /// <summary>The Laplace transform of the density, or else of the survival.</summary>
    public virtual Complex Transform(in FamilyValues values, Complex s, bool ofSurvival) => Complex.NaN;

    /// <summary>A bound of the density's transform where Re s ≥ real and |Im s| ≥ frequency.</summary>
    public virtual double TransformBound(in FamilyValues values, double real, double frequency) => double.NaN;

    public virtual Atom AtomAt(in FamilyValues values, int index) =>
        throw new ArgumentOutOfRangeException(nameof(index));

    /// <inheritdoc cref="Sojourn.AddEdges"/>
    public virtual void AddEdges(in FamilyValues values, List<double> edges)
    {
    }

    /// <inheritdoc cref="Sojourn.AddSeams"/>
    public virtual void AddSeams(List<double> seams)
    {
    }

    public virtual string Format(in FamilyValues values) => Name;

    /// <summary>The member with one value changed, by a name from <see cref="Find"/>.</summary>
    public virtual Distribution With(in FamilyValues values, string name, double value) =>
        throw new ArgumentOutOfRangeException(nameof(name));

    /// <summary>The range of one parameter, given that of the mean.</summary>
    public virtual (double Min, double Max) Bounds(in FamilyValues values, string name, (double, double) ofMean) =>
        name == "Mean" ? ofMean : (0, double.PositiveInfinity);

    /// <summary>Whether a change must follow those of other parameters. A new mean would move the sd again.</summary>
    public virtual bool IsSetLast(in FamilyValues values, string name, double value) => name == "Sd";

    /// <summary>The density at any number, even one that is no age.</summary>
    public double DensityAnywhere(in FamilyValues values, double age) =>
        age is < 0 or double.PositiveInfinity ? 0 : double.IsNaN(age) ? age : Density(values, age);

    public Lanes DensityByLane(in FamilyValues values, Lanes ages)
    {
        Span<double> densities = stackalloc double[Lanes.Count];
        for (int lane = 0; lane < densities.Length; lane++)
        {
            densities[lane] = DensityAnywhere(values, ages[lane]);
        }

        return Vector512.Create<double>(densities);
    }

    /// <summary>The proper spelling of a parameter's name.</summary>
    public string Find(string name)
    {
        string[] names = [.. ParameterNames, .. OtherNames];
        return Array.Find(names, known => known.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new ModelException($"The waiting time '{Name}' has no parameter '{name}'. "
                + (names.Length == 0 ? "Choose another, such as gamma(5,2)." : $"It has {string.Join(", ", names)}."));
    }

    protected void RequireDuration(string parameter, double value)
    {
        if (value is not (0 or (>= Shortest and <= Longest)))
        {
            throw new ModelException(Text.Of($"The {parameter} of the waiting time '{Name}' is {value}, but must be ")
                + (value > 0 && double.IsFinite(value) ? "0 or from 1e-150 to 1e150." : "finite and 0 or more.")
                + (double.IsPositiveInfinity(value) ? " For a wait without end, use Sojourn.Never." : ""));
        }
    }
}
