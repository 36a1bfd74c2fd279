using System.Numerics;

namespace EpiGen.Stepping;

/// <summary>A slot whose polynomial is used, and the compartment that it enters or leaves, or −1.</summary>
internal readonly record struct WatchedSlot(int Slot, int Compartment, bool IsForcing = false, bool IsHistory = false);

/// <summary>
/// Errors are relative to each quantity's own size: an infected class of 1e-13 is followed as closely as one of a
/// million. These are the floors under which that makes no sense, and an error counts as absolute.
/// </summary>
internal sealed class ErrorFloors(RunState state)
{
    /// <summary>A value under this is no longer followed in relative terms, as its error would underflow.</summary>
    public const double Smallest = 1e-290;

    /// <summary>Under this size, that floor and vanished survivals begin to cost digits.</summary>
    public const double NearUnderflow = 1e-270;

    /// <summary>No rise from exactly 0 is followed in relative terms: its floor is this share of the seed.</summary>
    public const double Newborn = 1e-6;

    /// <summary>The relative rounding of a rate, which takes dozens of operations.</summary>
    public const double RateRounding = 1e-14;

    /// <summary>A compartment is not followed before it reaches this share of the smallest seed.</summary>
    const double ArrivalShare = 1e-30;

    /// <summary>An error in a rate is integrated before it reaches a size, which shrinks it by about this.</summary>
    const double RateWeight = 0.03;

    /// <summary>A compartment back at this share of its peak no longer holds mere residue.</summary>
    const double Refilled = 1e-3;

    /// <summary>A step's true error stays within this many tolerances, or within this share by rounding.</summary>
    const double Overrun = 10, LeastSlack = 1e-10;

    readonly List<WatchedSlot> watched = [];
    readonly Awaited awaited = new(state);
    readonly double perTolerance = 1 / state.Tolerance;
    double[] peaks = [], floors = [], residues = [], lasts = [], scratch = [];

    public ReadOnlySpan<WatchedSlot> Watched => watched.Span();

    /// <summary>The smallest number that has been put into an empty compartment.</summary>
    public double Seed { get; private set; }

    /// <summary>The shortest lifetime or typical wait at the start.</summary>
    public double TimeScale { get; private set; }

    /// <summary>A number of individuals that lies within the error of any step.</summary>
    public double Negligible { get; private set; }

    public double this[int slot] => floors[slot];

    /// <summary>Begins a run, from slots that have been evaluated.</summary>
    public void Reset()
    {
        Buffers.Cleared(ref peaks, state.Size + Block.Size);
        Buffers.Cleared(ref residues, state.Size + Block.Size);
        Buffers.Cleared(ref floors, state.Layout.SlotCount + Block.Size);
        Buffers.Cleared(ref lasts, state.Layout.SlotCount);
        FindWatched();
        awaited.Reset();
        FindScales();
        Negligible = Newborn * Seed * state.Tolerance * Overrun;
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
                added = direct[state.Size + compartment] * TimeScale;
            }

            Seed = added > 0 && (before.IsEmpty || before[compartment] == 0) ? Math.Min(Seed, added) : Seed;
        }
    }

    /// <summary>Whether a compartment has ever been large enough to be followed in relative terms.</summary>
    public bool HasArrived(int compartment) => peaks[compartment] >= ArrivalShare * Seed;

    /// <summary>Takes note of the state at the start of a step.</summary>
    public void Observe()
    {
        ReadOnlySpan<double> point = state.Point;
        Pack front = new(ArrivalShare * Seed);
        for (int first = 0, count = state.Size; first < count; first += Pack.Count)
        {
            Pack size = MemoryMarshal.GetReference(point).Pack(first);
            ref Pack peak = ref peaks[first].Pack(0), residue = ref residues[first].Pack(0);
            ref Pack floor = ref floors[first].Pack(0);
            peak = Vector.MaxNative(peak, size);
            residue = Vector.AndNot(residue, Vector.GreaterThan<double>(size, Refilled * peak));
            Pack own = new Pack(Smallest) + residue + (Vector.LessThan<double>(peak, front) & front);
            floor = Vector.ConditionalSelect(PackExtensions.First(count - first), own, floor);
        }

        awaited.Observe(TimeScale, Newborn * Seed);
        foreach ((int slot, int compartment, _, bool isHistory) in Watched)
        {
            double size = double.IsFinite(point[slot]) ? Math.Abs(point[slot]) : 0;

            // A weighted or delayed history may be all that is left of an infection, so its floor follows it down.
            bool isFalling = isHistory && compartment < 0 && size < lasts[slot] && size > floors[slot];
            double kept = isFalling ? floors[slot] * (size / lasts[slot]) : floors[slot];
            floors[slot] = double.MaxNative(kept, Smallest + RateRounding * perTolerance * size);
            lasts[slot] = size;
        }
    }

    /// <summary>A compartment's floor in the coming step, given its size now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double OfSize(int compartment, double start) =>
        floors[compartment] + (awaited[compartment] > 0 ? awaited[compartment] : start == 0 ? Newborn * Seed : 0);

    /// <summary>The floors of neighbouring compartments that are not empty, in a run without memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pack OfSizes(int first) => floors[first].Pack(0);

    /// <summary>The number of individuals that is lost in what enters or leaves a compartment.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double OfTraffic(int compartment) => Awaited.Swamped * state.Point[compartment] + awaited[compartment];

    /// <summary>The relative error that it means when a watched slot is off its polynomial through the nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RateError(int slot, in Lanes nodes, double deviation, double swamped = 0) =>
        RateWeight * deviation / (StepControl.Scale(nodes[0], in nodes) + floors[slot] + swamped);

    /// <summary>How far below 0 a step's own error could take a compartment, given its sizes at the nodes.</summary>
    public double Slack(int compartment, Lanes sizes) => OfSize(compartment, state.Point[compartment]) + Negligible
        + Math.Max(Overrun * state.Tolerance, LeastSlack) * Math.Max(state.Point[compartment], sizes.Abs().Largest());

    public double Peak(int compartment) => peaks[compartment];

    public void Raise(int slot, double floor) =>
        floors[slot] = double.IsFinite(floor) ? Math.Max(floors[slot], floor) : floors[slot];

    /// <summary>From the next step on, a compartment has this floor until it fills again.</summary>
    public void NoteResidue(int compartment, double floor) =>
        residues[compartment] = Math.Max(residues[compartment], floor);

    /// <summary>The slots without what comes out of the past, which starts from 0 only to within rounding.</summary>
    ReadOnlySpan<double> WithoutHistories()
    {
        Span<double> slots = state.CopyPoint(ref scratch);
        foreach (int slot in state.Remembered)
        {
            slots[slot] = slot < state.Size ? slots[slot] : 0;
        }

        state.Dynamics.Evaluate(slots);
        return slots;
    }

    void FindScales()
    {
        (double scale, double smallest, double inflow) = (StepControl.LongestTimeScale, double.PositiveInfinity, 0);
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            (double size, double change) = (state.Point[compartment], state.Point[state.Size + compartment]);
            double lifetime = Math.Abs(size / change);
            scale = lifetime > 0 && !state.Dynamics.IsAgeDependent(compartment) ? Math.Min(scale, lifetime) : scale;
            (smallest, inflow) = (size > 0 ? Math.Min(smallest, size) : smallest, Math.Max(inflow, change));
        }

        foreach (KernelTable table in state.Histories.Tables)
        {
            scale = Math.Min(scale, table.Set.Scale);
        }

        (TimeScale, inflow) = (scale, inflow * scale);
        Seed = double.IsFinite(smallest) ? smallest : inflow is > 0 and < double.PositiveInfinity ? inflow : 1;
    }

    void FindWatched()
    {
        watched.Clear();
        foreach (int slot in state.Layout.ForcingSlots)
        {
            watched.Add(new(slot, -1, IsForcing: true));
        }

        foreach (KeptHistory history in state.Histories.All)
        {
            int owner = history is InflowHistory inflow ? inflow.Compartment : -1;
            watched.Add(new(history.FeedSlot, history.Table.Set.Weights.Count > 0 ? -1 : owner, IsHistory: true));
            if (history is not OutputDelayHistory)
            {
                for (int place = history.FirstDerived; place < history.Slots.Count; place++)
                {
                    watched.Add(new(history.Slots[place], history.IsWeighted(place) ? -1 : owner, IsHistory: true));
                }
            }
        }

        foreach (StateSwitch comparison in state.Layout.Switches)
        {
            watched.Add(new(comparison.GapSlot, -1));
        }
    }
}
