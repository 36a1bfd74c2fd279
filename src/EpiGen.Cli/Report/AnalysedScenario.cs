using EpiGen.Cli.Analysis;
using EpiGen.Cli.Simulate;

namespace EpiGen.Cli.Report;

/// <summary>A scenario with its analysis, or with the reason why it has none.</summary>
internal sealed record AnalysedScenario(string Label, ModelAnalysis<AnyState>? Analysis, string? Failure)
{
    /// <summary>R0 and the stability of each equilibrium, in a word or a number each.</summary>
    public (string Name, string Value)[] Facts { get; } = Analysis is null ? [] : [.. FactsOf(Analysis)];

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

    static IEnumerable<(string, string)> FactsOf(ModelAnalysis<AnyState> analysis)
    {
        if (analysis.R0 is double r0)
        {
            yield return ("R0", Wording.FourDigits(r0));
        }

        if (analysis.R0AtStart is double atStart)
        {
            yield return ("R0 at the start", Wording.FourDigits(atStart));
        }

        if (analysis is { R0: > 1 + AnalysisWords.OnThreshold, GrowthRate: > 0 and double rate })
        {
            yield return ("Doubling time", analysis.Info.Duration(Math.Log(2) / rate));
        }

        foreach ((string name, Equilibrium<AnyState> state) in AnalysisWords.Named(analysis))
        {
            yield return (StateName(name), EnumText.Of(state.Stability));
        }

        if (analysis is { HasInfected: true, IsEndemicComplete: true, Endemic: [] })
        {
            yield return (StateName("Endemic"), "none");
        }

        if (analysis.Outbreak is { } outbreak)
        {
            yield return ("Final size", Wording.FourDigits(outbreak.FinalSize));
        }
    }

    static string StateName(string name) => name is "Disease-free" or "Endemic" ? $"{name} state" : name;
}
