namespace EpiGen.RungeKutta;

/// <summary>
/// The Runge–Kutta stages of eight runs, one in each lane. Its columns are the compartments, padded to a multiple of
/// four so that sums run four at a time, and then the flows that are counted.
/// </summary>
internal sealed class LaneStages
{
    readonly Aligned<Lanes> values = new();
    readonly LaneModel model = new();
    readonly Aligned<StageGroup> groups = new();
    readonly List<(int Slot, int Column, bool IsFirst)> channels = [];
    bool[] hasChannel = [];
    Dynamics[] lanes = [];
    double[] forcings = [];
    double end;

    public int Size { get; private set; }

    /// <summary>The column of the first flow.</summary>
    public int FirstFlow { get; private set; }

    public Span<StageGroup> Groups => groups.Span;

    public bool HasDelays => lanes[0].Layout.DelayedHistories.Count > 0;

    /// <summary>A compartment at the start of the step.</summary>
    public ref Lanes Start(int column) => ref Groups[column / FourColumns.Count].Start.Column(column);

    public ref Lanes Rate(int column, int stage) => ref Groups[column / FourColumns.Count].Rates[stage].Column(column);

    /// <summary>Takes up runs as <see cref="ILaneStepper.Start"/> does, and computes their first stage.</summary>
    public void Load(Dynamics[] models, ReadOnlySpan<int> flows, in Lanes time, double until)
    {
        (lanes, end) = (models, until);
        ModelLayout layout = models[0].Layout;
        (Size, FirstFlow) = (layout.CompartmentCount, FourColumns.For(layout.CompartmentCount) * FourColumns.Count);
        groups.Reset(FourColumns.For(FirstFlow + flows.Length));
        values.Reset(Math.Max(layout.SlotCount, Size + FirstFlow));
        Buffers.Grow(ref forcings, layout.SlotCount);
        model.Load(models[0]);
        for (int lane = 0; lane < Block.Size; lane++)
        {
            values.Span.SetLane(lane, models[lane].Layout.Initial.Span());
            model.Load(models[lane], lane);
        }

        channels.Clear();
        Span<bool> seen = Buffers.Cleared(ref hasChannel, flows.Length);
        foreach (Channel channel in layout.Channels)
        {
            if (flows.BinarySearch(layout.Shape.FlowOf(channel)) is >= 0 and int flow)
            {
                channels.Add((channel.Slot, FirstFlow + flow, !seen[flow]));
                seen[flow] = true;
            }
        }

        FillInputs(0, time, Lanes.Zero);
        models[0].Model.System.Evaluate(model.Constants, values.Span);
        CountFlows(0);
        for (int compartment = 0; compartment < Size; compartment++)
        {
            (Start(compartment), Rate(compartment, 0)) = (values.Span[compartment], values.Span[Size + compartment]);
        }
    }

    /// <summary>Computes all stages after the first.</summary>
    public void Run(in Lanes time, in Lanes step)
    {
        ModelSystem system = lanes[0].Model.System;
        Span<Lanes> slots = values.Span;
        ReadOnlySpan<Lanes> parameters = model.Constants;
        Span<StageGroup> sized = Groups[..(FirstFlow / FourColumns.Count)];

        // The padding lands on slots that are filled afterwards.
        ref FourColumns sizes = ref Unsafe.As<Lanes, FourColumns>(ref slots[0]);
        ref FourColumns changes = ref Unsafe.As<Lanes, FourColumns>(ref slots[Size]);
        bool hasInputs = lanes[0].Layout.ForcingSlots.Count + lanes[0].Exits.All.Length > 0;
        bool hasFlows = channels.Count > 0;
        for (int group = 0; group < sized.Length; group++)
        {
            Unsafe.Add(ref changes, group) = sized[group].Rates[0];
        }

        for (int stage = 1; stage < Dop853.StageCount; stage++)
        {
            Advance(sized, stage, step, ref changes, ref sizes);
            if (hasInputs)
            {
                FillInputs(stage, time, step);
            }

            system.Evaluate(parameters, slots);
            if (hasFlows && stage >= Dop853.FirstWeighted)
            {
                CountFlows(stage);
            }
        }

        for (int group = 0; group < sized.Length; group++)
        {
            sized[group].Rates[^1] = Unsafe.Add(ref changes, group);
        }
    }

    /// <summary>After <see cref="Keep"/>, the lanes in which the signal of a delay is not finite.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Lanes BadSignals(in Lanes time)
    {
        Span<Lanes> sizes = values.Span[..Size];
        for (int compartment = 0; compartment < sizes.Length; compartment++)
        {
            sizes[compartment] = Start(compartment);
        }

        FillInputs(0, time, Lanes.Zero);
        lanes[0].Model.System.Evaluate(model.Constants, values.Span);
        Lanes bad = Lanes.Zero;
        foreach (ref readonly DelayedHistory delayed in lanes[0].Layout.DelayedHistories.Span())
        {
            bad |= ~Vector512.IsFinite(values.Span[delayed.SignalSlot]);
        }

        return bad;
    }

    /// <summary>Makes the step's end the start of the next, in the lanes that accepted it.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Keep(in Lanes accepted)
    {
        foreach (ref StageGroup group in Groups)
        {
            group.Rates[0].Take(in group.Rates[Dop853.EndStage], accepted);
            group.Start.Take(group.End.AtLeastZero(), accepted);
        }
    }

    /// <summary>Puts a stage's compartments in their slots, and keeps the rates of the stage before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Advance(
        Span<StageGroup> groups, int stage, in Lanes step, ref FourColumns changes, ref FourColumns sizes)
    {
        foreach (ref StageGroup group in groups)
        {
            FourColumns newest = changes;
            sizes = group.Input(stage, step, in newest);
            group.Rates[stage - 1] = newest;
            changes = ref Unsafe.Add(ref changes, 1);
            sizes = ref Unsafe.Add(ref sizes, 1);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void FillInputs(int stage, in Lanes time, in Lanes step)
    {
        model.FillExits(values.Span);
        if (lanes[0].Layout.ForcingSlots.Count > 0)
        {
            Force(time.AddProduct(step, Dop853.Stages[stage].Sum));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void CountFlows(int stage)
    {
        Span<Lanes> slots = values.Span;
        foreach ((int slot, int column, bool isFirst) in channels.Span())
        {
            ref Lanes rate = ref Rate(column, stage);
            rate = isFirst ? slots[slot] : rate + slots[slot];
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void Force(Lanes time)
    {
        for (int lane = 0; lane < Block.Size; lane++)
        {
            double start = StepFrame.JustAfter(lanes[lane].Layout.StartTime, end);
            lanes[lane].Model.Force(Math.Clamp(time[lane], start, end), forcings);
            foreach (int slot in lanes[lane].Layout.ForcingSlots)
            {
                values.Span[slot].At(lane) = forcings[slot];
            }
        }
    }
}
