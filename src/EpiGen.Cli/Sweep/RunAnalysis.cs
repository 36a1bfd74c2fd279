using EpiGen.Cli.Output;
using EpiGen.Invasion;

namespace EpiGen.Cli.Sweep;

/// <summary>
/// What a row says of its model without running it. What does not apply, or is not decided, stays empty.
/// </summary>
internal sealed record RunAnalysis(bool HasR0, bool HasStability)
{
    public const string R0 = "r0";
    public const string Stability = "stability";

    static readonly string[] StabilityHeaders = ["diseaseFreeStable", "endemicStates", "endemicStable"];

    public string[] Headers => [.. HasR0 ? [R0] : Array.Empty<string>(), .. HasStability ? StabilityHeaders : []];

    public Field[] Of(IModel model, CancellationToken cancellation)
    {
        _ = Steady.Admission.Require(model);
        ModelAnalysis<AnyState>? analysis = HasStability || Steady.Clock.Drives(new(model))
            ? Analyzer<AnyState>.Run(model, followsOutbreak: false, cancellation)
            : null;
        Field[] r0 = HasR0 ? [analysis is null ? Reproduction.Find(model, null, cancellation) : analysis.R0] : [];
        if (!HasStability)
        {
            return r0;
        }

        Field free = analysis!.DiseaseFree is { } state && IsDecided(state) ? state.IsStable : default(Field);
        Field endemic = analysis.Endemic.Any(each => each.IsStable) ? true
            : analysis is { IsEndemicComplete: true, Endemic: [_, ..] } && analysis.Endemic.All(IsDecided) ? false
            : default(Field);
        return [.. r0, free, analysis.IsEndemicComplete ? analysis.Endemic.Count : default(Field), endemic];
    }

    static bool IsDecided(Equilibrium<AnyState> state) =>
        state.Stability is EpiGen.Stability.Stable or EpiGen.Stability.Unstable;
}
