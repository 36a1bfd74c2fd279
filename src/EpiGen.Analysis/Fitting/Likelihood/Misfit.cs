using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace EpiGen.Fitting;

/// <summary>How the residuals of one series differ from the noise that was assumed.</summary>
/// <param name="Missed">The share of the data's variation about their mean that is left as a pattern in time.</param>
/// <param name="Evidence">How far the residuals are from being mere noise, in standard errors.</param>
/// <param name="Dispersion">The deviance for each degree of freedom.</param>
/// <param name="IsOverdispersed">Whether that is clearly too much for Poisson noise.</param>
internal readonly record struct Misfit(double Missed, double Evidence, double Dispersion, bool IsOverdispersed)
{
    // Real counts have some pattern about any simple model, which leaves a few percent.
    const double MostMissed = 0.1;

    // Noise reaches the first in 1 series of 50, which is worth more search, and the second in about 1 of 1000.
    const double LikelyPattern = 2, ClearPattern = 3;

    // Between few values a pattern cannot show, but a curve with this many times a constant's deviance is wrong too.
    const double FarWorse = 2;

    // Up to this many values, their smoothness counts too. More show a pattern unaided, and would be found smooth
    // wherever the noise is uneven.
    const int ShortSeries = 16;

    // Smoothness goes with chance patterns, so it counts half, and is never enough alone.
    const double SmoothWeight = 0.5, MostFromSmooth = 2;

    // Counts are overdispersed only where the excess is both large and all but certain.
    const double MostDispersion = 2, Certainty = 0.999;

    // Less than this share of the assumed variance, as with data that have no noise, is no sign of anything.
    const double LeastDispersion = 0.5;

    /// <summary>Whether the residuals seem to run above and below for longer than chance would have it.</summary>
    public bool HasPattern => Evidence > LikelyPattern;

    /// <summary>Whether anyone who saw the curve over the data would say that it does not fit.</summary>
    public bool IsPlain => Missed > (Evidence > ClearPattern ? MostMissed : FarWorse);

    public static Misfit Of(FitProblem problem, Trial trial, int index, SeriesNoise? scatter = null)
    {
        double[] values = problem.Series[index].Values;
        double freedom = values.Length * (1 - (double)problem.Variables.Length / problem.ObservationCount);
        return Of(values, trial.Means[index], scatter ?? trial.Noises[index], freedom);
    }

    public static Misfit Of(double[] values, double[] means, SeriesNoise scatter, double freedom)
    {
        int count = values.Length;
        double[] residuals = [.. values.Zip(means, scatter.Residual)];
        double average = values.Average(), variation = values.Sum(value => scatter.Deviance(value, average));

        // The deviance is about χ² under the stated noise, and is not blown up by one count where few are expected.
        double deviance = residuals.Sum(residual => residual * residual), dispersion = deviance / freedom;
        bool isOverdispersed = scatter.Noise == Noise.Poisson && freedom >= 1 && dispersion > MostDispersion
            && ChiSquared.CDF(freedom, deviance) > Certainty;

        if (freedom < 1 || dispersion <= LeastDispersion)
        {
            return new(0, 0, dispersion, isOverdispersed);
        }

        // Counts that happen to be alike still vary by their noise.
        variation = scatter.Noise == Noise.Normal ? variation : Math.Max(variation, freedom);

        // Differences between neighbours keep the noise and lose a slow pattern (von Neumann's ratio).
        double noise = residuals.Zip(residuals.Skip(1), (first, second) => Math.Pow(second - first, 2) / 2).Sum()
            * count / (count - 1);
        double evidence = count > 2 ? (1 - noise / deviance) * Math.Sqrt((count * (double)count - 1) / (count - 2)) : 0;
        if (count is > 2 and <= ShortSeries)
        {
            evidence += Math.Clamp(SmoothWeight * Smoothness(values, scatter, dispersion), 0, MostFromSmooth);
        }

        return new((deviance - noise) / variation, evidence, dispersion, isOverdispersed);
    }

    // Noise as large as the residuals would seldom leave a value close to the mean of its neighbours, whatever the
    // curve. The chances of being so close are pooled by Fisher's method, and given in standard errors.
    static double Smoothness(double[] values, SeriesNoise scatter, double dispersion)
    {
        // The variance of a value less the mean of two others, where each has 1.
        const double Spread = 1.5;

        // Whole numbers may be alike by rounding.
        double rounding = values.All(double.IsInteger) ? 0.5 : 0;
        double[] surprises = [.. values.Zip(values.Skip(1), values.Skip(2)).Select(row =>
        {
            (double before, double value, double after) = row;
            double between = before > 0 && after > 0 ? Math.Sqrt(before * after) : (before + after) / 2;
            double miss = scatter.Residual(between + Math.Abs(value - between) + rounding, between);
            return -Math.Log(SpecialFunctions.Erf(miss / Math.Sqrt(2 * Spread * dispersion)));
        })];
        return (surprises.Average() - 1) * Math.Sqrt(surprises.Length);
    }
}
