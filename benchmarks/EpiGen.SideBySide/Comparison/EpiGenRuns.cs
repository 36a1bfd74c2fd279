namespace EpiGen.SideBySide;

/// <summary>EpiGen's side of the comparison. Like a peer, it runs in a process of its own and prints a line per tolerance.</summary>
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
        "exponential-sojourns" => DailyRun.Of([Instances.SeirWithExponentialSojourns], options),
        "ensemble" => Ensemble(options with { MaxThreads = 1 }),
        "ensemble-two-threads" => Ensemble(options with { MaxThreads = 2 }),
        "distributions" => DailyRun.Of(Instances.SeirWithNewDistributions, options),
        "same-distributions" => DailyRun.Of([new Seir()], options),
        "delay" => DailyRun.Of(new TemporaryImmunity(), options),
        _ => throw new ArgumentException($"There is no workload '{workload}'.", nameof(workload)),
    };

    static DailyRun Ensemble(SolverOptions options)
    {
        const int Rows = DailyRun.Days + 1;
        ExponentialSeir[] models = Instances.Ensemble;
        double[] susceptible = new double[models.Length * Rows];
        return new(
            () => models.SimulateEach(DailyRun.Days, every: 1, (index, run) => run.S.CopyTo(susceptible.AsSpan(index * Rows)), options),
            susceptible);
    }
}
