using EpiGen.Contract;

namespace EpiGen.SideBySide;

/// <summary>EpiGen's side of the comparison: like a peer, its own process, printing a line per tolerance.</summary>
internal static class EpiGenRuns
{
    static readonly double[] Tolerances =
        [1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7, 3e-8, 1e-8, 3e-9, 1e-9, 3e-10, 1e-10];

    public static void Sweep(string workload)
    {
        DailyRun[] runs = [.. Tolerances.Select(tolerance => Prepare(workload, new() { Tolerance = tolerance }))];
        double[] seconds = Meter.BestSeconds([.. runs.Select(daily => daily.Run)]);
        foreach ((double tolerance, DailyRun daily, double time) in Tolerances.Zip(runs, seconds))
        {
            int count = daily.Susceptible.Length / (DailyRun.Days + 1);
            Console.WriteLine($"{Markdown.Error(tolerance)} {time / count} {string.Join(' ', daily.Susceptible)}");
        }
    }

    static DailyRun Prepare(string workload, SolverOptions options) => workload switch
    {
        "exponential" => DailyRun.Of(new ExponentialSeir(), options),
        "exponential-sojourns" => DailyRun.Of(Instances.SeirWithExponentialSojourns, options),
        "seasonal" => DailyRun.Of(new SeasonalSeir(), options),
        "ages" => DailyRun.Of(Instances.AgeGroups(16, isExponential: true), options),
        "ensemble" => Ensemble(Instances.Ensemble, run => run.S, options with { MaxThreads = 1 }),
        "ensemble-two-threads" => Ensemble(Instances.Ensemble, run => run.S, options with { MaxThreads = 2 }),
        "ensemble-sojourns" => Ensemble(Instances.EnsembleWithSojourns, run => run.S, options with { MaxThreads = 1 }),
        "ensemble-compartments" => Ensemble(Instances.Ensemble, ReadSizes, options with { MaxThreads = 1 }),
        "ensemble-all-columns" => Ensemble(Instances.Ensemble, ReadAll, options with { MaxThreads = 1 }),
        "distributions" => DailyRun.Of(Instances.SeirWithNewDistributions, options),
        "same-distributions" => DailyRun.Of(new Seir(), options),
        "sweep" => Ensemble(Instances.ContactSweep, run => run.S, options with { MaxThreads = 1 }),
        "ages-distributions" => DailyRun.Of(Instances.AgeGroups(16), options),
        "changes" => DailyRun.Changing(Instances.DailyChanges, options),
        "delay" => DailyRun.Of(new TemporaryImmunity(), options),
        _ => throw new ArgumentException($"There is no workload '{workload}'.", nameof(workload)),
    };

    static ReadOnlySpan<double> ReadSizes(ExponentialSeir.ModelRun run) =>
        run.E[^1] + run.I[^1] + run.R[^1] > 0 ? run.S : [];

    static ReadOnlySpan<double> ReadAll(ExponentialSeir.ModelRun run) =>
        run.E[^1] + run.I[^1] + run.R[^1] + run.Infection[^1] + run.Onset[^1] + run.Recovery[^1] > 0 ? run.S : [];

    static DailyRun Ensemble<TModel, TState, TRun>(
        IModel<TModel, TState, TRun>[] models, Func<TRun, ReadOnlySpan<double>> read, SolverOptions options)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun>
    {
        const int Rows = DailyRun.Days + 1;
        double[] susceptible = new double[models.Length * Rows];
        return new(() => models.SimulateEach(DailyRun.Days, every: 1, Keep, options), susceptible);

        void Keep(int index, TRun run) => read(run).CopyTo(susceptible.AsSpan(index * Rows));
    }
}
