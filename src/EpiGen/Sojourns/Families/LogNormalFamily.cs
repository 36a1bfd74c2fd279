using MathNet.Numerics;

namespace EpiGen.Sojourns;

/// <summary>Mean and sd. The spread is σ, the standard deviation of ln age.</summary>
internal sealed class LogNormalFamily() : ParametricFamily("lognormal", ["Mean", "Sd"])
{
    public static readonly LogNormalFamily Instance = new();

    // Of the sd to the mean. Beyond it, the mean lies at ages that no table reaches.
    const double MostVariation = 1e12;

    public override Distribution Create(double first, double second)
    {
        double variation = Variation(first, second);
        if (variation > MostVariation)
        {
            throw new ModelException(Text.Of($"The sd of the waiting time '{Name}' is {second}, ")
                + Text.Of($"but must be at most {MostVariation:0e0} times its mean of {first}."));
        }

        double sigma = Math.Sqrt(NearZero.Log1P(variation * variation));
        double normaliser = 1 / (first * sigma * Constants.Sqrt2Pi);
        return new(this, new(first, second, sigma, normaliser), IsFixed: sigma < ChebyshevSamples.Rounding);
    }

    public override Distribution FromMoments(double mean, double sd) => Create(mean, sd);

    public override double StandardDeviation(in FamilyValues values) => values.Second;

    public override double Survival(in FamilyValues values, double age) => NormalTail(Score(values, age));

    public override double Cumulative(in FamilyValues values, double age) => NormalTail(-Score(values, age));

    // The factor mean / age is exp(σ²/2 − σz), which completes the square.
    public override double Density(in FamilyValues values, double age)
    {
        double sigma = values.Spread, shifted = Score(values, age) + sigma;
        return values.Normaliser * Math.Exp(sigma * sigma - 0.5 * shifted * shifted);
    }

    public override Lanes Density(in FamilyValues values, Lanes ages)
    {
        double sigma = values.Spread;
        Lanes shifted = Vector512.Log(ages / values.First) * (1 / sigma) + Vector512.Create(1.5 * sigma);
        return values.Normaliser * Vector512.Exp(Vector512.Create(sigma * sigma) - 0.5 * shifted * shifted);
    }

    // The normal tail past z is below exp(−z²/2).
    public override double Reach(in FamilyValues values, double survival) =>
        values.First * Math.Exp(values.Spread * (Math.Sqrt(-2 * Math.Log(survival)) - values.Spread / 2));

    public override bool HasHeavyTail(in FamilyValues values) => true;

    static double Score(in FamilyValues values, double age) =>
        Math.Log(age / values.First) / values.Spread + values.Spread / 2;

    static double NormalTail(double score) => 0.5 * SpecialFunctions.Erfc(score * Constants.Sqrt1Over2);
}
