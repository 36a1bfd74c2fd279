using MathNet.Numerics.Distributions;

namespace EpiGen.Fitting;

/// <summary>How the residuals of one series differ from the noise that was assumed.</summary>
/// <param name="Missed">The share of the data's variation about their mean that is left as a pattern in time.</param>
/// <param name="HasPattern">Whether the residuals run above and below for longer than chance would have it.</param>
/// <param name="Dispersion">The deviance for each degree of freedom.</param>
/// <param name="IsOverdispersed">Whether that is clearly too much for Poisson noise.</param>
internal readonly record struct Misfit(double Missed, bool HasPattern, double Dispersion, bool IsOverdispersed)
{
    // Real counts have some pattern about any simple model, which leaves a few percent.
    const double MostMissed = 0.1;

    // In standard errors of the residuals' correlation with their neighbours, 1 / √n.
    const double ClearPattern = 2;

    // Between few values a pattern cannot show, but a curve with this many times a constant's deviance is wrong too.
    const double FarWorse = 2;

    /// <summary>Whether anyone who saw the curve over the data would say that it does not fit.</summary>
    public bool IsPlain => Missed > (HasPattern ? MostMissed : FarWorse);

    public static Misfit Of(FitProblem problem, Trial trial, int index)
    {
        (double[] values, Scatter scatter) = (problem.Series[index].Values, trial.Scatters[index]);
        double[] residuals = [.. values.Zip(trial.Means[index], scatter.Residual)];
        double average = values.Average(), variation = values.Sum(value => scatter.Deviance(value, average));

        // The deviance is about χ² under the stated noise, and is not blown up by one count where few are expected.
        double deviance = residuals.Sum(residual => residual * residual);
        double freedom = values.Length * (1 - (double)problem.Variables.Length / problem.ObservationCount);
        bool isOverdispersed = problem.Noise == Noise.Poisson && freedom >= 1 && deviance > 2 * freedom
            && ChiSquared.CDF(freedom, deviance) > 0.999;

        // Counts that happen to be alike still vary by their noise.
        variation = problem.Noise == Noise.Normal ? variation : Math.Max(variation, freedom);

        // Differences between neighbours keep the noise and lose a slow pattern (von Neumann's ratio).
        double noise = residuals.Zip(residuals.Skip(1), (first, second) => Math.Pow(second - first, 2) / 2).Sum()
            * values.Length / (values.Length - 1);

        // Less than half of the assumed variance, as with data that have no noise, is no sign of anything.
        bool isLarge = freedom >= 1 && deviance > freedom / 2;
        bool hasPattern = isLarge && (1 - noise / deviance) * Math.Sqrt(values.Length) > ClearPattern;
        return new(isLarge ? (deviance - noise) / variation : 0, hasPattern, deviance / freedom, isOverdispersed);
    }
}
