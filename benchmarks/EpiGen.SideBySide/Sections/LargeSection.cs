using EpiGen.Contract;
using static EpiGen.SideBySide.Markdown;

namespace EpiGen.SideBySide;

/// <summary>A model of realistic size and one with a stiff switch: a run, the analysis and a fit of each.</summary>
internal static class LargeSection
{
    const int Week = 7, RunsForFit = 200;

    static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    // Weekly counts of Onset, simulated with Poisson noise.
    static readonly double[] CovidCounts =
    [
        142, 365, 980, 2588, 6117, 13853, 30398, 64213, 128792, 246105, 445477, 749566, 1177583, 1708521, 2270745,
        2741317, 2981081, 2900495, 2537444, 2005701,
    ];

    static readonly double[] LatchCounts =
    [
        149, 318, 812, 2026, 4893, 9174, 5073, 2981, 1856, 1184, 2617, 6388, 8326, 4143, 2462, 1504, 1311, 3863, 8515,
        6130, 3207, 1866, 1115, 2286, 5273, 8665, 4439, 2604, 1508, 1276,
    ];

    public static void Print()
    {
        Table("Large models", "Model", "Work", "Processor time", "In runs", $"At most {RunsForFit}");
        Print(new Covid(), CovidCounts, ["Q", "Seed"], new Covid { Q = 0.035, Seed = 300 });
        Print(new FastLatch(), LatchCounts, ["Beta", "On", "Off"], new() { Beta = 0.45, On = 4000, Off = 1300 });
    }

    static void Print<TModel, TState, TRun>(
        IModel<TModel, TState, TRun> model, double[] counts, Unknown[] unknowns, TModel poorGuess)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun>
    {
        string name = $"`{typeof(TModel).Name}`";
        int days = Week * counts.Length;
        double[] runs =
            Meter.BestSeconds([() => model.Simulate(days, every: 1), () => model.Simulate(365, every: 1)], rounds: 3);
        Row(name, $"`Simulate`, {days} days", Time(runs[0]), "1", "");
        Row(name, "`Simulate`, 365 days", Time(runs[1]), "", "");

        Row(name, "`Analyze`", Reading(Seconds(token => model.Analyze(token))), "", "");

        Observations weekly = new("Onset", counts.Select((_, week) => Week * (week + 1.0)), counts);
        string estimated = string.Join(", ", unknowns.Select(unknown => $"`{unknown.Name}`"));
        foreach ((TModel guess, string kind) in ((TModel, string)[])[((TModel)model, "true"), (poorGuess, "other")])
        {
            double? fit = Seconds(token => guess.Fit([weekly], unknowns, cancellationToken: token));
            Row(name, $"`Fit` of {estimated}, from {kind} values", Reading(fit), $"{fit / runs[0]:N0}",
                Verdict(fit / runs[0] <= RunsForFit));
        }
    }

    static string Reading(double? seconds) => seconds is double time ? Time(time) : $"over {Patience.TotalSeconds} s";

    // Processor time, so that a second thread hides no work. Short work is repeated until it is warm.
    static double? Seconds(Action<CancellationToken> work)
    {
        const double Enough = 5;
        using CancellationTokenSource limit = new(Patience);
        double least = double.PositiveInfinity;
        try
        {
            for (double total = 0; total < Enough;)
            {
                TimeSpan used = Environment.CpuUsage.TotalTime;
                work(limit.Token);
                double seconds = (Environment.CpuUsage.TotalTime - used).TotalSeconds;
                (least, total) = (Math.Min(least, seconds), total + seconds);
            }
        }
        catch (OperationCanceledException)
        {
            return null;
        }

        return least;
    }
}
