namespace EpiGen.Sojourns;

/// <summary>Survival exp(−age / mean).</summary>
internal sealed class ExponentialFamily() : ParametricFamily("exponential", ["Mean"])
{
    public static readonly ExponentialFamily Instance = new();

    public override Distribution Create(double first, double second = 0)
    {
        RequireDuration("mean", first);
        return new(this, new(first), IsFixed: first == 0);
    }

    public override double StandardDeviation(in FamilyValues values) => values.First;

    public override double Survival(in FamilyValues values, double age) => Math.Exp(-age / values.First);

    public override double Cumulative(in FamilyValues values, double age) => -NearZero.ExpM1(-age / values.First);

    public override double Density(in FamilyValues values, double age) => Survival(values, age) / values.First;

    public override Lanes Density(in FamilyValues values, Lanes ages) =>
        Vector512.Exp(ages / -values.First) * (1 / values.First);

    public override double Reach(in FamilyValues values, double survival) => -Math.Log(survival) * values.First;

    public override bool IsExponential(in FamilyValues values) => true;
}
