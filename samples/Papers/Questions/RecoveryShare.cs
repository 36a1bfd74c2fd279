using static Papers.Scans;

namespace Papers;

/// <summary>What share of the infected must recover for the cycles of a fatal disease to stop?</summary>
internal static class RecoveryShare
{
    public static IEnumerable<Figure> Run()
    {
        Figure figure = new("recovery-share", Figure.Log("Beta"), Figure.Linear("Recovery share at which cycles stop", 0));
        List<object?[]> rows = [];
        foreach ((double mean, double shape) in new[] { (2, double.PositiveInfinity), (2, 16), (0.5, double.PositiveInfinity), (0.1, double.PositiveInfinity) })
        {
            var scans = Spread(0.004 / mean, 0.4 / mean, 14).Select(beta =>
                (Beta: beta, Hopf: new FatalWithRecovery { Beta = beta, Period = Shaped(mean, shape) }.HopfPoints("Survival", 0, 1))).ToArray();
            (double Beta, double Share)[] curve = [.. scans.Select(scan => (scan.Beta, scan.Hopf.Onset()))];
            (double beta, double share) = curve.MaxBy(point => point.Share);
            figure.Line($"{Shaped(mean, shape)}", curve);
            rows.Add([Shaped(mean, shape), share, beta, scans.Max(scan => scan.Hopf.Length)]);
        }

        Table.Print(["Period", "Greatest share", "At Beta", "Most Hopf points in one scan"], rows);
        yield return figure;
    }
}
