namespace EpiGen.Sojourns;

/// <summary>Min and max. The spread is the width between them.</summary>
internal sealed class UniformFamily() : ParametricFamily("uniform", ["Min", "Max"], otherNames: ["Mean", "Sd"])
{
    public static readonly UniformFamily Instance = new();

    public override Distribution Create(double first, double second)
    {
        RequireDuration("min", first);
        RequireDuration("max", second);
        return first <= second
            ? new(this, new(first, second, second - first), IsFixed: first == second)
            : throw new ModelException(
                Text.Of($"The min of the waiting time '{Name}' is {first}, above its max of {second}."));
    }

    public override Distribution FromMoments(double mean, double sd) =>
        Variation(mean, sd) * Math.Sqrt(3) <= 1 && sd <= mean
            ? Create(Math.Max(mean - Math.Sqrt(3) * sd, 0), mean + Math.Sqrt(3) * sd)
            : throw new ModelException(
                Text.Of($"A uniform waiting time with mean {mean} and sd {sd} would start below 0. Try a gamma."));

    // A new mean stretches both ends, as it does a gamma of the same shape, so the min never falls below 0.
    public override Distribution With(in FamilyValues values, string name, double value)
    {
        if (name != "Mean")
        {
            return base.With(values, name, value);
        }

        RequireDuration("mean", value);
        double mean = Mean(values);
        return mean == 0 ? Create(value, value) : Create(values.First / mean * value, values.Second / mean * value);
    }

    public override (double, double) Bounds(in FamilyValues values, string name, (double, double) ofMean) =>
        name == "Min" ? (0, values.Second)
        : name == "Max" ? (values.First, double.PositiveInfinity)
        : base.Bounds(values, name, ofMean);

    // An end that moves inward waits for the other, which it must never pass.
    public override bool IsSetLast(in FamilyValues values, string name, double value) =>
        name == "Min" ? value > values.First : name == "Max" ? value < values.Second : name == "Sd";

    public override double Mean(in FamilyValues values) => (values.First + values.Second) / 2;

    public override double StandardDeviation(in FamilyValues values) => values.Spread / Math.Sqrt(12);

    public override double Survival(in FamilyValues values, double age) =>
        Math.Clamp((values.Second - age) / values.Spread, 0, 1);

    public override double Cumulative(in FamilyValues values, double age) =>
        Math.Clamp((age - values.First) / values.Spread, 0, 1);

    public override double Density(in FamilyValues values, double age) =>
        age >= values.First && age < values.Second ? 1 / values.Spread : 0;

    public override Lanes Density(in FamilyValues values, Lanes ages) => Vector512.Create(1 / values.Spread)
        & Vector512.GreaterThanOrEqual(ages, Vector512.Create(values.First))
        & Vector512.LessThan(ages, Vector512.Create(values.Second));

    public override double End(in FamilyValues values) => values.Second;

    public override void AddEdges(in FamilyValues values, List<double> edges)
    {
        if (values.First > 0)
        {
            edges.Add(values.First);
        }

        edges.Add(values.Second);
    }
}
