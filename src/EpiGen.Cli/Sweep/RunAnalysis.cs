using EpiGen.Cli.Analysis;

namespace EpiGen.Cli.Sweep;

/// <summary>What a row says of its model without running it. What does not apply, or is undecided, is empty.</summary>
internal sealed record RunAnalysis(bool HasR0, bool HasStability)
{
    public const string R0 = "r0";
    public const string Stability = "stability";

    static readonly string[] StabilityHeaders = ["diseaseFreeStable", "endemicStates", "endemicStable"];

    public string[] Headers => [.. HasR0 ? [R0] : Array.Empty<string>(), .. HasStability ? StabilityHeaders : []];

    /// <summary>The fields, and why any of them is empty.</summary>
    public (Field[] Fields, string? Gap) Of(IModel model, CancellationToken cancellation)
    {
        _ = Admission.Require(model);
        if (!HasStability && !ClockDependence.Exists(new(model)))
        {
            double? r0 = Reproduction.Find(model, null, mayRun: true, cancellation, out string? reason);
            return ([r0], r0 is null ? $"There is no R0: {reason}." : null);
        }

        ModelAnalysis<AnyState> analysis = Analyzer<AnyState>.Run(model, followsOutbreak: false, cancellation);
        Field[] fields =
            [.. HasR0 ? [analysis.R0] : Array.Empty<Field>(), .. HasStability ? StabilityOf(analysis) : []];

        // Where there is no endemic state, the count says why the last field is empty.
        bool hasGap = fields.SkipLast(HasStability && analysis.Endemic.Count == 0 ? 1 : 0).Contains(default);
        return (fields, hasGap ? Explain(analysis) : null);
    }

    static string Explain(ModelAnalysis<AnyState> analysis) => string.Join(' ',
        analysis.Equilibria.Any(state => state.Stability == EpiGen.Stability.Marginal)
            ? analysis.Notes.Append("An equilibrium has a root on the axis, so its stability is not decided.")
            : analysis.Notes);

    static Field[] StabilityOf(ModelAnalysis<AnyState> analysis)
    {
        Field free = analysis.DiseaseFree is { } state ? AnalysisJson.IsStable(state.Stability) : default;
        Field endemic = analysis.Endemic.Any(each => each.IsStable) ? true
            : analysis is { IsEndemicComplete: true, Endemic: [_, ..] }
                && analysis.Endemic.All(each => each.Stability == EpiGen.Stability.Unstable) ? false
            : default(Field);
        return [free, analysis.IsEndemicComplete ? analysis.Endemic.Count : default(Field), endemic];
    }
}
