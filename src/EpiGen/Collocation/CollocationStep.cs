namespace EpiGen.Collocation;

/// <summary>A step as the values of all slots at its eight nodes, and the polynomials through them.</summary>
internal sealed class CollocationStep(RunState state, ErrorFloors floors) : IDenseStep
{
    readonly Aligned<Lanes> nodes = new();
    readonly DenseSizes sizes = new();
    Lanes[] rates = [];
    StepFrame frame;
    bool hasRates, hasSizes;

    public StepFrame Frame => frame;

    public double Length => frame.Length;

    public Span<Lanes> Nodes => nodes.Span;

    public ReadOnlySpan<Lanes> Samples => nodes.Span;

    /// <summary>Whether it is as short as the clock allows, and so is accepted whatever its error.</summary>
    public bool IsUnresolved { get; private set; }

    public void Reset()
    {
        nodes.Reset(state.Layout.SlotCount);
        sizes.Reset(state.Size);
    }

    /// <summary>Begins a try from the committed time.</summary>
    public void Begin(double end, bool isUnresolved)
    {
        frame = state.FrameTo(end);
        (IsUnresolved, hasRates, hasSizes) = (isUnresolved, false, false);
    }

    public double SizeAt(int compartment, double theta) => SizeAt(compartment, Radau.AnchoredBasis(theta));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReadSizes(double theta, Span<double> padded)
    {
        if (!hasSizes)
        {
            sizes.Load(state.Point[..state.Size], Nodes);
            hasSizes = true;
        }

        sizes.Read(theta, padded);
    }

    public void ReadUnknowns(double theta, Span<double> slots, double lowest)
    {
        Lanes anchored = Radau.AnchoredBasis(theta), basis = Radau.Basis(theta);
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            slots[compartment] = Math.Max(SizeAt(compartment, anchored), lowest);
        }

        foreach (int slot in state.Remembered)
        {
            if (slot >= state.Size)
            {
                double value = Nodes[slot].Dot(basis);
                slots[slot] = Nodes[slot].AnyNegative() ? value : Math.Max(value, 0);
            }
        }
    }

    public void ReadEnd(Span<double> slots)
    {
        ReadOnlySpan<Lanes> values = Nodes;
        for (int slot = 0; slot < slots.Length; slot++)
        {
            slots[slot] = values[slot][Radau.Last];
        }

        // A step too short to refine may overshoot 0. The next takes that back, where cutting it off would add mass.
        if (!IsUnresolved)
        {
            foreach (ref double size in slots[..state.Size])
            {
                size = double.MaxNative(size, 0);
            }
        }
    }

    // It integrates the same polynomials that move the individuals.
    public void AddFlows(double from, double to, Span<double> moved)
    {
        if (!hasRates)
        {
            Span<Lanes> totals = Buffers.Cleared(ref rates, moved.Length), values = Nodes;
            foreach (ref readonly Channel channel in state.Layout.Channels.Span())
            {
                totals[state.Layout.Shape.FlowOf(channel)] += values[channel.Slot];
            }

            hasRates = true;
        }

        Lanes weights = (Radau.IntegralBasis(to) - Radau.IntegralBasis(from)) * Length;
        for (int flow = 0; flow < moved.Length; flow++)
        {
            double amount = rates[flow].Dot(weights);
            moved[flow] += amount < 0 && IsWithinError(flow, amount) ? 0 : amount;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double SizeAt(int compartment, Lanes anchored) =>
        state.Point[compartment] + (Nodes[compartment] - state.Point[compartment]).Dot(anchored);

    /// <summary>
    /// Between its nodes, the polynomial of a rate that rises from 0 may dip below it. A wait passes such a dip on.
    /// </summary>
    bool IsWithinError(int flow, double amount)
    {
        bool isSlight = amount > -floors.Negligible || !rates[flow].IsClearlyNegative();
        if (isSlight || state.Remembered.IsEmpty)
        {
            return isSlight;
        }

        foreach (ref readonly Channel channel in state.Layout.Channels.Span())
        {
            if (channel is { Source: >= 0, From: >= 0 } && state.Layout.Shape.FlowOf(channel) == flow)
            {
                return amount > -floors.Slack(channel.From, Nodes[channel.From]);
            }
        }

        return false;
    }
}
