using MathNet.Numerics.RootFinding;

namespace EpiGen.Sojourns;

/// <summary>Mean and shape. Survival is exp(−(age / spread)^shape).</summary>
internal sealed class WeibullFamily() : ParametricFamily("weibull", ["Mean", "Shape"], otherNames: ["Sd"])
{
    public static readonly WeibullFamily Instance = new();

    // Between these, the moments neither overflow nor cancel to nothing.
    const double LeastShape = 0.02, GreatestShape = 1e6;

    // The shape for an sd is found to more digits than an sd is typed with, in far fewer steps than the limit.
    const double Tolerance = 1e-10;
    const int MaxIterations = 200;

    public override Distribution Create(double first, double second)
    {
        RequireDuration("mean", first);
        RequireShape(second, LeastShape, GreatestShape);
        double spread = first * Math.Exp(-IncompleteGamma.LogFactorial(1 / second));
        return new(this, new(first, second, spread, second / spread), IsFixed: first == 0);
    }

    public override Distribution FromMoments(double mean, double sd)
    {
        double variation = Variation(mean, sd);
        if (variation == 0)
        {
            return FixedFamily.Instance.Create(mean);
        }

        double Mismatch(double logShape) => Math.Log(VariationOf(Math.Exp(logShape)) / variation);
        (double least, double greatest) = (Math.Log(LeastShape), Math.Log(GreatestShape));
        return Brent.TryFindRoot(Mismatch, least, greatest, Tolerance, MaxIterations, out double root)
            ? Create(mean, Math.Exp(root))
            : throw new ModelException(Text.Of($"No weibull waiting time has mean {mean} and sd {sd}. Try a gamma."));
    }

    public override double StandardDeviation(in FamilyValues values) => values.First * VariationOf(values.Second);

    public override double Survival(in FamilyValues values, double age) => Math.Exp(-CumulativeHazard(values, age));

    public override double Cumulative(in FamilyValues values, double age) =>
        -NearZero.ExpM1(-CumulativeHazard(values, age));

    public override double Density(in FamilyValues values, double age)
    {
        double ratio = age / values.Spread;
        return ratio == 0 ? DensityAtZero(values.First, values.Second)
            : double.IsInfinity(ratio) ? 0
            : values.Normaliser * Math.Exp((values.Second - 1) * Math.Log(ratio) - CumulativeHazard(values, age));
    }

    public override Lanes Density(in FamilyValues values, Lanes ages)
    {
        Lanes logRatio = Vector512.Log(ages / values.Spread), cumulative = Vector512.Exp(values.Second * logRatio);
        return values.Normaliser * Vector512.Exp((values.Second - 1) * logRatio - cumulative);
    }

    public override double Reach(in FamilyValues values, double survival) =>
        values.Spread * Math.Pow(-Math.Log(survival), 1 / values.Second);

    public override bool IsExponential(in FamilyValues values) => values.Second == 1;

    public override bool HasHeavyTail(in FamilyValues values) => values.Second < 1;

    static double CumulativeHazard(in FamilyValues values, double age) => Math.Pow(age / values.Spread, values.Second);

    static double VariationOf(double shape) => Math.Sqrt(
        NearZero.ExpM1(IncompleteGamma.LogFactorial(2 / shape) - 2 * IncompleteGamma.LogFactorial(1 / shape)));
}
