using EpiGen.Runs;
using MathNet.Numerics.Distributions;

namespace EpiGen.Analysis.Tests.Fitting;

/// <summary>Data for fits.</summary>
internal static class Counts
{
    /// <summary>A member at even times after 0: with Poisson noise where there is a seed, else exact.</summary>
    public static Observations Of(IModel truth, string member, int rows, double every, int? seed = null)
    {
        double[] times = [.. Enumerable.Range(0, rows + 1).Select(row => row * every)];
        double[] means = new RunDriver(truth, Tight).Record(times, Cancel)[member][1..].ToArray();
        Random? random = seed is null ? null : new(seed.Value);
        return new(member, times[1..], means.Select(mean => random is null ? mean : Poisson.Sample(random, mean)));
    }

    public static Observations Daily(string member, int first, params double[] values) =>
        new(member, values.Select((_, row) => (double)first + row), values);

    public static bool Warns<TModel>(this FitResult<TModel> fit, string words)
        where TModel : class, IModel => fit.Warnings.Any(warning => warning.Contains(words, StringComparison.Ordinal));
}
