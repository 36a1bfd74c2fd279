using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EpiGen.Contract;
using EpiGen.Numerics;

namespace EpiGen.Ensembles;

/// <summary>
/// The Runge–Kutta stages of eight runs, one in each lane. Its columns are the compartments and then the flows' totals,
/// each group padded to a multiple of four so that sums run four columns at a time.
/// </summary>
internal sealed class LaneStages
{
    const int Unroll = 4;

    readonly AlignedLanes values = new(), constants = new(), rates = new(), exitRates = new(), changes = new();
    readonly List<(int Slot, int Column, bool IsFirst)> channels = [];
    bool[] hasChannel = [];
    Dynamics[] lanes = [];
    double[] forcings = [];

    public int Size { get; private set; }

    /// <summary>The column of the first flow.</summary>
    public int FirstFlow { get; private set; }

    public int FlowCount { get; private set; }

    public int Width { get; private set; }

    /// <summary>The compartments at the start, until the first step.</summary>
    public Span<Lanes> Sizes => values.Span[..Size];

    public Span<Lanes> RatesOf(int stage) => rates.Span.Slice(stage * Width, Width);

    public ReadOnlySpan<Lanes> RatesFrom(int stage) => rates.Span[(stage * Width)..];

    /// <summary>Takes eight models of one structure.</summary>
    public void Load(Dynamics[] models)
    {
        lanes = models;
        ModelLayout layout = models[0].Layout;
        (Size, FlowCount) = (layout.CompartmentCount, layout.Shape.ColumnCount - layout.Shape.FirstFlowColumn);
        FirstFlow = Padded(Size);
        Width = FirstFlow + Padded(FlowCount);
        rates.Reset(Dop853.StageCount * Width);
        changes.Reset(FirstFlow);
        values.Reset(layout.SlotCount);
        constants.Reset(layout.Constants.Length);
        exitRates.Reset(models[0].MemorylessExits.Length);
        Buffers.Grow(ref forcings, layout.SlotCount);
        for (int lane = 0; lane < Block.Size; lane++)
        {
            Spread(models[lane].Layout.Initial.Span(), values.Span, lane);
            Spread(models[lane].Layout.Constants, constants.Span, lane);
            for (int exit = 0; exit < exitRates.Span.Length; exit++)
            {
                exitRates.Span[exit].At(lane) = models[lane].MemorylessExits[exit].Rate;
            }
        }

        channels.Clear();
        Span<bool> seen = Buffers.Cleared(ref hasChannel, FlowCount);
        foreach (Channel channel in layout.Channels)
        {
            int flow = layout.Shape.FlowOf(channel);
            channels.Add((channel.Slot, FirstFlow + flow, !seen[flow]));
            seen[flow] = true;
        }
    }

    /// <summary>Computes stages from the compartments at the step's start. Stage 0 is the rate there.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Run(int firstStage, int lastStage, ReadOnlySpan<Lanes> start, in Lanes time, in Lanes step)
    {
        ModelSystem system = lanes[0].Model.System;
        ReadOnlySpan<MemorylessExit> exits = lanes[0].MemorylessExits;
        Span<Lanes> slots = values.Span, parameters = constants.Span, perHead = exitRates.Span, change = changes.Span;
        bool isForced = lanes[0].Layout.ForcingSlots.Count > 0;
        for (int stage = firstStage; stage <= lastStage; stage++)
        {
            StageWeights weights = Dop853.Stages[stage];
            Combine(weights, change);
            for (int compartment = 0; compartment < start.Length; compartment++)
            {
                slots[compartment] = start[compartment].Plus(change[compartment], step);
            }

            if (isForced)
            {
                Force(time.Plus(step, weights.Sum));
            }

            for (int exit = 0; exit < exits.Length; exit++)
            {
                slots[exits[exit].Slot] = slots[exits[exit].Compartment] * perHead[exit];
            }

            system.Evaluate(parameters, slots);
            Collect(slots, RatesOf(stage), withFlows: stage is 0 or >= Dop853.FirstWeighted);
        }
    }

    /// <summary>
    /// A weighted sum of the stages' rates, for as many columns as there are sums, up to <see cref="Width"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Combine(StageWeights weights, Span<Lanes> sums)
    {
        ref Lanes origin = ref MemoryMarshal.GetReference(rates.Span);
        nint width = Width;
        for (int column = 0; column <= sums.Length - Unroll; column += Unroll)
        {
            ref Lanes rate = ref Unsafe.Add(ref origin, column);
            Lanes weight = Vector512.Create(weights.First);
            Lanes a = rate * weight, b = Unsafe.Add(ref rate, 1) * weight;
            Lanes c = Unsafe.Add(ref rate, 2) * weight, d = Unsafe.Add(ref rate, 3) * weight;
            rate = ref Unsafe.Add(ref rate, (weights.From - 1) * width);
            foreach (double next in weights.Rest)
            {
                rate = ref Unsafe.Add(ref rate, width);
                weight = Vector512.Create(next);
                a = a.Plus(rate, weight);
                b = b.Plus(Unsafe.Add(ref rate, 1), weight);
                c = c.Plus(Unsafe.Add(ref rate, 2), weight);
                d = d.Plus(Unsafe.Add(ref rate, 3), weight);
            }

            Span<Lanes> four = sums.Slice(column, Unroll);
            four[0] = a;
            four[1] = b;
            four[2] = c;
            four[3] = d;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Collect(ReadOnlySpan<Lanes> slots, Span<Lanes> rate, bool withFlows)
    {
        ReadOnlySpan<Lanes> net = slots.Slice(Size, Size);
        for (int compartment = 0; compartment < net.Length; compartment++)
        {
            rate[compartment] = net[compartment];
        }

        foreach ((int slot, int column, bool isFirst) in withFlows ? channels.Span() : [])
        {
            rate[column] = isFirst ? slots[slot] : rate[column] + slots[slot];
        }
    }

    void Force(Lanes time)
    {
        for (int lane = 0; lane < Block.Size; lane++)
        {
            lanes[lane].Force(time[lane], forcings);
            foreach (int slot in lanes[lane].Layout.ForcingSlots)
            {
                values.Span[slot].At(lane) = forcings[slot];
            }
        }
    }

    static void Spread(ReadOnlySpan<double> numbers, Span<Lanes> vectors, int lane)
    {
        for (int index = 0; index < numbers.Length; index++)
        {
            vectors[index].At(lane) = numbers[index];
        }
    }

    static int Padded(int count) => (count + Unroll - 1) / Unroll * Unroll;
}
