using static EpiGen.SideBySide.Markdown;

namespace EpiGen.SideBySide;

/// <summary>What a warm run allocates, from its restart to its last reading.</summary>
internal static class AllocationSection
{
    const int Runs = 10;

    public static void Print()
    {
        Interventions interventions = new();
        Queue<Seir> unseen = new(Enumerable.Range(0, 2 * Runs + 1).Select(_ => Instances.SeirWithNewDistributions()));
        (string Name, DailyRun Daily)[] workloads =
        [
            ("Exponential SEIR", DailyRun.Of(new ExponentialSeir())),
            ("`Seir`, exponential sojourns", DailyRun.Of(Instances.SeirWithExponentialSojourns)),
            ("`Seir`, new distributions", DailyRun.Of(unseen.Dequeue)),
            ("`Seir`, `Change` every day", DailyRun.Changing(Instances.DailyChanges)),
            ("`TemporaryImmunity`", DailyRun.Of(new TemporaryImmunity())),
            ("`AgeGroups`, 16 groups", DailyRun.Of(Instances.AgeGroups(16))),
            ("`Interventions`", DailyRun.Of(interventions.Start(), () => interventions, run => run.State.S)),
        ];
        Table("Allocation when warm", "Work", $"Allocated in {Runs} runs", "0 bytes");
        foreach ((string name, DailyRun daily) in workloads)
        {
            long Allocated() => Enumerable.Range(0, Runs).Sum(_ => Meter.AllocatedBytes(daily.Run));
            Allocated();
            long bytes = Allocated();
            Row(name, Bytes(bytes), Verdict(bytes == 0));
        }
    }
}
