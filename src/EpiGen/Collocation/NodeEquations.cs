using EpiGen.Breaks;
using EpiGen.Stepping;

namespace EpiGen.Collocation;

/// <summary>The right-hand side at all nodes of a step, with what it needs at hand for a loop that calls it.</summary>
internal readonly ref struct NodeEquations(RunState state)
{
    /// <summary>
    /// With no more channels per compartment than this, skipping fluxes saves less than the last full pass costs.
    /// </summary>
    const int FewChannels = 4;

    readonly Span<Lanes> values = state.Nodes;
    readonly ReadOnlySpan<Lanes> constants = state.LaneModel.Constants;
    readonly LaneModel model = state.LaneModel;
    readonly WorkCounts counts = state.Counts;
    readonly ModelSystem system = state.Dynamics.Model.System;
    readonly Sliding? sliding = state.Sliding.IsActive ? state.Sliding : null;
    readonly bool hasManyChannels = state.Layout.Channels.Count > FewChannels * state.Size;

    /// <summary>False if it has left fluxes stale, which it may unless they are needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Evaluate(bool needsFluxes = true)
    {
        counts.RightHandSides++;
        model.FillExits(values);
        if (sliding is not null)
        {
            sliding.Evaluate();
        }
        else if (hasManyChannels && !needsFluxes && system.TryEvaluateTotals(constants, values))
        {
            return false;
        }
        else
        {
            system.Evaluate(constants, values);
        }

        return true;
    }
}
