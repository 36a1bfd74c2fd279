using MathNet.Numerics.RootFinding;
using static EpiGen.Numerics.IncompleteGamma;

namespace EpiGen.Fitting;

/// <summary>The noise of one series, with its own parameter at the best value for the means at hand.</summary>
/// <remarks>The parameter is the sd of normal noise, or the k of counts: infinite for Poisson.</remarks>
internal readonly record struct SeriesNoise(Noise Noise, double Parameter)
{
    /// <summary>Stands in for a mean count of 0, under which any count above 0 would be impossible.</summary>
    public const double LeastMean = 1e-100;

    /// <summary>The share of the largest value below which a run's own error may show.</summary>
    public const double Faint = 1e-6;

    // A count whose mean is below this is almost surely 0, and its likelihood is linear in the mean: 1 / mean would
    // take it for a measurement without error.
    const double LeastInformativeMean = 0.01;

    // A smaller deviance is mostly rounding, and so is no divisor.
    const double LeastDeviance = 1e-4;

    // Data without noise would have an unbounded likelihood, so the solver's own error is the least relative variance.
    const double LeastVariance = 1e-12;

    // The range of k. Beyond this multiple of the largest count, none could tell the noise from Poisson.
    const double LeastK = 1e-4, GreatestK = 1e4;

    // In ln k: a step for a slope, and a tolerance that leaves the likelihood exact, met long before the limit.
    const double Difference = 1e-3, Tolerance = 1e-6;
    const int MaxIterations = 100;

    /// <summary>If above 0, normal noise acts on asinh(value / unit), so on ratios among large values.</summary>
    double Unit { get; init; }

    /// <summary>
    /// Least squares on nearly logarithmic values, for finding the way from afar. Exponential growth is a straight line
    /// there, and a curve that is too low by a factor is as wrong as one that is too high by it.
    /// </summary>
    public static SeriesNoise Logarithmic(double[] values, double[] means)
    {
        // Differences below the least value that was reported, or within noise that reaches below 0, say little.
        double least = values.Where(value => value != 0).Select(Math.Abs).DefaultIfEmpty(1).Min();
        double unit = Math.Max(Math.Max(least, -values.Min()), Faint * values.Max());
        double[] Logs(double[] numbers) => Array.ConvertAll(numbers, number => Math.Asinh(number / unit));
        return new(Noise.Normal, BestDeviation(Logs(values), Logs(means))) { Unit = unit };
    }

    public static SeriesNoise Best(Noise noise, double[] values, double[] means) => new(noise, noise switch
    {
        Noise.Normal => BestDeviation(values, means),
        Noise.NegativeBinomial => BestDispersion(values, means),
        _ => double.PositiveInfinity,
    });

    double Variance(double mean) =>
        Noise != Noise.Normal ? Floored(mean) * (1 + Floored(mean) / Parameter)
        : Parameter * Parameter * (Unit > 0 ? Unit * Unit + mean * mean : 1);

    /// <summary>What one observation tells of its mean: the inverse of its variance.</summary>
    public double Information(double mean) =>
        1 / Variance(Noise == Noise.Normal ? mean : Math.Max(mean, LeastInformativeMean));

    /// <summary>The derivative of the log-likelihood by the mean.</summary>
    public double Score(double value, double mean) =>
        Noise != Noise.Normal ? (value - Floored(mean)) / Variance(mean)
        : (Scaled(value) - Scaled(mean)) / (Parameter * Math.Sqrt(Variance(mean)));

    /// <summary>
    /// The squared slope of the deviance residual. It is 1 / variance near the data, and still gives a step of the
    /// right size where the mean is wrong by many powers of ten.
    /// </summary>
    public double Curvature(double value, double mean) => Deviance(value, mean) is > LeastDeviance and double deviance
        ? Math.Pow(Score(value, mean), 2) / deviance
        : Information(mean);

    /// <summary>The signed root of the deviance, which is about standard normal under the stated noise.</summary>
    public double Residual(double value, double mean) =>
        Math.CopySign(Math.Sqrt(Math.Max(Deviance(value, mean), 0)), value - mean);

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
            return Math.Pow((Scaled(value) - Scaled(mean)) / Parameter, 2);
        }

        mean = Floored(mean);
        double own = value > 0 ? value * LogRatio(value, mean, 0) : 0;
        double rest = Noise == Noise.Poisson ? value - mean : (value + Parameter) * LogRatio(value, mean, Parameter);
        return 2 * (own - rest);
    }

    // The gamma normaliser zᶻ e⁻ᶻ / Γ(z) is about √z, so large counts lose no digits to cancellation.
    double AtOwnMean(double value) => Noise switch
    {
        Noise.Normal => -Math.Log(Parameter * Math.Sqrt(Math.Tau)),
        _ when value == 0 => 0,
        Noise.Poisson => Math.Log(Normaliser(value) / value),
        _ => Math.Log(Normaliser(value) / value * Normaliser(Parameter) / Normaliser(value + Parameter)),
    };

    double Scaled(double value) => Unit > 0 ? Math.Asinh(value / Unit) : value;

    static double Floored(double mean) => Math.Max(mean, LeastMean);

    // ln((top + shift) / (bottom + shift)).
    static double LogRatio(double top, double bottom, double shift) =>
        (top - bottom) / (bottom + shift) is > -0.5 and double excess
            ? NearZero.Log1P(excess)
            : Math.Log((top + shift) / (bottom + shift));

    static double BestDeviation(double[] values, double[] means) => Math.Sqrt(Math.Max(
        values.Zip(means, (value, mean) => (value - mean) * (value - mean)).Average(),
        LeastVariance * values.Average(value => value * value) + LeastMean));

    static double BestDispersion(double[] values, double[] means)
    {
        double least = Math.Log(LeastK), greatest = Math.Log(GreatestK * (1 + values.Max()));
        double At(double logK) => new SeriesNoise(Noise.NegativeBinomial, Math.Exp(logK)).LogLikelihood(values, means);
        double Slope(double logK) => At(logK + Difference) - At(logK - Difference);
        double root = 0;
        return Math.Exp(!(Slope(greatest) < 0) ? greatest
            : Slope(least) > 0 && Brent.TryFindRoot(Slope, least, greatest, Tolerance, MaxIterations, out root) ? root
            : least);
    }
}
