namespace EpiGen.Cli.Report;

/// <summary>The section of trajectories.</summary>
internal static class RunSection
{
    const int MostOutputs = 5;

    /// <summary>Takes a run for each scenario, and the columns that were asked for or null to choose.</summary>
    public static void Add(Page page, IReadOnlyList<LabelledRun> runs, int[]? shown)
    {
        ModelShape shape = runs[0].Run.Shape;
        int[] compartments = [.. shape.MembersOf(MemberKind.Compartment)];
        RunCurve[] curves = RunFigure.CurvesOf(shape, shown ?? ColumnsOf(compartments));
        string subject = shown is null ? "The compartments over time" : "The run over time";
        List<(Chart Chart, string Caption)> charts =
        [
            (RunFigure.Draw(runs, curves, isLogarithmic: false), $"{subject}."),
            (RunFigure.Draw(runs, curves, isLogarithmic: true), "The same on a logarithmic scale."),
        ];
        List<RunCurve> listed = [.. curves];
        if (shown is null)
        {
            int[] infected = [.. compartments.Where(member => shape.Member(member).IsInfected)];
            if (infected.Length > 0 && infected.Length < compartments.Length)
            {
                AddChart(infected, "The infected alone.");
            }

            foreach (int output in shape.MembersOf(MemberKind.Output).Take(MostOutputs))
            {
                listed.AddRange(AddChart(
                    [output], $"The output {shape.Member(output).Name}. {shape.Member(output).Summary}".TrimEnd()));
            }
        }

        page.Section("Trajectories");
        page.InGrid(() =>
        {
            charts.ForEach(each => page.Chart(each.Chart, each.Caption));
            page.Block("Peaks and final values", () => page.Table(Peaks(runs, listed)));
        });

        int[] ColumnsOf(int[] members) => [.. members.SelectMany(shape.ColumnsOf)];

        // A curve keeps the colour that it has in the first figure.
        RunCurve[] AddChart(int[] members, string caption)
        {
            RunCurve[] own = RunFigure.CurvesOf(shape, ColumnsOf(members));
            own = own.All(curve => curves.Any(first => first.Name == curve.Name))
                ? [.. own.Select(curve => curves.First(first => first.Name == curve.Name))]
                : own;
            charts.Add((RunFigure.Draw(runs, own, isLogarithmic: false), caption));
            return own;
        }
    }

    static Table Peaks(IReadOnlyList<LabelledRun> runs, IEnumerable<RunCurve> curves)
    {
        var table = new Table(
            "Name", "Scenario", "Highest", "At time", $"At time {NumberText.Short(runs[0].Run.Times[^1])}");
        foreach (RunCurve curve in curves)
        {
            foreach ((string label, Trajectory run) in runs)
            {
                OxyPlot.DataPoint[] points = [.. RunFigure.PointsOf(run, curve.Name)];
                OxyPlot.DataPoint peak = points.MaxBy(point => point.Y);
                table.Add(RunFigure.LabelOf(run.Shape, curve), runs.Count > 1 ? label : null, Rounded(peak.Y),
                    Rounded(peak.X), Rounded(points[^1].Y));
            }
        }

        return table;
    }

    // A peak is read off the rows, so it has no more digits than these.
    static double Rounded(double value) => Math.Abs(value) < 1000 ? NumberText.Round(value, 4) : Math.Round(value);
}
