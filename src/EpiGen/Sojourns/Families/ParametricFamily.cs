namespace EpiGen.Sojourns;

/// <summary>A family in closed form, with one or two parameters. One instance serves all its members.</summary>
internal abstract class ParametricFamily(string name, string[] parameterNames, string[]? otherNames = null)
    : Family(name, parameterNames, otherNames)
{
    /// <summary>Checks the parameters and derives what each evaluation needs.</summary>
    public abstract Distribution Create(double first, double second = 0);

    /// <summary>The member with this mean and standard deviation, in a family of two parameters.</summary>
    public virtual Distribution FromMoments(double mean, double sd) =>
        throw new ModelException(
            $"The waiting time '{Name}' has no sd of its own. Choose another, such as gamma(mean=5,sd=2).");

    public override Distribution With(in FamilyValues values, string name, double value) =>
        name == ParameterNames[0] ? Create(value, values.Second)
        : name == ParameterNames[^1] ? Create(values.First, value)
        : name == "Sd" ? FromMoments(Mean(values), value)
        : Create(value, values.Second);

    public override string Format(in FamilyValues values) => ParameterNames.Count == 1
        ? Text.Of($"{Name}({values.First})")
        : Text.Of($"{Name}({values.First},{values.Second})");

    protected void RequireShape(double shape, double least, double greatest)
    {
        if (!(shape >= least && shape <= greatest))
        {
            throw new ModelException(Text.Of(
                $"The shape of the waiting time '{Name}' is {shape}, but must be from {least:0e0} to {greatest:0e0}."));
        }
    }

    /// <summary>Checks a mean and a standard deviation, and returns sd / mean.</summary>
    protected double Variation(double mean, double sd)
    {
        RequireDuration("mean", mean);
        RequireDuration("sd", sd);
        return mean == 0 ? 0 : sd / mean;
    }

    /// <summary>The density at age 0, where it goes as age to the power shape − 1.</summary>
    protected static double DensityAtZero(double mean, double shape) =>
        shape < 1 ? double.PositiveInfinity : shape == 1 ? 1 / mean : 0;
}
