using EpiGen.Histories;
using EpiGen.Stepping;

namespace EpiGen.Breaks;

/// <summary>
/// The edge on which k comparisons hold the state, and the k + 1 sides of it between which the state flits. On side s,
/// the first s of them are open and the rest closed, where closed is what a comparison gives on the edge itself.
/// </summary>
/// <remarks>
/// The state is moved a hair's breadth to each side, and the model's own comparisons say what holds there. So one that
/// words the same threshold differently, or sums several, follows by itself.
/// </remarks>
internal sealed class HeldEdge(RunState state)
{
    /// <summary>The breadth as a share of a gap's terms: well above their rounding, yet too small to matter.</summary>
    const double Hair = 1e-10;

    /// <summary>For an empty compartment, it is this share of the largest.</summary>
    const double HairOfEmpty = 1e-20;

    /// <summary>With memory, a total is conserved only to about this many tolerances.</summary>
    const double Drift = 10;

    const double WidestHair = 1e-4;

    /// <summary>A difference of rates under this share of its terms is rounding.</summary>
    const double Rounding = 1e-9;

    /// <summary>Its multiples have fractional parts that keep apart.</summary>
    const double Golden = 0.6180339887498949;

    const int MostMoves = 20;

    readonly List<int> leaders = [], inputs = [];
    readonly Partials partials = new();

    // A row of slots for each leader, and for the last two a row of switches for each side.
    double[] gradients = [], directions = [], positions = [], gaps = [];
    double[] margins = [], sizes = [], closedRates = [], misses = [];
    double[] probe = [], before = [], after = [];
    int[] sources = [];

    public GainMatrix Gains { get; } = new();

    int Count => leaders.Count;

    int Slots => state.Layout.SlotCount;

    int Switches => state.Layout.Switches.Count;

    public int SwitchOf(int leader) => leaders[leader];

    /// <summary>How far a leader's gap is moved to either side.</summary>
    public double Margin(int leader) => margins[leader];

    /// <summary>The size of the terms that a leader's gap is the difference of.</summary>
    public double Terms(int leader) => sizes[leader];

    /// <summary>A leader's gap by each input, signed to grow toward the open side.</summary>
    public Span<double> Gradient(int leader) => gradients.AsSpan(leader * Slots, Slots);

    /// <summary>How much faster each input moves once a leader opens.</summary>
    public Span<double> Direction(int leader) => directions.AsSpan(leader * Slots, Slots);

    /// <summary>How fast the flows move a leader's gap while all are closed.</summary>
    public double ClosedRate(int leader) => closedRates[leader];

    public double Position(int side, int comparison) => positions[side * Switches + comparison];

    /// <summary>How much a comparison's gap changes from before a leader opens to after.</summary>
    public double Spread(int leader, int comparison) =>
        Math.Abs(gaps[(leader + 1) * Switches + comparison] - gaps[leader * Switches + comparison]);

    /// <summary>Whether a comparison differs from side to side.</summary>
    public bool Follows(int comparison)
    {
        bool differs = false;
        for (int side = 1; side <= Count; side++)
        {
            differs |= Position(side, comparison) != Position(0, comparison);
        }

        return differs;
    }

    public static double Sign(StateSwitch comparison) => comparison.IsStrict ? 1 : -1;

    /// <summary>Looks at the committed state. Returns the place of a leader that cannot hold its gap, or −1.</summary>
    /// <param name="order">The switches that hold, the one that is open longest first.</param>
    /// <param name="apart">Switches that are known to lie on the edge only in passing.</param>
    public int Survey(ReadOnlySpan<int> order, ReadOnlySpan<int> apart)
    {
        leaders.Clear();
        leaders.AddRange(order);
        inputs.Clear();
        inputs.AddRange(state.Integrated);
        inputs.AddRange(state.Remembered);
        Buffers.Grow(ref directions, Count * Slots);
        Buffers.Grow(ref positions, (Count + 1) * Switches);
        Buffers.Grow(ref gaps, (Count + 1) * Switches);
        Buffers.Grow(ref margins, Count);
        Buffers.Grow(ref sizes, Count);
        Buffers.Grow(ref misses, Count);
        Buffers.Grow(ref closedRates, Count);
        FindGradients(state.Point);
        PointDownGradients();

        // The gradients lead off the edge. The flows that this reveals do so too, and keep what is conserved.
        int failed = Invert();
        for (int pass = 0; pass < 2 && failed < 0; pass++)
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
                    length += Gains.InverseOf(leader, other) * misses[other];
                }

                ReadOnlySpan<double> direction = Direction(leader);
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
            StateSwitch comparison = state.Layout.Switches[leaders[leader]];
            double target = (leader < side ? share : -share) * margins[leader];
            misses[leader] = target - Sign(comparison) * slots[comparison.GapSlot];
            isThere &= Math.Abs(misses[leader]) <= 1e-3 * margins[leader];
        }

        return isThere;
    }

    int FirstMisplaced(int side, ReadOnlySpan<double> slots)
    {
        for (int leader = 0; leader < Count; leader++)
        {
            StateSwitch comparison = state.Layout.Switches[leaders[leader]];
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
            ? Hair : Math.Clamp(Drift * state.Tolerance, Hair, WidestHair);
        double largest = 0;
        foreach (double size in point[..state.Size])
        {
            largest = Math.Max(largest, size);
        }

        for (int leader = 0; leader < Count; leader++)
        {
            StateSwitch comparison = state.Layout.Switches[leaders[leader]];
            Span<double> gradient = Gradient(leader);
            gradient[comparison.GapSlot] = Sign(comparison);
            partials.PropagateBack(gradient);
            double steepness = 0, terms = 0;
            for (int slot = 0; slot < gradient.Length; slot++)
            {
                steepness += Math.Abs(gradient[slot]);
                terms += gradient[slot] == 0 ? 0 : Math.Abs(gradient[slot] * point[slot]);
            }

            // Equal margins would put two sizes that are held to a third exactly level, as they never are.
            margins[leader] = (hair * terms + HairOfEmpty * steepness * (largest > 0 ? largest : 1))
                * (1 + leader * Golden % 1);
            sizes[leader] = terms;
        }
    }

    void PointDownGradients()
    {
        for (int leader = 0; leader < Count; leader++)
        {
            Span<double> gradient = Gradient(leader), direction = Direction(leader);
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
        Span<double> slots = probe.AsSpan(0, Slots);
        for (int side = 0; side <= Count; side++)
        {
            state.Point.CopyTo(slots);
            if (MoveTo(side, 1, slots) is >= 0 and int misplaced)
            {
                return misplaced;
            }

            for (int index = 0; index < Switches; index++)
            {
                StateSwitch comparison = state.Layout.Switches[index];
                bool isApart = apart.Contains(index) && !leaders.Contains(index);
                positions[side * Switches + index] = isApart ? state.Point[comparison.Slot] : slots[comparison.Slot];
                gaps[side * Switches + index] = slots[comparison.GapSlot];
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
            closedRates[leader] = 0;
            foreach (int slot in inputs.Span())
            {
                closedRates[leader] += Gradient(leader)[slot] is not 0 and double slope ? slope * closed[slot] : 0;
            }
        }

        for (int leader = 0; leader < Count; leader++)
        {
            FindMotion(leader + 1, open);
            Span<double> direction = Direction(leader);
            for (int slot = 0; slot < direction.Length; slot++)
            {
                double change = open[slot] - closed[slot];
                direction[slot] = Math.Abs(change) > Rounding * Math.Abs(closed[slot]) ? change : 0;
            }

            open.CopyTo(closed);
        }
    }

    /// <summary>The rate at which the flows of a side move each input.</summary>
    void FindMotion(int side, Span<double> motion)
    {
        Span<double> slots = probe.AsSpan(0, Slots);
        state.Point.CopyTo(slots);
        for (int index = 0; index < Switches; index++)
        {
            slots[state.Layout.Switches[index].Slot] = Position(side, index);
        }

        state.Dynamics.Evaluate(slots);
        motion.Clear();
        slots.Slice(state.Size, state.Size).CopyTo(motion);
        foreach (Track track in state.Histories.Tracks)
        {
            track.AddMotion(slots, motion);
        }
    }

    /// <summary>Finds the gains from the gradients and directions. Returns a leader that cannot hold, or −1.</summary>
    int Invert()
    {
        int count = Count;
        Span<double> matrix = Gains.Reset(count);
        for (int leader = 0; leader < count; leader++)
        {
            foreach (int slot in inputs.Span())
            {
                double slope = gradients[leader * Slots + slot];
                for (int other = 0; other < count && slope != 0; other++)
                {
                    matrix[leader * count + other] += slope * directions[other * Slots + slot];
                }
            }
        }

        return Gains.Invert();
    }
}
