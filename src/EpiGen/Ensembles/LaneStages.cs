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
    readonly List<(int Slot, int Column)> channels = [];
    Dynamics[] lanes = [];
    double[] forcings = [];

    public int Size { get; private set; }

    /// <summary>The column of the first flow.</summary>
    public int FirstFlow { get; private set; }

    public int FlowCount { get; private set; }

    public int Width { get; private set; }

    /// <summary>The compartments at which the next evaluation takes place.</summary>
    public Span<Lanes> Sizes => values.Span[..Size];

    public Span<Lanes> RatesOf(int stage) => rates.Span.Slice(stage * Width, Width);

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
        foreach (Channel channel in layout.Channels)
        {
            channels.Add((channel.Slot, FirstFlow + layout.Shape.FlowOf(channel)));
        }
    }

    /// <summary>Computes the stages after the first, from the compartments at the step's start.</summary>
    public void Run(ReadOnlySpan<Lanes> start, Lanes time, Lanes step)
    {
        Span<Lanes> change = changes.Span, sizes = Sizes;
        for (int stage = 1; stage < Dop853.StageCount; stage++)
        {
            StageWeights weights = Dop853.Stages[stage - 1];
            Combine(weights, 0, change);
            for (int compartment = 0; compartment < sizes.Length; compartment++)
            {
                sizes[compartment] = start[compartment].Plus(change[compartment], step);
            }

            Evaluate(stage, time.Plus(step, weights.Sum));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Evaluate(int stage, Lanes time)
    {
        Span<Lanes> slots = values.Span, rate = RatesOf(stage);
        Dynamics first = lanes[0];
        if (first.Layout.ForcingSlots.Count > 0)
        {
            Force(time);
        }

        ReadOnlySpan<MemorylessExit> exits = first.MemorylessExits;
        for (int exit = 0; exit < exits.Length; exit++)
        {
            slots[exits[exit].Slot] = slots[exits[exit].Compartment] * exitRates.Span[exit];
        }

        first.Model.System.Evaluate(constants.Span, slots);
        for (int compartment = 0; compartment < Size; compartment++)
        {
            rate[compartment] = slots[Size + compartment];
        }

        if (stage is 0 or >= Dop853.FirstWeighted)
        {
            for (int flow = 0; flow < FlowCount; flow++)
            {
                rate[FirstFlow + flow] = Lanes.Zero;
            }

            foreach ((int slot, int column) in channels.Span())
            {
                rate[column] += slots[slot];
            }
        }
    }

    /// <summary>A weighted sum of the stages' rates, for as many columns from <paramref name="first"/> on as fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Combine(StageWeights weights, int first, Span<Lanes> sums)
    {
        ref Lanes origin = ref MemoryMarshal.GetReference(RatesOf(0).Slice(first, sums.Length));
        for (int column = 0; column + Unroll <= sums.Length; column += Unroll)
        {
            ref Lanes rate = ref Unsafe.Add(ref origin, column);
            Lanes weight = Vector512.Create(weights.First);
            Lanes a = rate * weight, b = Unsafe.Add(ref rate, 1) * weight;
            Lanes c = Unsafe.Add(ref rate, 2) * weight, d = Unsafe.Add(ref rate, 3) * weight;
            rate = ref Unsafe.Add(ref rate, (weights.From - 1) * Width);
            foreach (double next in weights.Rest)
            {
                rate = ref Unsafe.Add(ref rate, Width);
                weight = Vector512.Create(next);
                a = a.Plus(rate, weight);
                b = b.Plus(Unsafe.Add(ref rate, 1), weight);
                c = c.Plus(Unsafe.Add(ref rate, 2), weight);
                d = d.Plus(Unsafe.Add(ref rate, 3), weight);
            }

            sums[column] = a;
            sums[column + 1] = b;
            sums[column + 2] = c;
            sums[column + 3] = d;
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
