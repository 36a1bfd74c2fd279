using OxyPlot;

namespace EpiGen.Cli.Figures;

/// <summary>A figure's curve: the sum of the columns a name such as <c>I</c> or <c>I[core]</c> stands for.</summary>
internal sealed record RunCurve(string Name, OxyColor Color);

/// <summary>The run of one scenario.</summary>
internal sealed record LabelledRun(string Label, Trajectory Run);

/// <summary>Trajectories. Curves differ by colour, and scenarios by dashes; with one curve, by colour too.</summary>
internal static class RunFigure
{
    const double DecadesShown = 10;

    public static string TimeTitle(ModelInfo info) => info.TimeUnit is { } unit ? $"Time ({unit})" : "Time";

    /// <summary>A curve for each column; where they would outnumber the colours, one for each member's total.</summary>
    public static RunCurve[] CurvesOf(ModelShape shape, IReadOnlyCollection<int> columns)
    {
        IEnumerable<string> names = columns.Select(shape.Locate)
            .GroupBy(column => column.Member, column => column.Element)
            .SelectMany(member => columns.Count > Ink.ColorCount && member.Count() == shape.CountOf(member.Key)
                ? [shape.Member(member.Key).Name]
                : member.Select(element => shape.NameOf(member.Key, element)));
        return [.. names.Select((name, index) => new RunCurve(name, Ink.Color(index)))];
    }

    public static Chart Draw(IReadOnlyList<LabelledRun> runs, IReadOnlyList<RunCurve> curves, bool isLogarithmic)
    {
        ModelShape shape = runs[0].Run.Shape;
        var chart = new Chart(TimeTitle(shape.Info), ValueTitle(runs[0].Run, curves), isLogarithmic);
        List<DataPoint> all = [];
        foreach (RunCurve curve in curves)
        {
            foreach ((int scenario, (string label, Trajectory run)) in runs.Index())
            {
                DataPoint[] points =
                    [.. PointsOf(run, curve.Name)
                        .Select(point => isLogarithmic && point.Y <= 0 ? DataPoint.Undefined : point)];
                all.AddRange(points.Where(point => point.IsDefined()));
                bool isLone = curves.Count == 1;
                string? title = isLone ? (runs.Count > 1 ? label : null) : scenario == 0 ? LabelOf(shape, curve) : null;
                chart.Line(title, points, isLone && runs.Count > 1 ? Ink.ScenarioColor(scenario) : curve.Color,
                    Ink.Dash(scenario));
            }
        }

        if (curves.Count > 1 && runs.Count > 1)
        {
            chart.DashKey(runs.Select(run => run.Label));
        }

        // The first moments of a compartment that starts empty would stretch a logarithmic scale far down.
        (double start, double end) = (runs[0].Run.Times[0], runs[0].Run.Times[^1]);
        double top = all.Select(point => point.Y).DefaultIfEmpty(1).Max();
        IEnumerable<DataPoint> telling =
            all.Where(point => !isLogarithmic || point.X == start || point.X > double.Lerp(start, end, 0.02));
        SetRange(chart, telling.Select(point => point.Y).Append(top).Min(), top, isLogarithmic);
        return chart;
    }

    static void SetRange(Chart chart, double least, double most, bool isLogarithmic)
    {
        if (isLogarithmic)
        {
            double top = Math.Log10(most) + 0.15;
            chart.Y.Maximum = Math.Pow(10, top);
            chart.Y.Minimum =
                0.999 * Math.Pow(10, Math.Floor(Math.Clamp(Math.Log10(least), top - DecadesShown, top - 1)));
        }
        else if (least >= 0)
        {
            (chart.Y.Minimum, chart.Y.Maximum) = (0, most > 0 ? 1.06 * most : 1);
        }
    }

    public static IEnumerable<DataPoint> PointsOf(Trajectory run, string name)
    {
        double[] totals = run.Total(run.Shape.FindColumns(name));
        IEnumerable<DataPoint> points = run.Times.ToArray().Zip(totals, (time, total) => new DataPoint(time, total));

        // The first row of a flow has no interval before it.
        return MemberOf(run.Shape, name).IsTransfer && totals.Length > 1 ? points.Skip(1) : points;
    }

    public static string LabelOf(ModelShape shape, RunCurve curve) =>
        shape.FindColumns(curve.Name).Length > 1 ? $"{curve.Name} (total)" : curve.Name;

    static ModelMember MemberOf(ModelShape shape, string name) =>
        shape.Member(shape.Locate(shape.FindColumns(name)[0]).Member);

    static string ValueTitle(Trajectory run, IReadOnlyList<RunCurve> curves)
    {
        ModelMember[] members = [.. curves.Select(curve => MemberOf(run.Shape, curve.Name))];
        bool areSizes = members.All(member => member.Kind == MemberKind.Compartment);
        string what = curves is [RunCurve only] ? $"{(areSizes ? "Size of " : "")}{LabelOf(run.Shape, only)}"
            : areSizes ? "Size"
            : "Value";
        if (members.All(member => member.IsTransfer) && run.Times.Length > 1)
        {
            string interval = $"{NumberText.Short(run.Times[1] - run.Times[0])} {run.Shape.Info.TimeUnit}".TrimEnd();
            return $"{(curves.Count == 1 ? what : "Moved")} per {interval}";
        }

        return members.Select(member => member.Unit).Distinct().ToArray() is [{ } unit] ? $"{what} ({unit})" : what;
    }
}
