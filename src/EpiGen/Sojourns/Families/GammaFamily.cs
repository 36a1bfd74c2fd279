using System.Numerics;

namespace EpiGen.Sojourns;

/// <summary>Mean and shape. At r = age / mean, the density is normaliser / age · exp(−shape (r − 1 − ln r)).</summary>
internal sealed class GammaFamily() : ParametricFamily("gamma", ["Mean", "Shape"], otherNames: ["Sd"])
{
    public static readonly GammaFamily Instance = new();

    // Between these, the incomplete gamma function keeps its digits.
    const double LeastShape = 1e-4, GreatestShape = 1e12;

    // The transform ends short of its singularity at −rate: by this share, or enough to stay below exp of the second.
    const double LeastGap = 1e-12, MostExponent = 200;

    public override Distribution Create(double first, double second)
    {
        RequireDuration("mean", first);
        RequireShape(second, LeastShape, GreatestShape);
        return new(this, new(first, second, Normaliser: IncompleteGamma.Normaliser(second)), IsFixed: first == 0);
    }

    public override Distribution FromMoments(double mean, double sd) =>
        Variation(mean, sd) == 0 ? FixedFamily.Instance.Create(mean) : Create(mean, mean * mean / (sd * sd));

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

    public override double? TransformLimit(in FamilyValues values) =>
        -Rate(values) * (1 - Math.Max(LeastGap, Math.Exp(-MostExponent / values.Second)));

    // (1 + s / rate)^−shape for the density, and (1 − that) / s for the survival.
    public override Complex Transform(in FamilyValues values, Complex s, bool ofSurvival)
    {
        (double shape, double x, double y) = (values.Second, s.Real / Rate(values), s.Imaginary / Rate(values));
        double logSize = x < -0.5 ? Math.Log(double.Hypot(1 + x, y)) : NearZero.Log1P(x * (2 + x) + y * y) / 2;
        (double sine, double cosine) = Math.SinCos(-shape * Math.Atan2(y, 1 + x) / 2);
        Complex turnLessOne = new(-2 * sine * sine, 2 * sine * cosine);
        if (!ofSurvival)
        {
            return Math.Exp(-shape * logSize) * (1 + turnLessOne);
        }

        double sizeLessOne = NearZero.ExpM1(-shape * logSize);
        return s == 0 ? values.First : -(sizeLessOne + (1 + sizeLessOne) * turnLessOne) / s;
    }

    public override double TransformBound(in FamilyValues values, double real, double frequency) =>
        Math.Pow(double.Hypot(1 + real / Rate(values), frequency / Rate(values)), -values.Second);

    static double Rate(in FamilyValues values) => values.Second / values.First;

    static (double Lower, double Upper) Tails(in FamilyValues values, double age) =>
        age == 0 ? (0, 1) : IncompleteGamma.Tails(values.Second, values.Normaliser, age, values.First);
}
