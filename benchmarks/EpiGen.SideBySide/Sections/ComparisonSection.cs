using static EpiGen.SideBySide.Markdown;

namespace EpiGen.SideBySide;

/// <summary>EpiGen against its peers at equal measured error.</summary>
internal sealed class ComparisonSection
{
    /// <summary>A shared machine slows for seconds at a time, so the solvers take turns at several sweeps.</summary>
    const int Rounds = 3;

    readonly Dictionary<(string? Peer, string Workload, int VectorBits), WorkPrecision> measured = [];

    public void Print(Contest[] contests, int vectorBits)
    {
        Measure(contests.SelectMany(contest => (Solver[])[contest.Own, contest.Other])
            .Select(solver => solver.WithVectors(vectorBits)));
        Table($"Against other solvers, with {vectorBits}-bit vectors",
            "Work", "Error", "EpiGen (errors measured)", "Against", "Its time (errors measured)", "Speed-up",
            "Target", "Met");
        foreach (Contest contest in contests)
        {
            var own = measured[KeyOf(contest.Own.WithVectors(vectorBits))].At(contest.Error);
            var other = measured[KeyOf(contest.Other.WithVectors(vectorBits))].At(contest.Error);
            double? speedUp = other?.Seconds / own?.Seconds;
            double? target = contest.Target;
            Row(contest.Work, Error(contest.Error), Reading(own), contest.Other.Name, Reading(other),
                speedUp is double ratio ? Ratio(ratio) : "", $"{target:0.##×}",
                target is null ? "" : Verdict(speedUp >= target));
        }
    }

    public void PrintPoints()
    {
        Table("Work against precision", "Solver", "Workload", "Setting", "Time", "Error");
        foreach (((string? peer, string workload, int bits), WorkPrecision curve) in measured)
        {
            foreach (Point point in curve.Points)
            {
                Row(peer ?? $"EpiGen, {bits}-bit", workload, point.Setting, Time(point.Seconds),
                    $"{point.Error:0.0e0}");
            }
        }
    }

    static string Reading((double Seconds, string Errors)? reading) =>
        reading is var (seconds, errors) ? $"{Time(seconds)} ({errors})" : "never that accurate";

    static (string? Peer, string Workload, int VectorBits) KeyOf(Solver solver) =>
        (solver.Peer, solver.Workload, solver.VectorBits);

    void Measure(IEnumerable<Solver> solvers)
    {
        Solver[] unmeasured = [.. solvers.DistinctBy(KeyOf).Where(solver => !measured.ContainsKey(KeyOf(solver)))];
        foreach (Solver solver in Enumerable.Repeat(unmeasured, Rounds).SelectMany(round => round))
        {
            measured[KeyOf(solver)] = solver.Measure().BestOf(measured.GetValueOrDefault(KeyOf(solver)));
        }
    }
}
