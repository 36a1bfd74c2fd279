using static EpiGen.SideBySide.Markdown;

namespace EpiGen.SideBySide;

/// <summary>The cost of longer runs of a model that keeps cycling, with a finite and an endless kernel.</summary>
internal static class HorizonSection
{
    public static void Print()
    {
        int[] horizons = [200, 2_000, 20_000];
        Table("Ten times the horizon", "`TemporaryImmunity`", "Days", "Time", "Growth", "At most 12×",
            "Memory held", "Level");
        foreach (Sojourn immunity in new[] { Sojourn.Fixed(10), Sojourn.LogNormal(mean: 10, sd: 1) })
        {
            TemporaryImmunity model = new() { Immunity = immunity };

            // A long run needs more tries than a short one to meet a quiet spell.
            Action[] runs = [.. horizons.Select(days => DailyRun.Of(model, days: days).Run)];
            double[] seconds = Meter.BestSeconds(runs, rounds: 64);
            long[] bytes = [.. horizons.Select(days => DailyRun.HeldBytes(() => DailyRun.Of(model, days: days)))];
            foreach ((int index, int days) in horizons.Index())
            {
                double? growth = index > 0 ? seconds[index] / seconds[index - 1] : null;
                Row($"`{immunity}`", $"{days:N0}", Time(seconds[index]), growth is double ratio ? Ratio(ratio) : "",
                    growth is null ? "" : Verdict(growth <= 12), Bytes(bytes[index]),
                    growth is null ? "" : Verdict(bytes[index] <= 1.1 * bytes[index - 1]));
            }
        }
    }
}
