using System.Runtime.CompilerServices;
using EpiGen.Contract;
using EpiGen.Numerics;

namespace EpiGen.Solving;

/// <summary>The right-hand side at all nodes of a step, with what it needs at hand for a loop that calls it.</summary>
internal readonly ref struct NodeEquations(Workspace work)
{
    /// <summary>
    /// With no more channels per compartment than this, skipping fluxes saves less than the last full pass costs.
    /// </summary>
    const int FewChannels = 4;

    readonly Span<Lanes> values = work.Nodes;
    readonly ReadOnlySpan<Lanes> constants = work.Constants;
    readonly ReadOnlySpan<MemorylessExit> exits = work.Dynamics.MemorylessExits;
    readonly WorkCounts counts = work.Counts;
    readonly ModelSystem system = work.Dynamics.Model.System;
    readonly Sliding? sliding = work.Sliding.IsActive ? work.Sliding : null;
    readonly bool hasManyChannels = work.Layout.Channels.Count > FewChannels * work.Size;

    /// <summary>False if it has left fluxes stale, which it may unless they are needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Evaluate(bool needsFluxes = true)
    {
        counts.RightHandSides++;
        foreach (ref readonly MemorylessExit exit in exits)
        {
            values[exit.Slot] = values[exit.Compartment] * exit.Rate;
        }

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
