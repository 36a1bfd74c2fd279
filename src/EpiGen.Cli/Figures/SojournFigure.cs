using OxyPlot;

namespace EpiGen.Cli.Figures;

/// <summary>A waiting time of one scenario.</summary>
internal sealed record ScenarioWait(string Name, Sojourn Sojourn, OxyColor Color, int Scenario);

/// <summary>The distributions of waiting times.</summary>
internal static class SojournFigure
{
    const int Samples = 400;

    // The axis ends where this share is left, or else after this many typical waits, so that the peak still shows.
    const double TailLeftOut = 0.01, LongestAxis = 30;

    static readonly double[] EitherSide = [1 - 1e-9, 1 + 1e-9];

    /// <summary>The age by which nearly all have left, of those who ever do.</summary>
    static double Extent(Sojourn sojourn)
    {
        double level = double.Lerp(sojourn.Survival(double.PositiveInfinity), 1, TailLeftOut);
        return Sequences.Geometric(sojourn.Scale, 1.1, double.PositiveInfinity)
            .SkipWhile(age => age < LongestAxis * sojourn.Scale && sojourn.Survival(age) > level).First();
    }

    public static Chart Survival(ModelInfo info, IReadOnlyList<ScenarioWait> waits, string[] scenarios)
    {
        Chart chart =
            Draw(info, waits, scenarios, "Share still waiting", (sojourn, age) => sojourn.Survival(age), out _);
        chart.Y.Maximum = 1.04;
        return chart;
    }

    /// <summary>The densities. A share that leaves at one exact age is an upright line.</summary>
    public static Chart Density(ModelInfo info, IReadOnlyList<ScenarioWait> waits, string[] scenarios)
    {
        Chart chart = Draw(
            info, waits, scenarios, "Density", (sojourn, age) => sojourn.ContinuousDensity(age), out double end);

        // A density may be infinite at 0, so the first few ages do not set the height.
        double top = 1.1 * waits.Max(wait => Enumerable.Range(0, Samples).Select(sample => end * sample / Samples)
            .Where(age => age > 0.05 * wait.Sojourn.Scale).Select(age => wait.Sojourn.ContinuousDensity(age))
            .Where(double.IsFinite).Append(0).Max());
        chart.Y.Maximum = top > 0 ? top : 1;
        foreach (ScenarioWait wait in waits)
        {
            foreach ((double age, _) in wait.Sojourn.Atoms.Where(atom => atom.Mass > TailLeftOut))
            {
                chart.Line(null, [new(age, 0), new(age, chart.Y.Maximum)], wait.Color, Ink.Dash(wait.Scenario));
            }
        }

        return chart;
    }

    static Chart Draw(
        ModelInfo info, IReadOnlyList<ScenarioWait> waits, string[] scenarios,
        string title, Func<Sojourn, double, double> value, out double end)
    {
        var chart = new Chart(info.TimeUnit is { } unit ? $"Time waited ({unit})" : "Time waited", title);
        double last = end = RoundNumbers.Above(1.05 * waits.Max(wait => Extent(wait.Sojourn)));
        foreach (ScenarioWait wait in waits)
        {
            List<double> edges = [];
            wait.Sojourn.AddEdges(edges);
            IEnumerable<double> ages = Enumerable.Range(0, Samples + 1)
                .Select(sample => last * Math.Pow((double)sample / Samples, 1.5))
                .Concat(edges.Where(edge => edge <= last).SelectMany(_ => EitherSide, (edge, side) => edge * side));
            IEnumerable<DataPoint> points = ages.Order().Select(age => new DataPoint(age, value(wait.Sojourn, age)));
            chart.Line(waits.First(other => other.Name == wait.Name) == wait ? wait.Name : null,
                points.Where(point => double.IsFinite(point.Y)), wait.Color, Ink.Dash(wait.Scenario));
        }

        if (waits.Any(wait => wait.Scenario > 0))
        {
            chart.DashKey(scenarios);
        }

        chart.Y.Minimum = 0;
        return chart;
    }
}
