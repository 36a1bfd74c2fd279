namespace EpiGen.Breaks;

/// <summary>Outputs and pulses while the state is held on an edge: their means over the time on each side.</summary>
internal sealed class HeldOutputs(RunState state, HeldEdge edge)
{
    /// <summary>A slot jumps where its sides differ by over this share of what it changes within the margin.</summary>
    const double Clear = 0.1;

    double[] nearSlots = [], farSlots = [];
    Mean[] meanOf = [];

    /// <summary>Replaces the observed slots that jump at the edge, given each leader's share of open time.</summary>
    public void Blend(ReadOnlySpan<double> shares, double time, Span<double> slots, int? pulse)
    {
        Span<double> near = Buffers.Cleared(ref nearSlots, slots.Length);
        Span<double> far = Buffers.Cleared(ref farSlots, slots.Length);
        Span<Mean> means = Buffers.Cleared(ref meanOf, slots.Length);
        for (int side = 0; side <= shares.Length; side++)
        {
            ObserveOn(side, 0.5, slots, near);
            ObserveOn(side, 1, slots, far);
            double weight = (side > 0 ? shares[side - 1] : 1) - (side < shares.Length ? shares[side] : 0);
            for (int slot = state.Size; slot < slots.Length; slot++)
            {
                // From half the margin and all of it, to the limit at the edge.
                ref Mean mean = ref means[slot];
                double slope = far[slot] - near[slot], limit = near[slot] - slope;
                mean.Jump += (side > 0 ? Math.Abs(limit - mean.Last) : 0)
                    - Clear * Math.Abs(slope) - StepFrame.ClockRounding * Math.Abs(limit);
                (mean.Sum, mean.Last) = (mean.Sum + weight * limit, limit);
            }
        }

        for (int slot = state.Size; slot < slots.Length; slot++)
        {
            slots[slot] = means[slot].Jump > 0 && double.IsFinite(slots[slot]) ? means[slot].Sum : slots[slot];
        }

        void ObserveOn(int side, double share, ReadOnlySpan<double> from, Span<double> moved)
        {
            from.CopyTo(moved);
            if (edge.MoveTo(side, share, moved) is >= 0 and int misplaced)
            {
                throw Failures.Chatter(state, state.Held[misplaced].Index, time);
            }

            state.Dynamics.Model.Observe(time, moved, pulse);
        }
    }

    /// <summary>A slot over the sides so far: its weighted sum, its last value, and its clear jumps.</summary>
    struct Mean
    {
        public double Sum, Last, Jump;
    }
}
