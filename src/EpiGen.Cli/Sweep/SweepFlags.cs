using EpiGen.Cli.Simulate;

namespace EpiGen.Cli.Sweep;

/// <summary>The flags that say what a sweep computes.</summary>
internal sealed class SweepFlags
{
    static readonly string[] UsualKinds = ["peak", "peak-time", "final"];

    readonly Option<string[]> vary = Flag.Repeated(
        "--vary",
        "Name=from:to:count",
        "Evenly spaced values; add :log for even ratios. Or a list, such as Period=fixed(5),gamma(5,2).");

    readonly Option<string> cases =
        Flag.Single("--cases", "file", "A table with a row for each case and a column for each value to set.");
    readonly Option<string> until = Flag.Single("--until", "T", "The time at which each run stops.");
    readonly TimeFlags time = new();
    readonly ShowFlag show = new();
    readonly Option<string[]> summary = Flag.Repeated(
        "--summary", string.Join(",", UsualKinds), $"What a row holds: any of {string.Join(", ", Kinds)}.");

    public IEnumerable<Symbol> Flags => [vary, cases, until, time.Every, show.Option, summary];

    static string[] Kinds => [.. RunSummary.Kinds, RunAnalysis.R0, RunAnalysis.Stability];

    public bool NameCases(VerbContext context) => context.Values(vary).Length > 0 || context.Value(cases) is not null;

    public SweepPlan Read(VerbContext context)
    {
        if (!NameCases(context))
        {
            throw new ModelException("A sweep needs --vary Name=from:to:count or --cases file.");
        }

        IModel model = context.Model;
        CaseList[] lists =
        [
            .. context.Value(cases) is { } path ? [CaseList.OfFile(model, path, context.ReadOptions)] : (CaseList[])[],
            .. context.Values(vary).Select(text => CaseList.OfVary(model, text, context.ReadOptions)),
        ];
        var grid = new SweepGrid(model, lists, context.ReadOptions);
        string[] asked = [.. context.Items(summary)
            .Select(kind => Kinds[NameMatch.Find(kind, Kinds, "There is no summary")]).Distinct()];
        string[] kinds = asked.Length > 0 ? asked : UsualKinds;
        string[] ofRuns = [.. kinds.Intersect(RunSummary.Kinds)];
        var analysis = new RunAnalysis(kinds.Contains(RunAnalysis.R0), kinds.Contains(RunAnalysis.Stability));
        return new(grid, ofRuns.Length > 0 ? ReadSimulation(context, grid, ofRuns) : null, analysis, context.Options);
    }

    SweepSimulation ReadSimulation(VerbContext context, SweepGrid grid, string[] kinds)
    {
        // The cases may supply what the model itself lacks.
        ModelLayout layout = (Attempt.OrNull(() => new BoundModel(context.Model)) ?? new(grid.ModelAt(0))).Layout;
        double end = context.Number(until)
            ?? throw new ModelException("A sweep needs --until, the time at which each run stops.");
        double every = time.ReadEvery(context, end - layout.StartTime);
        double[] times = OutputTimes.Every(layout.StartTime, end, every);
        return new(end, every, new(layout.Shape, show.ReadColumns(context, layout.Shape), kinds, times));
    }
}
