using System.Runtime.Intrinsics;
using EpiGen.Numerics;

namespace EpiGen.Sojourns;

/// <summary>Mean and shape. With r = age / mean, the density is normaliser / age · exp(−shape (r − 1 − ln r)).</summary>
internal sealed class GammaFamily : ParametricFamily
{
    public static readonly GammaFamily Instance = new();

    public override string Name => "gamma";

    public override IReadOnlyList<string> ParameterNames { get; } = ["Mean", "Shape"];

    public override IReadOnlyList<string> OtherNames { get; } = ["Sd"];

    public override Sojourn Create(double first, double second)
    {
        RequireDuration("mean", first);
        RequireShape(second, 1e-4, 1e12);
        return new(this, new(first, second, Normaliser: IncompleteGamma.Normaliser(second)), isFixed: first == 0);
    }

    public override Sojourn FromMoments(double mean, double sd) =>
        Variation(mean, sd) == 0 ? Sojourn.Fixed(mean) : Create(mean, mean * mean / (sd * sd));

    public override double StandardDeviation(in FamilyValues values) => values.First / Math.Sqrt(values.Second);

    public override double Survival(in FamilyValues values, double age) => Tails(values, age).Upper;

    public override double Cumulative(in FamilyValues values, double age) => Tails(values, age).Lower;

    public override double Density(in FamilyValues values, double age)
    {
        (double mean, double shape, _, double normaliser) = values;
        double ratio = age / mean;
        return ratio == 0 ? DensityAtZero(mean, shape)
            : double.IsInfinity(ratio) ? 0
            : normaliser / mean * Math.Exp(-shape * IncompleteGamma.Deviance(age, mean) - Math.Log(ratio));
    }

    public override Lanes Density(in FamilyValues values, Lanes ages)
    {
        (double mean, double shape, _, double normaliser) = values;
        Lanes logRatio = Vector512.Log(ages / mean), excess = (ages - Vector512.Create(mean)) / mean;
        return normaliser / mean * Vector512.Exp(-shape * IncompleteGamma.Deviance(shape, excess, logRatio) - logRatio);
    }

    // Chernoff's bound: survival ≤ exp(−shape (r − 1 − ln r)). Each pass lowers r toward its root from above.
    public override double Reach(in FamilyValues values, double survival)
    {
        double deviance = -Math.Log(survival) / values.Second, ratio = 1 + deviance + Math.Sqrt(2 * deviance);
        return values.First * (1 + deviance + Math.Log(1 + deviance + Math.Log(ratio)));
    }

    public override bool IsExponential(in FamilyValues values) => values.Second == 1;

    static (double Lower, double Upper) Tails(in FamilyValues values, double age) =>
        age == 0 ? (0, 1) : IncompleteGamma.Tails(values.Second, values.Normaliser, age, values.First);
}
