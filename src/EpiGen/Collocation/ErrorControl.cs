using EpiGen.Histories;
using EpiGen.Stepping;

namespace EpiGen.Collocation;

/// <summary>
/// Judges a step by the last terms of its polynomials, so the tolerance holds between the nodes too. The error is
/// relative to each quantity's own size: an infected class of 1e-13 is followed as closely as one of a million.
/// </summary>
internal sealed class ErrorControl(RunState state)
{
    /// <summary>A value under this is no longer followed in relative terms, as its error would underflow.</summary>
    public const double Smallest = 1e-290;

    /// <summary>Nor is a compartment that has yet to reach this share of the smallest seed.</summary>
    const double Front = 1e-30;

    /// <summary>No polynomial follows a rise from exactly 0 in relative terms, so that one step has this floor.</summary>
    public const double Newborn = 1e-6;

    /// <summary>
    /// Those who wait upstream will come through and swamp any error this far below their number. Without this floor
    /// the solver would chase rounding through the gaps between generations that fixed waits leave.
    /// </summary>
    const double Swamped = 1e-6;

    const double Rounding = 1e-14;

    // An error in a rate is integrated before it reaches a compartment, which shrinks it by about this much.
    const double RateWeight = 0.03;

    readonly List<(int Slot, int Compartment)> watched = [];
    readonly List<(int From, int To)> waits = [];
    readonly Partials partials = new();
    readonly double perTolerance = 1 / state.Tolerance;
    double[] peaks = [];
    double[] floors = [];
    double[] magnitudes = [];
    double[] awaited = [];
    double[] residues = [];
    double[] lasts = [];
    double seed;
    double typicalTime;
    int forcingCount, historyEnd;

    /// <summary>For each slot, the size below which its error counts as absolute.</summary>
    public ReadOnlySpan<double> Floors => floors;

    /// <summary>The compartment with the largest error in the last estimate.</summary>
    public int Worst { get; private set; }

    /// <summary>Whether the largest error was instead that of an inflow, a signal, a forcing or a gap.</summary>
    public bool IsRateWorst { get; private set; }

    /// <summary>A number of individuals that lies within the error of any step.</summary>
    public double Negligible { get; private set; }

    public void Reset(double timeScale)
    {
        ModelLayout layout = state.Layout;
        Buffers.Cleared(ref peaks, layout.SlotCount);
        Buffers.Cleared(ref floors, layout.SlotCount);
        Buffers.Cleared(ref awaited, state.Size);
        Buffers.Cleared(ref residues, state.Size);
        Buffers.Cleared(ref lasts, layout.SlotCount);
        FindWatched();
        waits.Clear();
        foreach (Channel channel in state.Remembered.IsEmpty ? [] : layout.Channels.Span())
        {
            if (channel is { Source: >= 0, From: >= 0, To: >= 0 }
                && layout.Shape.Member(channel.Member).Kind == MemberKind.Sojourn)
            {
                waits.Add((channel.From, channel.To));
            }
        }

        double inflow = 0;
        seed = double.PositiveInfinity;
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            seed = state.Point[compartment] > 0 ? Math.Min(seed, state.Point[compartment]) : seed;
            inflow = Math.Max(inflow, state.Point[state.Size + compartment] * timeScale);
        }

        seed = double.IsFinite(seed) ? seed : inflow is > 0 and < double.PositiveInfinity ? inflow : 1;
        (Negligible, typicalTime, Worst) = (Newborn * seed * state.Tolerance * 10, timeScale, 0);
        NoteSeeds([]);
        Observe();
    }

    /// <summary>
    /// Notes what a jump has put into empty compartments, or has begun to. However little that is, it may grow.
    /// </summary>
    /// <param name="before">The sizes and their rates of change before the jump; nothing at the start.</param>
    public void NoteSeeds(ReadOnlySpan<double> before)
    {
        ReadOnlySpan<double> direct = [];
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            double added = state.Point[compartment];
            if (added == 0 && state.Point[state.Size + compartment] > 0
                && (before.IsEmpty || before[state.Size + compartment] == 0))
            {
                direct = direct.IsEmpty ? WithoutHistories() : direct;
                added = direct[state.Size + compartment] * typicalTime;
            }

            seed = added > 0 && (before.IsEmpty || before[compartment] == 0) ? Math.Min(seed, added) : seed;
        }
    }

    /// <summary>Whether a compartment has ever been large enough to be followed in relative terms.</summary>
    public bool HasArrived(int compartment) => peaks[compartment] >= Front * seed;

    /// <summary>Takes note of the state at the start of a step.</summary>
    public void Observe()
    {
        ReadOnlySpan<double> point = state.Point;
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            double peak = peaks[compartment] = double.MaxNative(peaks[compartment], point[compartment]);
            residues[compartment] = point[compartment] > 1e-3 * peak ? 0 : residues[compartment];
            floors[compartment] = Smallest + residues[compartment] + (HasArrived(compartment) ? 0 : Front * seed);
        }

        // Twice, as flows may be declared in any order.
        awaited.AsSpan(0, waits.Count > 0 ? state.Size : 0).Clear();
        for (int pass = 0; pass < 2; pass++)
        {
            foreach ((int from, int to) in waits.Span())
            {
                double waiting = state.Dynamics.IsAgeDependent(from) ? Swamped * point[from] : 0;
                awaited[to] = double.MaxNative(awaited[to], double.MaxNative(awaited[from], waiting));
            }
        }

        for (int index = 0; index < watched.Count; index++)
        {
            (int slot, int compartment) = watched[index];
            double size = double.IsFinite(point[slot]) ? Math.Abs(point[slot]) : 0;

            // A weighted or delayed history may be all that is left of an infection, so its floor follows it down.
            bool isFalling = compartment < 0 && index >= forcingCount && index < historyEnd
                && size < lasts[slot] && size > floors[slot];
            double kept = isFalling ? floors[slot] * (size / lasts[slot]) : floors[slot];
            floors[slot] = double.MaxNative(kept, Smallest + Rounding * perTolerance * size);
            lasts[slot] = size;
        }
    }

    /// <summary>The step's error over what is allowed; NaN if anything is not finite.</summary>
    public double Estimate()
    {
        ReadOnlySpan<double> point = state.Point;
        ReadOnlySpan<Lanes> nodes = state.Nodes;
        double worst = 0, total = 0;
        IsRateWorst = false;
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            double start = point[compartment];
            double error = Radau.AnchoredTail(
                nodes[compartment] - start) / (Scale(start, in nodes[compartment]) + Floor(compartment));
            total += error;
            if (!(error <= worst))
            {
                (worst, Worst) = (error, compartment);
            }
        }

        double perLength = 1 / state.Step.Length;
        for (int index = 0; index < watched.Count; index++)
        {
            (int slot, int compartment) = watched[index];
            double swamped = compartment >= 0 ? (Swamped * point[compartment] + awaited[compartment]) * perLength : 0;
            double error = RateError(slot, Radau.Tail(nodes[slot]), swamped);

            // An infinite limit is no error. If it matters, a compartment or a history shows that.
            error = double.IsFinite(error) || (index >= forcingCount && index < historyEnd) ? error : 0;
            total += error;
            if (error > worst && (point[slot] != 0 || index < forcingCount))
            {
                (worst, IsRateWorst) = (error, true);
            }
        }

        return double.IsFinite(total) ? worst * perTolerance : double.NaN;
    }

    /// <summary>The relative error that it means when a slot other than a compartment is off its polynomial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RateError(int slot, double deviation, double swamped = 0) =>
        RateWeight * deviation / (Scale(state.Nodes[slot][0], in state.Nodes[slot]) + floors[slot] + swamped);

    /// <summary>
    /// Whether each compartment with a steep loss per head has changed by what its flows moved. A step across a
    /// pole of that loss, where the compartment runs out, would otherwise bring back those who have left.
    /// </summary>
    public bool IsBalanced()
    {
        foreach (Track track in state.Histories.Tracks)
        {
            if (track is { HoldsSize: true, DiscountSlot: >= 0, Compartment: int slot }
                && state.Nodes[track.DiscountSlot].Abs().Largest() * state.Step.Length > 0.1)
            {
                double moved = state.Nodes[state.Size + slot].Dot(Radau.IntegralBasis(1)) * state.Step.Length;
                double gap = state.Nodes[slot][Radau.Last] - state.Point[slot] - moved;
                if (Math.Abs(gap) > Math.Max(state.Tolerance, 1e-9) * Math.Max(peaks[slot], seed))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>
    /// A rate may be a difference of much larger terms. It then carries their rounding, which is no error of the step.
    /// </summary>
    public void AllowForCancellation()
    {
        Span<double> sizes = Buffers.Cleared(ref magnitudes, state.Point.Length);
        foreach (Track track in state.Histories.Tracks)
        {
            SizeTermsOfExits(track, sizes);
        }

        state.Dynamics.Differentiate(state.Point, partials);
        foreach ((int slot, int by, double slope) in partials.Entries)
        {
            double term = Math.Abs(slope) * Math.Max(sizes[by], Math.Abs(state.Point[by]));
            sizes[slot] += double.IsFinite(term) ? term : 0;
        }

        foreach ((int slot, _) in watched)
        {
            RaiseFloor(slot, Rounding / state.Tolerance * sizes[slot]);
        }

        foreach (DelayedHistory delayed in state.Layout.DelayedHistories)
        {
            RaiseFloor(delayed.Slot, floors[delayed.SignalSlot]);
        }
    }

    /// <summary>
    /// So may a size be what is left between flows that do not shrink with it, as where doses just balance births.
    /// </summary>
    public void AllowForBalance()
    {
        double noise = Rounding * perTolerance * state.Step.Length;
        ReadOnlySpan<double> losses = state.Outflows(state.Point);
        Span<double> emptied = Buffers.Cleared(ref magnitudes, state.Point.Length);
        state.Point.CopyTo(emptied);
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
                residues[compartment] = Math.Max(residues[compartment], floor);
                RaiseFloor(compartment, floor);
            }
        }
    }

    /// <summary>Roughness that remains at the shortest step is rounding, and no longer counts as error.</summary>
    public void AcceptNoise()
    {
        foreach ((int slot, _) in watched)
        {
            RaiseFloor(slot, 100 * Radau.Tail(state.Nodes[slot]) / state.Tolerance);
        }
    }

    /// <summary>
    /// A timed compartment that is all but empty, and too rough for the shortest step, holds only the residue of those
    /// who entered within the clock's rounding.
    /// </summary>
    public void AcceptResidue()
    {
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            double size = Math.Max(Math.Abs(state.Point[compartment]), state.Nodes[compartment].Abs().Largest());
            if (state.Dynamics.IsAgeDependent(compartment) && size < 1e-12 * peaks[compartment])
            {
                residues[compartment] = Math.Max(residues[compartment], 100 * size / state.Tolerance);
            }
        }
    }

    /// <summary>How far below 0 the step's own error could take a compartment.</summary>
    public double Slack(int compartment) => Floor(compartment) + Negligible
        + Math.Max(10 * state.Tolerance, 1e-10) * Math.Max(state.Point[compartment], state.Nodes[compartment].Abs().Largest());

    public void RaiseFloor(int slot, double floor) =>
        floors[slot] = double.IsFinite(floor) ? Math.Max(floors[slot], floor) : floors[slot];

    public double Peak(int compartment) => peaks[compartment];

    /// <summary>The slots without what comes out of the past, which starts from 0 only to within rounding.</summary>
    ReadOnlySpan<double> WithoutHistories()
    {
        Span<double> slots = Buffers.Cleared(ref magnitudes, state.Point.Length);
        state.Point.CopyTo(slots);
        foreach (int slot in state.Remembered)
        {
            slots[slot] = slot < state.Size ? slots[slot] : 0;
        }

        state.Dynamics.Evaluate(slots);
        return slots;
    }

    /// <summary>
    /// At the youngest ages, the polynomial of a density that rises from 0 is a difference of larger terms too. An exit
    /// also takes over the relative rounding of the inflow.
    /// </summary>
    void SizeTermsOfExits(Track track, Span<double> sizes)
    {
        ReadOnlySpan<double> point = state.Point;
        double feedTerms = floors[track.FeedSlot] * state.Tolerance / Rounding;
        for (int kernel = 1; kernel < track.Slots.Count && track.HoldsSize; kernel++)
        {
            int slot = track.Slots[kernel];
            double share = Math.Abs(point[slot] / point[track.FeedSlot]);
            sizes[slot] = Math.Max(
                track.Table.FirstTerms(kernel) * Math.Abs(point[track.Compartment]), share < 1 ? share * feedTerms : 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double Floor(int compartment) =>
        floors[compartment] + (awaited[compartment] > 0 ? awaited[compartment] : state.Point[compartment] == 0
            ? Newborn * seed : 0);

    /// <summary>
    /// Lists the slots other than compartments whose polynomials are used, each with the compartment that it enters or
    /// leaves.
    /// </summary>
    void FindWatched()
    {
        watched.Clear();
        foreach (int slot in state.Layout.ForcingSlots)
        {
            watched.Add((slot, -1));
        }

        forcingCount = watched.Count;
        foreach (Track track in state.Histories.Tracks)
        {
            watched.Add((track.FeedSlot, track.Table.Set.Weights.Count == 0 ? track.Compartment : -1));
            for (int kernel = track.HoldsSize ? 1 : 0; kernel < track.Slots.Count && !track.IsOutputOnly; kernel++)
            {
                watched.Add((track.Slots[kernel], track.IsWeighted(kernel) ? -1 : track.Compartment));
            }
        }

        historyEnd = watched.Count;
        foreach (StateSwitch comparison in state.Layout.Switches)
        {
            watched.Add((comparison.GapSlot, -1));
        }
    }

    // The smallest size in the step, unless it passes through 0.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static double Scale(double start, in Lanes values)
    {
        (double first, double middle, double last) = (Math.Abs(start), Math.Abs(values[3]), Math.Abs(values[Radau.Last]));
        return double.MaxNative(
            double.MinNative(first, double.MinNative(middle, last)), 0.01 * double.MaxNative(
                first, double.MaxNative(middle, last)));
    }
}
