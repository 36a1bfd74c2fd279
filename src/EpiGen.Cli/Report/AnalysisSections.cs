using System.Numerics;
using EpiGen.Cli.Analysis;

namespace EpiGen.Cli.Report;

/// <summary>The sections on R0, stability and bifurcations, in the words of the verbs that compute them.</summary>
internal static class AnalysisSections
{
    public static void AddSummary(Page page, IReadOnlyList<AnalysedScenario> scenarios)
    {
        if (scenarios is [AnalysedScenario only])
        {
            page.Facts(only.Facts);
        }
        else
        {
            page.Table(AnalysedScenario.Compare(scenarios));
        }

        scenarios.SelectMany(scenario => scenario.Caveats).Distinct().ForEach(page.Warning);
    }

    public static void AddStability(Page page, IReadOnlyList<AnalysedScenario> scenarios)
    {
        if (scenarios[0].Analysis is not { } analysis)
        {
            return;
        }

        page.Section("R0 and stability");
        if (scenarios.Count > 1)
        {
            page.Paragraph(
                "These findings are for the model itself. The table at the top of the page compares the scenarios.");
        }

        (string, IReadOnlyList<Complex>)[] sets = [.. scenarios.SelectMany(each => RootsOf(each, scenarios.Count > 1))];
        Add(page, AnalysisWords.Of(analysis), sets.Length == 0 ? null : RootFigure.Draw(analysis.Info, sets),
            "The rightmost roots of the characteristic equation. A root right of the upright line is a disturbance "
            + "that grows, and a pair off the real axis is a wave.");
    }

    public static void AddBifurcations(Page page, BifurcationScan<AnyState>? scan, StabilityMap? map)
    {
        if (scan is not null)
        {
            page.Section($"As {scan.Range.Name} varies");
            Add(page, ScanWords.Of(scan), ScanFigure.Draw(scan),
                $"Bifurcation diagram: the equilibria along {scan.Range.Name}, solid where they are stable.");
        }
        else if (map is not null)
        {
            page.Section($"As {map.X.Name} and {map.Y.Name} vary");
            Add(page, ScanWords.Of(map), ScanFigure.Draw(map),
                $"Stability map on a grid of {map.XValues.Count} × {map.YValues.Count}. "
                + "The curves are exact where they cross the grid's lines, and straight in between.");
        }
    }

    // The disease-free state's roots are shown where there is no other to look at.
    static IEnumerable<(string, IReadOnlyList<Complex>)> RootsOf(AnalysedScenario scenario, bool isOneOfSeveral) =>
        scenario.Analysis is not { } analysis ? [] : AnalysisWords.Named(analysis)
            .Where(each => (analysis.Endemic.Count == 0 || each.State != analysis.DiseaseFree)
                && each.State.Roots.Count > 0)
            .Select(each => (isOneOfSeveral ? $"{scenario.Label}: {each.Name}" : each.Name, each.State.Roots));

    static void Add(Page page, IEnumerable<Finding> findings, Chart? chart, string caption) => page.InColumns(() =>
    {
        foreach (Finding finding in findings)
        {
            page.Block(finding.Heading, () =>
            {
                finding.Sentences.ForEach(page.Paragraph);
                if (finding.Table is { } table)
                {
                    page.Table(table);
                }
            });
        }

        if (chart is not null)
        {
            page.Chart(chart, caption);
        }
    });
}
