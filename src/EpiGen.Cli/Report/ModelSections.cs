using EpiGen.Cli.Describe;
using EpiGen.Cli.Simulate;

namespace EpiGen.Cli.Report;

/// <summary>The sections that say what the model is: its diagram, equations, values and waiting times.</summary>
internal static class ModelSections
{
    /// <summary>Waits whose lengths differ by more than this factor get figures of their own.</summary>
    const double WidestRatio = 8;

    const int MostLabels = 20;

    public static void AddStructure(Page page, ModelInfo info)
    {
        page.Section("The model");
        bool Has(MemberKind kind) => info.Members.Any(member => member.Kind == kind);
        page.Diagram(FlowDiagram.Draw(info), "Compartments and flows."
            + (info.Members.Any(member => member.IsInfected) ? " Infected compartments are orange." : "")
            + (Has(MemberKind.Sojourn) ? " A heavy arrow is taken after a waiting time." : "")
            + (Has(MemberKind.Pulse) ? " A dashed arrow moves many at once." : ""));
        if (info.Equations.Count > 0)
        {
            page.Block("Equations", () => info.Equations.ForEach(page.Equation));
        }
    }

    public static void AddValues(Page page, IReadOnlyList<Scenario> scenarios)
    {
        IModel model = scenarios[0].Model;
        List<(string Title, Table Table)> tables =
            [.. new ModelDescription(model).ValueTables, .. LargeMatrices(model)];
        if (scenarios.Count > 1)
        {
            tables.Add(("Where the scenarios differ", Differences(scenarios)));
        }

        page.Section("Values");
        page.Abreast(() => tables.ForEach(each => page.Block(each.Title, () => page.Table(each.Table))));
    }

    public static void AddWaits(Page page, IReadOnlyList<Scenario> scenarios)
    {
        (string Name, Sojourn Sojourn)[][] all = [.. scenarios.Select(scenario => WaitsOf(scenario.Model))];
        string[] names = [.. all.SelectMany(waits => waits).Select(wait => wait.Name).Distinct()];
        OxyPlot.OxyColor ColorOf(string name) => Ink.Color(Array.IndexOf(names, name));
        ScenarioWait[] waits =
        [
            .. all.SelectMany((own, scenario) => own.Where(wait => scenario == 0 || !all[0].Contains(wait))
                .Select(wait => new ScenarioWait(wait.Name, wait.Sojourn, ColorOf(wait.Name), scenario))),
        ];
        if (waits.Length == 0)
        {
            return;
        }

        page.Section("Waiting times");
        page.Table(new Table("Name", "Scenario", "Distribution", "Mean", "SD").With(waits, wait =>
        [
            wait.Name, scenarios.Count > 1 ? scenarios[wait.Scenario].Label : null,
            ValueWriter.ToShortText(wait.Sojourn), wait.Sojourn.Mean, wait.Sojourn.StandardDeviation,
        ]));
        ModelInfo info = scenarios[0].Model.Info;
        string[] labels = [.. scenarios.Select(scenario => scenario.Label)];
        List<List<ScenarioWait>> groups =
            OfLikeLength(waits.Where(wait => Array.IndexOf(names, wait.Name) < Ink.ColorCount));
        page.InGrid(() => groups.ForEach(group => AddWaitCharts(page, info, group, labels)));
    }

    static void AddWaitCharts(Page page, ModelInfo info, List<ScenarioWait> waits, string[] scenarios)
    {
        if (waits.Any(wait => wait.Sojourn.StandardDeviation > 0))
        {
            bool hasAtoms = waits.Any(wait => wait.Sojourn.AtomCount > 0);
            page.Chart(
                SojournFigure.Density(info, waits, scenarios),
                "How long the waits last." + (hasAtoms ? " An upright line is a wait of exactly that length." : ""));
        }

        page.Chart(
            SojournFigure.Survival(info, waits, scenarios),
            "The share whose wait is not yet over, if nothing else removes them.");
    }

    static IEnumerable<(string, Table)> LargeMatrices(IModel model)
    {
        foreach (int member in ModelShape.Of(model.Info).MembersOf(MemberKind.Parameter))
        {
            if (model.GetValue(member) is double[,] { Length: > ValueWriter.MostItems } matrix
                && MemberPath.AxesOf(model, member) is [var rows, var columns]
                && Math.Max(rows.Count, columns.Count) <= MostLabels)
            {
                yield return (model.Info.Members[member].Name, new Table(["", .. columns]).With(rows.Index(), row =>
                    [row.Item, .. columns.Select((_, at) => (Field)NumberText.Round(matrix[row.Index, at], 3))]));
            }
        }
    }

    static Table Differences(IReadOnlyList<Scenario> scenarios)
    {
        IEnumerable<object?> ValuesOf(int member) => scenarios.Select(scenario => scenario.Model.GetValue(member));
        return new Table(["Name", .. scenarios.Select(scenario => scenario.Label)]).With(
            scenarios[0].Model.Info.Members.Index()
                .Where(each => each.Item.IsSettable && ValuesOf(each.Index).DistinctBy(ValueWriter.ToJson).Count() > 1),
            each => [each.Item.Name, .. ValuesOf(each.Index).Select(ValueWriter.ToShortText)]);
    }

    // Parameters go by their own names. Sojourns that the model computes go by the flow or delay that uses them.
    static (string Name, Sojourn Sojourn)[] WaitsOf(IModel model)
    {
        ModelLayout layout = new BoundModel(model).Layout;
        List<(string Name, Sojourn Sojourn)> waits = [.. MemberPath.SojournsOf(model)
            .Select(wait => (layout.Shape.NameOf(wait.Member, wait.Element), wait.Sojourn))];
        var used = layout.Exits.Select(exit => (layout.Info.Members[exit.Member].Name, exit.Sojourn))
            .Concat(layout.DelayedHistories.Select(delay => (delay.Name, delay.Sojourn)));
        HashSet<Sojourn> known = [.. waits.Select(wait => wait.Sojourn)];
        waits.AddRange(used.Where(wait => !known.Contains(wait.Sojourn)).DistinctBy(wait => wait.Name));
        return [.. waits.Where(wait => !wait.Sojourn.IsNever && wait.Sojourn.Scale > 0)];
    }

    static List<List<ScenarioWait>> OfLikeLength(IEnumerable<ScenarioWait> waits)
    {
        List<List<ScenarioWait>> groups = [];
        foreach (var member in waits.GroupBy(wait => wait.Name).OrderBy(member => member.First().Sojourn.Scale))
        {
            if (groups.Count == 0 || member.First().Sojourn.Scale > WidestRatio * groups[^1][0].Sojourn.Scale)
            {
                groups.Add([]);
            }

            groups[^1].AddRange(member);
        }

        return groups;
    }
}
