using EpiGen.Cli.Analysis;
using EpiGen.Cli.Simulate;

namespace EpiGen.Cli.Report;

/// <summary>A scenario with its analysis, or with the reason why it has none.</summary>
internal sealed record AnalysedScenario(string Label, ModelAnalysis<AnyState>? Analysis, string? Failure)
{
    /// <summary>R0 and the stability of each equilibrium, in a word or a number each.</summary>
    public (string Name, string Value)[] Facts { get; } =
        Analysis is null ? [] : [.. FactsOf(Analysis).Where(fact => fact.Value != "")];

    /// <summary>What a reader must know before trusting the facts.</summary>
    public IEnumerable<string> Caveats =>
        Analysis is null ? [Failure!]
        : Analysis is { R0: not null, R0AtStart: null, IsEndemicComplete: true } ? []
        : Analysis.Notes;

    // A model that is too large or too odd to analyse still has trajectories to show.
    public static AnalysedScenario Of(Scenario scenario, VerbContext context)
    {
        ModelAnalysis<AnyState>? analysis = null;
        return Attempt.Failure(() => analysis = AnalyzeVerb.Analyze(context, scenario.Model)) is { } failure
            ? new(scenario.Label, null, $"{scenario.Label} could not be analysed. {failure.Message}")
            : new(scenario.Label, analysis, null);
    }

    /// <summary>The facts in a column for each scenario.</summary>
    public static Table Compare(IReadOnlyList<AnalysedScenario> scenarios) =>
        new Table(["", .. scenarios.Select(scenario => scenario.Label)]).With(
            scenarios.SelectMany(scenario => scenario.Facts).Select(fact => fact.Name).Distinct(),
            name => [name, .. scenarios.Select(each => Array.Find(each.Facts, fact => fact.Name == name).Value)]);

    // A fact that does not apply has an empty value.
    static (string Name, string Value)[] FactsOf(ModelAnalysis<AnyState> analysis) =>
    [
        ("R0", Digits(analysis.R0)),
        ("R0 at the start", Digits(analysis.R0AtStart)),
        ("Doubling time", analysis is { R0: > 1 + AnalysisWords.OnThreshold, GrowthRate: > 0 and double rate }
            ? analysis.Info.Duration(Math.Log(2) / rate)
            : ""),
        .. AnalysisWords.Named(analysis).Select(each => (StateName(each.Name), EnumText.Of(each.State.Stability))),
        (StateName("Endemic"), analysis is { HasInfected: true, IsEndemicComplete: true, Endemic: [] } ? "none" : ""),
        ("Final size", Digits(analysis.Outbreak?.FinalSize)),
    ];

    static string Digits(double? number) => number is { } known ? Wording.FourDigits(known) : "";

    static string StateName(string name) => name is "Disease-free" or "Endemic" ? $"{name} state" : name;
}
