using OxyPlot;
using OxyPlot.Series;

namespace EpiGen.Cli.Figures;

/// <summary>Bifurcation diagrams and stability maps.</summary>
internal static class ScanFigure
{
    public static Chart Draw(BifurcationScan<AnyState> scan)
    {
        Attractor[] cycles = [.. scan.Attractors.Where(attractor => attractor.Maximum > attractor.Minimum)];
        double[] sizes =
            [.. scan.Branches.SelectMany(branch => branch.Points).Select(point => point.Infected).Append(0)];
        double highest = cycles.Select(cycle => cycle.Maximum).Concat(sizes).Max();
        var chart = new Chart(scan.Range.Name, scan.Measure == "infected" ? "Infected" : scan.Measure);
        double margin = 0.012 * (scan.Range.To - scan.Range.From);
        (chart.X.Minimum, chart.X.Maximum) = (scan.Range.From - margin, scan.Range.To + margin);
        (chart.Y.Minimum, chart.Y.Maximum) = highest > 0 ? (-0.04 * highest, 1.06 * highest) : (-0.04, 1);
        AddBranches(chart, scan, Stability.Stable, "Stable", Ink.Blue, LineStyle.Solid);
        AddBranches(chart, scan, Stability.Unstable, "Unstable", Ink.Red, LineStyle.Dash);
        AddBranches(chart, scan, Stability.Marginal, "Marginal", Ink.Grey, LineStyle.DashDot);
        AddBranches(chart, scan, Stability.Unknown, "Stability unknown", Ink.Grey, LineStyle.Dot);
        if (cycles.Length > 0)
        {
            DataPoint[][] ranges = [.. cycles.Select(RangeOf)];
            chart.Line(null, ranges.SelectMany(ends => ends.Append(DataPoint.Undefined)), Ink.Green, thickness: 0.8);
            chart.Dots("Range of waves", ranges.SelectMany(ends => ends), Ink.Green, size: 3.2);
        }

        foreach (IGrouping<BifurcationKind, Bifurcation<AnyState>> kind in scan.Points.GroupBy(point => point.Kind))
        {
            IEnumerable<DataPoint> points =
                kind.Select(point => new DataPoint(point.Value, point.Equilibrium.Infected));
            chart.Dots(kind.Key.ToString(), points, Ink.Dark, LookOf(kind.Key).Shape, 4.5);
        }

        return chart;
    }

    public static Chart Draw(StabilityMap map)
    {
        var chart = new Chart(map.X.Name, map.Y.Name);
        (chart.X.Minimum, chart.X.Maximum, chart.Y.Minimum, chart.Y.Maximum) =
            (map.X.From, map.X.To, map.Y.From, map.Y.To);
        chart.Y.MajorGridlineStyle = LineStyle.None;
        foreach (var regime in MapAreas.Of(map).GroupBy(stretch => stretch.Regime).OrderBy(regime => regime.Key))
        {
            (string label, OxyColor color) = LookOf(regime.Key);
            var areas = new RectangleBarSeries { Title = label, FillColor = color, StrokeColor = color };
            (areas.StrokeThickness, areas.LabelFormatString) = (0.6, null);
            regime.ForEach(stretch => areas.Items.Add(stretch.Area));
            chart.Plot.Series.Add(areas);
        }

        foreach (IGrouping<BifurcationKind, MapCurve> kind in map.Curves.GroupBy(curve => curve.Kind))
        {
            chart.Line(
                kind.Key == BifurcationKind.Transcritical ? "Threshold" : kind.Key.ToString(),
                kind.SelectMany(
                    curve => curve.Points.Select(point => new DataPoint(point.X, point.Y)).Append(DataPoint.Undefined)),
                Ink.Dark,
                LookOf(kind.Key).Dash);
        }

        return chart;
    }

    static DataPoint[] RangeOf(Attractor cycle) => [new(cycle.Value, cycle.Minimum), new(cycle.Value, cycle.Maximum)];

    // A piece that ends at a bifurcation has the stability of its other end.
    static void AddBranches(
        Chart chart, BifurcationScan<AnyState> scan, Stability stability, string label, OxyColor color, LineStyle dash)
    {
        List<DataPoint> points = [];
        BranchPoint<AnyState>? last = null;
        foreach (var (from, to) in scan.Branches.SelectMany(branch => branch.Points.Neighbours()))
        {
            if ((from.Stability == Stability.Marginal ? to.Stability : from.Stability) == stability)
            {
                DataPoint end = new(to.Value, to.Infected);
                points.AddRange(from == last ? [end] : [DataPoint.Undefined, new(from.Value, from.Infected), end]);
                last = to;
            }
        }

        if (points.Count > 0)
        {
            chart.Line(label, points, color, dash);
        }
    }

    static (MarkerType Shape, LineStyle Dash) LookOf(BifurcationKind kind) => kind switch
    {
        BifurcationKind.Hopf => (MarkerType.Diamond, LineStyle.Solid),
        BifurcationKind.Fold => (MarkerType.Triangle, LineStyle.Dot),
        _ => (MarkerType.Square, LineStyle.Dash),
    };

    static (string Label, OxyColor Color) LookOf(Regime regime) => regime switch
    {
        Regime.DiseaseFree => ("Disease-free", Ink.Pale(Ink.Green, 0.22)),
        Regime.Outbreak => ("Single outbreak", Ink.Pale(Ink.Orange, 0.3)),
        Regime.Endemic => ("Stable endemic", Ink.Pale(Ink.Blue, 0.28)),
        Regime.Bistable => ("Several stable states", Ink.Pale(Ink.Purple, 0.45)),
        Regime.Unstable => ("No stable state", Ink.Pale(Ink.Red, 0.4)),
        _ => ("Unknown", Ink.Faint),
    };
}
