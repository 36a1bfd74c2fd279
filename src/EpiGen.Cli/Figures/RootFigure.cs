using System.Numerics;
using OxyPlot;

namespace EpiGen.Cli.Figures;

/// <summary>The roots of characteristic equations in the complex plane.</summary>
internal static class RootFigure
{
    static readonly MarkerType[] Shapes =
        [MarkerType.Circle, MarkerType.Diamond, MarkerType.Square, MarkerType.Triangle];

    /// <summary>Each set is an equilibrium's roots, without their conjugates. At least one has a root.</summary>
    public static Chart Draw(ModelInfo info, IReadOnlyList<(string Label, IReadOnlyList<Complex> Roots)> sets)
    {
        string unit = info.TimeUnit is { } name ? $" (per {name})" : "";
        var chart = new Chart($"Real part{unit}", $"Imaginary part{unit}");
        Complex[] all = [.. sets.SelectMany(set => set.Roots)];
        (double left, double right) =
            (Math.Min(all.Min(root => root.Real), 0), Math.Max(all.Max(root => root.Real), 0));
        double top = all.Max(root => root.Imaginary);
        double width = right > left ? right - left : top > 0 ? top : 1;
        double height = top > 0 ? 1.15 * top : width / 2;
        (chart.X.Minimum, chart.X.Maximum) = (left - 0.08 * width, right + 0.25 * width);
        (chart.Y.Minimum, chart.Y.Maximum) = (-height, height);
        chart.Shade(0, chart.X.Maximum, Ink.Pale(Ink.Red, 0.1));
        chart.Rule(0, "unstable");
        foreach ((int index, (string label, IReadOnlyList<Complex> roots)) in sets.Index())
        {
            IEnumerable<Complex> both = roots.Concat(roots.Where(root => root.Imaginary > 0).Select(Complex.Conjugate));
            chart.Dots(label, both.Select(root => new DataPoint(root.Real, root.Imaginary)), Ink.ScenarioColor(index),
                Shapes[index % Shapes.Length], 4.5);
        }

        return chart;
    }
}
