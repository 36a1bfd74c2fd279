using EpiGen.Bifurcations;
using static EpiGen.Cli.Analysis.Wording;

namespace EpiGen.Cli.Analysis;

/// <summary>Scans and maps in plain words.</summary>
internal static class ScanWords
{
    // A branch that fades out ends within this share of the range from the point at which it meets another.
    const double FadedEnd = 1e-4;

    public static IEnumerable<Finding> Of(BifurcationScan<AnyState> scan) => new Finding[]
    {
        Points(scan),
        new("What is stable", [.. Stretches(scan)]),
        Attractors(scan),
        new("Notes", scan.Notes),
    }.Where(finding => finding.Sentences.Count > 0);

    public static IEnumerable<Finding> Of(StabilityMap map) => new Finding[]
    {
        new("Curves", [.. map.Curves.Select(curve => Describe(map, curve)).DefaultIfEmpty(
            map.IsComplete
                ? "No bifurcation lies on the lines of the grid."
                : "No bifurcation was found, but the search is incomplete.")]),
        new("Notes", map.Notes),
    }.Where(finding => finding.Sentences.Count > 0);

    public static string Describe(Regime regime) => regime switch
    {
        Regime.DiseaseFree => "only the disease-free state is stable",
        Regime.Outbreak => "the disease invades, but has no endemic state",
        Regime.Endemic => "one equilibrium is stable",
        Regime.Bistable => "several equilibria are stable, so the start decides",
        Regime.Unstable => "no equilibrium is stable",
        _ => "unknown",
    };

    static Finding Points(BifurcationScan<AnyState> scan)
    {
        if (scan.Points.Count == 0)
        {
            return new("Bifurcations",
                [scan.IsComplete ? "There is none in this range." : "None was found, but the search is incomplete."]);
        }

        string measure = scan.Measure == "infected" ? "Infected" : scan.Measure;
        Table table = new Table(scan.Range.Name, "Kind", measure, "Frequency", "Period").With(scan.Points, point =>
            [point.Value, Name(point.Kind), point.Equilibrium.Infected, point.Frequency, Math.Tau / point.Frequency]);

        return new("Bifurcations", [.. scan.Points.Select(point => point.Kind).Distinct().Select(Meaning)], table);
    }

    static string Name(BifurcationKind kind) => kind == BifurcationKind.Hopf ? "Hopf" : EnumText.Of(kind);

    static string Meaning(BifurcationKind kind) => kind switch
    {
        BifurcationKind.Transcritical =>
            "At a transcritical point something starts or stops being able to invade, as where R0 = 1.",
        BifurcationKind.Fold => "At a fold two equilibria meet and vanish.",
        _ => "At a Hopf point waves of that period start or stop growing.",
    };

    static IEnumerable<string> Stretches(BifurcationScan<AnyState> scan)
    {
        double[] bounds = [.. scan.Branches.SelectMany(branch => branch.Points.Neighbours())
            .Where(pair => pair.First.Stability != pair.Second.Stability && pair.First.Stability != Stability.Marginal)
            .Select(pair => pair.Second.Value)
            .Concat(scan.Branches.SelectMany(branch => new[] { branch.Points[0].Value, branch.Points[^1].Value })
                .Where(IsApart))
            .Append(scan.Range.From).Append(scan.Range.To).Distinct().Order()];
        double start = scan.Range.From;
        Regime[] regimes = [.. bounds.Zip(bounds.Skip(1), (from, to) => Mapper.RegimeAt(scan, (from + to) / 2))];
        foreach (int last in Enumerable.Range(0, regimes.Length)
            .Where(index => index == regimes.Length - 1 || regimes[index] != regimes[index + 1]))
        {
            string words = regimes[last] == Regime.Endemic && scan.Measure == "infected"
                ? "one endemic state is stable"
                : Describe(regimes[last]);
            yield return $"{scan.Range.Name} from {Number(start)} to {Number(bounds[last + 1])}: {words}.";
            start = bounds[last + 1];
        }

        bool IsApart(double value) =>
            scan.Points.Select(point => point.Value).Append(scan.Range.From).Append(scan.Range.To)
                .All(other => Math.Abs(other - value) > FadedEnd * (scan.Range.To - scan.Range.From));
    }

    static Finding Attractors(BifurcationScan<AnyState> scan)
    {
        Table table = new(scan.Range.Name, "Attractor", "Period", "Peaks", "Minimum", "Maximum");
        table.With(scan.Attractors, run => [run.Value, EnumText.Of(run.Kind).Replace('-', ' '), run.Period,
            (double?)run.PeaksPerPeriod, run.Minimum, run.Maximum]);

        string measure = scan.Measure == "infected" ? "the number infected" : scan.Measure;
        string[] sentences =
            [$"What {measure} does in a run from beside the unstable state. This is simulation: evidence, not proof."];
        return new("Beside unstable states", scan.Attractors.Count > 0 ? sentences : [], table);
    }

    static string Describe(StabilityMap map, MapCurve curve)
    {
        string name = curve.Kind == BifurcationKind.Transcritical ? "threshold" : Name(curve.Kind);
        return $"A {name} curve of {Count(curve.Points.Count, "point")} "
            + $"runs from {Place(curve.Points[0])} to {Place(curve.Points[^1])}.";

        string Place(MapPoint point) => $"({map.X.Name} = {FourDigits(point.X)}, {map.Y.Name} = {FourDigits(point.Y)})";
    }
}
