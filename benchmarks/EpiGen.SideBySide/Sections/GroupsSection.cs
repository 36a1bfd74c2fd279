using static EpiGen.SideBySide.Markdown;

namespace EpiGen.SideBySide;

/// <summary>Time and memory against a model's number of terms: its pairs of groups in contact, and its flows.</summary>
internal static class GroupsSection
{
    const int Ages = 16;

    public static void Print()
    {
        Table("Groups", "Model", "Terms", "Time", "Per term", "Memory held", "Per term", "No more per term");
        Print([16, 160], groups => $"`AgeGroups`, {groups} groups", groups => groups * (groups + 3), groups =>
        {
            AgeGroups model = Instances.AgeGroups(groups);
            return () => DailyRun.Of(model);
        });
        static int RegionTerms(int count) => Ages * count * (Ages + 1 + 3 * (count - 1));
        Print([10, 100], count => $"{Ages} ages in {count} regions", RegionTerms, count =>
        {
            Regions model = Instances.Regions(Ages, count);
            return () => DailyRun.Of(model.Start(), () => model, simulation => simulation.State.S.Sum());
        });
    }

    static void Print(int[] sizes, Func<int, string> name, Func<int, int> countTerms, Func<int, Func<DailyRun>> prepare)
    {
        (double Seconds, double Bytes)? smaller = null;
        foreach (int size in sizes)
        {
            Func<DailyRun> start = prepare(size);
            double terms = countTerms(size), bytes = DailyRun.HeldBytes(start);
            double seconds = Meter.BestSeconds([start().Run], rounds: 3)[0];
            (double Seconds, double Bytes) each = (seconds / terms, bytes / terms);
            Row(name(size), $"{terms:N0}", Time(seconds), Time(each.Seconds), Bytes(bytes), Bytes(each.Bytes),
                smaller is { } before ? Verdict(each.Seconds <= before.Seconds && each.Bytes <= before.Bytes) : "");
            smaller = each;
        }
    }
}
