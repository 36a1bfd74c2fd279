using EpiGen.Numerics;
using MathNet.Numerics.RootFinding;
using static EpiGen.Numerics.IncompleteGamma;

namespace EpiGen.Fitting;

/// <summary>The noise of one series, with its own parameter at the best value for the means at hand.</summary>
/// <param name="Noise">The kind.</param>
/// <param name="Parameter">The standard deviation of normal noise, or the k of counts: infinite for Poisson.</param>
internal readonly record struct Scatter(Noise Noise, double Parameter)
{
    /// <summary>Stands in for a mean count of 0, under which any count above 0 would be impossible.</summary>
    public const double LeastMean = 1e-100;

    public static Scatter Best(Noise noise, double[] values, double[] means) => new(noise, noise switch
    {
        Noise.Normal => BestDeviation(values, means),
        Noise.NegativeBinomial => BestDispersion(values, means),
        _ => double.PositiveInfinity,
    });

    public double Variance(double mean) =>
        Noise == Noise.Normal ? Parameter * Parameter : Floored(mean) * (1 + Floored(mean) / Parameter);

    /// <summary>The derivative of the log-likelihood by the mean.</summary>
    public double Score(double value, double mean) => (value - mean) / Variance(mean);

    /// <summary>
    /// The squared slope of the deviance residual. It is 1 / variance near the data, and still gives a step of the
    /// right size where the mean is wrong by many powers of ten.
    /// </summary>
    public double Curvature(double value, double mean) => Deviance(value, mean) is > 1e-4 and double deviance
        ? Math.Pow(Score(value, mean), 2) / deviance
        : 1 / Variance(mean);

    /// <summary>The full log-likelihood, constants included. Γ extends it to counts that are not whole.</summary>
    public double LogLikelihood(double[] values, double[] means)
    {
        double sum = 0;
        for (int index = 0; index < values.Length; index++)
        {
            sum += AtOwnMean(values[index]) - Deviance(values[index], means[index]) / 2;
        }

        return sum;
    }

    /// <summary>Twice the log-likelihood that is lost by having this mean rather than the value itself.</summary>
    public double Deviance(double value, double mean)
    {
        if (Noise == Noise.Normal)
        {
            return Math.Pow((value - mean) / Parameter, 2);
        }

        mean = Floored(mean);
        double own = value > 0 ? value * LogRatio(value, mean, 0) : 0;
        return 2 * (own - (Noise == Noise.Poisson ? value - mean : (value + Parameter) * LogRatio(value, mean, Parameter)));
    }

    // The gamma normaliser zᶻ e⁻ᶻ / Γ(z) is about √z, so large counts lose no digits to cancellation.
    double AtOwnMean(double value) => Noise switch
    {
        Noise.Normal => -Math.Log(Parameter * Math.Sqrt(Math.Tau)),
        _ when value == 0 => 0,
        Noise.Poisson => Math.Log(Normaliser(value) / value),
        _ => Math.Log(Normaliser(value) / value * Normaliser(Parameter) / Normaliser(value + Parameter)),
    };

    static double Floored(double mean) => Math.Max(mean, LeastMean);

    // ln((top + shift) / (bottom + shift)).
    static double LogRatio(double top, double bottom, double shift) =>
        (top - bottom) / (bottom + shift) is > -0.5 and double excess
            ? NearZero.Log1P(excess)
            : Math.Log((top + shift) / (bottom + shift));

    // Data without noise would have an unbounded likelihood, so the solver's own error is the least deviation.
    static double BestDeviation(double[] values, double[] means) => Math.Sqrt(Math.Max(
        values.Zip(means, (value, mean) => (value - mean) * (value - mean)).Average(),
        1e-12 * values.Average(value => value * value) + LeastMean));

    // Beyond the largest k, no count could tell the noise from Poisson.
    static double BestDispersion(double[] values, double[] means)
    {
        double least = Math.Log(1e-4), greatest = Math.Log(1e4 * (1 + values.Max()));
        double At(double logK) => new Scatter(Noise.NegativeBinomial, Math.Exp(logK)).LogLikelihood(values, means);
        double Slope(double logK) => At(logK + 1e-3) - At(logK - 1e-3);
        return Math.Exp(
            !(Slope(greatest) < 0) ? greatest
            : Slope(least) > 0 && Brent.TryFindRoot(Slope, least, greatest, 1e-6, 100, out double root) ? root
            : least);
    }
}
