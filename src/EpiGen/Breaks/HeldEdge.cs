namespace EpiGen.Breaks;

/// <summary>Finds what holds and what flows on each side of the edge of the <see cref="HeldSwitches"/>.</summary>
/// <remarks>
/// The state is moved a hair's breadth to each side, and the model's own comparisons say what holds there. So one that
/// words the same threshold differently, or sums several, follows by itself.
/// </remarks>
internal sealed class HeldEdge(RunState state)
{
    /// <summary>The breadth as a share of a gap's terms: well above their rounding, yet too small to matter.</summary>
    const double SideOffset = 1e-10;

    /// <summary>For an empty compartment, it is this share of the largest.</summary>
    const double OffsetOfEmpty = 1e-20;

    /// <summary>With memory, a total drifts by about this many tolerances. The hair widens up to this.</summary>
    const double Drift = 10, WidestOffset = 1e-4;

    /// <summary>A difference of rates under this share of its terms is rounding.</summary>
    const double LeastDifference = 1e-9;

    /// <summary>Its multiples have fractional parts that keep apart.</summary>
    const double Golden = 0.6180339887498949;

    /// <summary>A move to a side ends within this share of the margin, or after this many tries.</summary>
    const double Arrived = 1e-3, MostMoves = 20;

    /// <summary>One survey moves along the gradients, and one along the flows that it has found.</summary>
    const int Surveys = 2;

    readonly HeldSwitches held = state.Held;
    readonly List<int> inputs = [];
    readonly Partials partials = new();
    double[] gradients = [], misses = [], probe = [], before = [], after = [];
    int[] sources = [];

    int Count => held.Count;

    int Slots => state.Layout.SlotCount;

    /// <summary>A leader's gap by each input, signed to grow toward the open side.</summary>
    public Span<double> Gradient(int leader) => gradients.AsSpan(leader * Slots, Slots);

    /// <summary>Looks at the committed state. Returns the place of a leader that cannot hold its gap, or −1.</summary>
    /// <param name="apart">Switches that are known to lie on the edge only in passing.</param>
    public int Survey(ReadOnlySpan<int> apart)
    {
        inputs.Clear();
        inputs.AddRange(state.Integrated);
        inputs.AddRange(state.Remembered);
        held.Resize(state.Layout);
        Buffers.Grow(ref misses, Count);
        FindGradients(state.Point);
        PointDownGradients();

        // The gradients lead off the edge. The flows that this reveals do so too, and keep what is conserved.
        int failed = Invert();
        for (int pass = 0; pass < Surveys && failed < 0; pass++)
        {
            failed = FindPositions(apart);
            if (failed < 0)
            {
                FindDirections();
                failed = Invert();
            }
        }

        return failed;
    }

    /// <summary>Takes the gradients at a later state, where a gap that is not linear has other slopes.</summary>
    public void AimAt(ReadOnlySpan<double> slots)
    {
        FindGradients(slots);
        _ = Invert();
    }

    /// <summary>
    /// Moves inputs to a side, by a share of the margins, and settles them. Returns a leader that is not there, or −1.
    /// </summary>
    public int MoveTo(int side, double share, Span<double> slots)
    {
        state.Dynamics.Settle(slots);
        for (int move = 0; move < MostMoves && !IsAt(side, share, slots); move++)
        {
            for (int leader = 0; leader < Count; leader++)
            {
                double length = 0;
                for (int other = 0; other < Count; other++)
                {
                    length += held.Gains.InverseOf(leader, other) * misses[other];
                }

                ReadOnlySpan<double> direction = held.Direction(leader);
                foreach (int slot in inputs.Span())
                {
                    slots[slot] += length * direction[slot];
                }
            }

            state.Dynamics.Settle(slots);
        }

        // An empty compartment is at 0 and not below, unless a comparison asks for just that.
        Span<double> unclamped = Buffers.Cleared(ref before, slots.Length);
        slots.CopyTo(unclamped);
        foreach (ref double size in slots[..state.Size])
        {
            size = Math.Max(size, 0);
        }

        state.Dynamics.Settle(slots);
        if (FirstMisplaced(side, slots) >= 0)
        {
            unclamped.CopyTo(slots);
        }

        return FirstMisplaced(side, slots);
    }

    bool IsAt(int side, double share, ReadOnlySpan<double> slots)
    {
        bool isThere = true;
        for (int leader = 0; leader < Count; leader++)
        {
            StateSwitch comparison = state.Layout.Switches[held[leader].Index];
            double target = (leader < side ? share : -share) * held[leader].Margin;
            misses[leader] = target - HeldSwitches.Sign(comparison) * slots[comparison.GapSlot];
            isThere &= Math.Abs(misses[leader]) <= Arrived * held[leader].Margin;
        }

        return isThere;
    }

    int FirstMisplaced(int side, ReadOnlySpan<double> slots)
    {
        for (int leader = 0; leader < Count; leader++)
        {
            StateSwitch comparison = state.Layout.Switches[held[leader].Index];
            bool isOpen = slots[comparison.Slot] != 0 == comparison.IsStrict;
            if (isOpen != leader < side)
            {
                return leader;
            }
        }

        return -1;
    }

    void FindGradients(ReadOnlySpan<double> slots)
    {
        Buffers.Cleared(ref gradients, Count * Slots);
        Span<double> point = Buffers.Cleared(ref probe, Slots);
        slots.CopyTo(point);
        state.Dynamics.Settle(point);
        state.Dynamics.Differentiate(point, partials);
        double hair = state.Remembered.IsEmpty || !ComparesTotal()
            ? SideOffset : Math.Clamp(Drift * state.Tolerance, SideOffset, WidestOffset);
        double largest = 0;
        foreach (double size in point[..state.Size])
        {
            largest = Math.Max(largest, size);
        }

        for (int leader = 0; leader < Count; leader++)
        {
            StateSwitch comparison = state.Layout.Switches[held[leader].Index];
            Span<double> gradient = Gradient(leader);
            gradient[comparison.GapSlot] = HeldSwitches.Sign(comparison);
            partials.PropagateBack(gradient);
            double steepness = 0, terms = 0;
            for (int slot = 0; slot < gradient.Length; slot++)
            {
                steepness += Math.Abs(gradient[slot]);
                terms += gradient[slot] == 0 ? 0 : Math.Abs(gradient[slot] * point[slot]);
            }

            // Equal margins would put two sizes that are held to a third exactly level, as they never are.
            held[leader].Margin = (hair * terms + OffsetOfEmpty * steepness * (largest > 0 ? largest : 1))
                * (1 + leader * Golden % 1);
            held[leader].Terms = terms;
        }
    }

    void PointDownGradients()
    {
        for (int leader = 0; leader < Count; leader++)
        {
            Span<double> gradient = Gradient(leader), direction = held.Direction(leader);
            (double steepness, bool isAnyLive) = (0, false);
            for (int slot = 0; slot < gradient.Length; slot++)
            {
                steepness += Math.Abs(gradient[slot]);
                isAnyLive |= gradient[slot] != 0 && IsLive(slot);
            }

            for (int slot = 0; slot < gradient.Length; slot++)
            {
                direction[slot] = IsLive(slot) || !isAnyLive ? -gradient[slot] / steepness : 0;
            }
        }

        // Of the terms of a sum, one that is empty and stays so is not what crosses the edge.
        bool IsLive(int slot) => slot >= state.Size || probe[slot] != 0 || probe[state.Size + slot] != 0;
    }

    /// <summary>Whether some gap reads more than one input that is not empty.</summary>
    bool ComparesTotal()
    {
        const int none = 0, several = -1;
        Span<int> source = Buffers.Cleared(ref sources, Slots);
        foreach ((int slot, int by, _) in partials.Entries)
        {
            int read = source[by] != none ? source[by] : probe[by] != 0 ? 1 + by : none;
            source[slot] = source[slot] == none || source[slot] == read ? read : read == none ? source[slot] : several;
        }

        bool found = false;
        foreach (StateSwitch comparison in state.Layout.Switches)
        {
            found |= source[comparison.GapSlot] == several;
        }

        return found;
    }

    int FindPositions(ReadOnlySpan<int> apart)
    {
        for (int side = 0; side <= Count; side++)
        {
            Span<double> slots = state.CopyPoint(ref probe);
            if (MoveTo(side, 1, slots) is >= 0 and int misplaced)
            {
                return misplaced;
            }

            for (int index = 0; index < state.Layout.Switches.Count; index++)
            {
                StateSwitch comparison = state.Layout.Switches[index];
                bool isApart = apart.Contains(index) && held.PlaceOf(index) < 0;
                held.Position(side, index) = isApart ? state.Point[comparison.Slot] : slots[comparison.Slot];
                held.Gap(side, index) = slots[comparison.GapSlot];
            }
        }

        return -1;
    }

    void FindDirections()
    {
        Span<double> closed = Buffers.Cleared(ref before, Slots), open = Buffers.Cleared(ref after, Slots);
        FindMotion(0, closed);
        for (int leader = 0; leader < Count; leader++)
        {
            double rate = 0;
            foreach (int slot in inputs.Span())
            {
                rate += Gradient(leader)[slot] is not 0 and double slope ? slope * closed[slot] : 0;
            }

            held[leader].ClosedRate = rate;
        }

        for (int leader = 0; leader < Count; leader++)
        {
            FindMotion(leader + 1, open);
            Span<double> direction = held.Direction(leader);
            for (int slot = 0; slot < direction.Length; slot++)
            {
                double change = open[slot] - closed[slot];
                direction[slot] = Math.Abs(change) > LeastDifference * Math.Abs(closed[slot]) ? change : 0;
            }

            open.CopyTo(closed);
        }
    }

    /// <summary>The rate at which the flows of a side move each input.</summary>
    void FindMotion(int side, Span<double> motion)
    {
        Span<double> slots = state.CopyPoint(ref probe);
        for (int index = 0; index < state.Layout.Switches.Count; index++)
        {
            slots[state.Layout.Switches[index].Slot] = held.Position(side, index);
        }

        state.Dynamics.Evaluate(slots);
        motion.Clear();
        slots.Slice(state.Size, state.Size).CopyTo(motion);
        foreach (KeptHistory history in state.Histories.Stepped)
        {
            history.AddMotion(slots, motion);
        }
    }

    /// <summary>Finds the gains from the gradients and directions. Returns a leader that cannot hold, or −1.</summary>
    int Invert()
    {
        Span<double> matrix = held.Gains.Reset(Count);
        for (int leader = 0; leader < Count; leader++)
        {
            foreach (int slot in inputs.Span())
            {
                if (Gradient(leader)[slot] is not 0 and double slope)
                {
                    for (int other = 0; other < Count; other++)
                    {
                        matrix[leader * Count + other] += slope * held.Direction(other)[slot];
                    }
                }
            }
        }

        return held.Gains.Invert();
    }
}
