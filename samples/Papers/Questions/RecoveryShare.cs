using static Papers.Scans;

namespace Papers;

/// <summary>What share of the infected must recover for the cycles of a fatal disease to stop?</summary>
internal static class RecoveryShare
{
    public static IEnumerable<Figure> Run()
    {
        Figure figure =
            new("recovery-share", Figure.Log("Beta"), Figure.Linear("Recovery share at which cycles stop", 0));
        (Sojourn Period, double Mu)[] cases =
        [
            (Sojourn.Fixed(2), 0.02), (Sojourn.Fixed(2), 0.1), (Sojourn.Fixed(2), 0.25), (Sojourn.Fixed(2), 0.4),
            (Sojourn.Gamma(2, 8), 0.1),
        ];
        List<object?[]> rows = [];
        foreach ((Sojourn period, double mu) in cases)
        {
            // The capacity stays at 1000, and the death rate there at 0.5.
            FatalWithRecovery model = new() { Period = period, Mu = mu, Competition = (0.5 - mu) / 1000 };
            double[] betas = Spread(0.003, 0.2, 12);
            double[][] scans = [.. betas.Select(beta => model.With("Beta", beta).HopfPoints("Survival", 0, 1))];
            figure.Line($"{period}, Mu = {mu}", betas.Zip(scans.Select(Scans.Onset)));
            rows.Add([period, mu, scans.Max(Scans.Onset), scans.Max(points => points.Length)]);
        }

        Table.Print(["Period", "Mu", "Greatest share", "Most Hopf points in one scan"], rows);
        yield return figure;
    }
}
