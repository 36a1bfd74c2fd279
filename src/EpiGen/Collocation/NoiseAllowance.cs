using static EpiGen.Collocation.CollocationTuning;

namespace EpiGen.Collocation;

/// <summary>Raises the floors where what looks like the error of a step is rounding, which no cut removes.</summary>
internal sealed class NoiseAllowance(RunState state, ErrorFloors floors, CollocationStep step)
{
    readonly Partials partials = new();
    double[] scratch = [];

    /// <summary>A rate may be a difference of much larger terms, and then carries their rounding.</summary>
    public void AllowForCancellation()
    {
        Span<double> sizes = Buffers.Cleared(ref scratch, state.Point.Length);
        foreach (SurvivorHistory history in state.Histories.Survivors)
        {
            double feedTerms = floors[history.FeedSlot] * state.Tolerance / ErrorFloors.RateRounding;
            history.WriteTermsOfExits(state.Point, feedTerms, sizes);
        }

        state.Dynamics.Differentiate(state.Point, partials);
        foreach ((int slot, int by, double slope) in partials.Entries)
        {
            double term = Math.Abs(slope) * Math.Max(sizes[by], Math.Abs(state.Point[by]));
            sizes[slot] += double.IsFinite(term) ? term : 0;
        }

        foreach (WatchedSlot watched in floors.Watched)
        {
            floors.Raise(watched.Slot, ErrorFloors.RateRounding / state.Tolerance * sizes[watched.Slot]);
        }

        foreach (DelayHistory delay in state.Histories.Delays)
        {
            floors.Raise(delay.Slots[0], floors[delay.FeedSlot]);
        }
    }

    /// <summary>So may a size, left between flows that do not shrink with it, as where doses match births.</summary>
    public void AllowForBalance()
    {
        double noise = ErrorFloors.RateRounding * (1 / state.Tolerance) * step.Length;
        ReadOnlySpan<double> losses = state.Outflows(state.Point);
        Span<double> emptied = state.CopyPoint(ref scratch);
        bool isAnyNoisy = false;
        foreach (int compartment in state.Integrated)
        {
            bool isNoisy = noise * losses[compartment] > emptied[compartment] && emptied[compartment] > 0;
            (emptied[compartment], isAnyNoisy) = (isNoisy ? 0 : emptied[compartment], isAnyNoisy | isNoisy);
        }

        if (!isAnyNoisy)
        {
            return;
        }

        state.Dynamics.Evaluate(emptied);
        losses = state.Outflows(emptied);
        foreach (int compartment in state.Integrated)
        {
            if (emptied[compartment] == 0 && noise * losses[compartment] is < double.PositiveInfinity and double floor)
            {
                floors.NoteResidue(compartment, floor);
                floors.Raise(compartment, floor);
            }
        }
    }

    /// <summary>Roughness that remains at the shortest step is rounding.</summary>
    public void AcceptRoughness()
    {
        foreach (WatchedSlot watched in floors.Watched)
        {
            floors.Raise(watched.Slot, Accuracy.NoiseMargin * Radau.Tail(step.Nodes[watched.Slot]) / state.Tolerance);
        }
    }

    /// <summary>So is a timed compartment that is all but empty, and too rough for the shortest step.</summary>
    public void AcceptResidue()
    {
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            double size = Math.Max(Math.Abs(state.Point[compartment]), step.Nodes[compartment].Abs().Largest());
            if (state.Dynamics.IsAgeDependent(compartment) && size < Accuracy.ResidueShare * floors.Peak(compartment))
            {
                floors.NoteResidue(compartment, Accuracy.NoiseMargin * size / state.Tolerance);
            }
        }
    }
}
