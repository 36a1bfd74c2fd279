namespace EpiGen.Runs;

/// <summary>
/// Watches compartments that decay past the smallest numbers. That does no harm until they could grow again: then the
/// true solution may come back, and the computed one has nothing to come back from.
/// </summary>
/// <remarks>In a renewal equation the compartment stays full, and it is its weighted histories that sink.</remarks>
internal sealed class UnderflowWatch(RunState state, ErrorFloors floors)
{
    /// <summary>A compartment over this size is back in sight.</summary>
    const double Visible = 1e-250;

    /// <summary>The share of the time so far after which growth is tested again.</summary>
    const double Interval = 0.01;

    /// <summary>The test takes this many generations, unless growth or decay by this factor ends it early.</summary>
    const double MostGenerations = 400, Decisive = 1e9;

    /// <summary>Growth by less over their second half may be what is left of the start.</summary>
    const double ClearGrowth = 1.01;

    /// <summary>A generation is this share of a stay, lest it overshoot. A loss under the second is rounding.</summary>
    const double Stride = 0.5, NoLoss = 1e-12;

    readonly Partials partials = new();
    bool[] isSunk = [];
    double[] point = [], perSize = [], sizes = [], changes = [], signals = [], paces = [], gains = [], stays = [];
    double lastTest;

    /// <summary>The compartment that could grow again, and since when; or −1.</summary>
    (int Compartment, double Time) found;

    public void Reset()
    {
        Buffers.Cleared(ref isSunk, state.Size);
        (lastTest, found) = (double.NegativeInfinity, (-1, 0));
    }

    /// <summary>Takes note of the state at the start of a step.</summary>
    public void Watch()
    {
        (bool isAny, bool hasWeights) = (false, state.Layout.WeightedHistories.Count > 0);
        ReadOnlySpan<double> slots = state.Point;
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            double size = hasWeights ? LevelOf(compartment, slots) : slots[compartment];
            bool sinks = size is > 0 and < ErrorFloors.NearUnderflow && floors.HasArrived(compartment);
            isAny |= isSunk[compartment] = size < Visible && (isSunk[compartment] || sinks);
        }

        if (isAny && found.Compartment < 0 && state.Now - lastTest > Interval * (state.Now - state.Origin))
        {
            (lastTest, found) = (state.Now, (Growing(state.CopyPoint(ref point)), state.Now));
        }
    }

    /// <summary>The warning, if one is due by a time at θ of the accepted step.</summary>
    public IReadOnlyList<string> Warnings(double time, IDenseStep? step, double theta)
    {
        (int compartment, double since) = found;
        if (compartment < 0 && isSunk.AsSpan(0, state.Size).Contains(true))
        {
            Span<double> slots = state.CopyPoint(ref point);
            if (step is not null && theta > 0)
            {
                state.ReadInputs(step, theta, slots);
            }

            (compartment, since) = (Growing(slots), time);
        }

        // The point is that of the last test, which is the one that found it.
        return compartment < 0 ? [] :
        [
            (point[compartment] < Visible ? "" : "The weighted history of ")
            + Text.Of($"{state.Layout.Shape.NameOf(compartment)} fell below {ErrorFloors.NearUnderflow:0e0}, ")
            + Text.Of($"where numbers end, and could grow again by time {since:G6}. ")
            + "Its return may be missed or mistimed. If it is meant to return, add a small importation.",
        ];
    }

    /// <summary>A compartment's size, or its largest weighted history if that is less.</summary>
    double LevelOf(int compartment, ReadOnlySpan<double> slots)
    {
        if (state.Histories.Of(compartment) is not { Table.Set.Weights.Count: > 0 and int count } history)
        {
            return slots[compartment];
        }

        double largest = 0;
        foreach (int slot in history.Slots.Span()[^count..])
        {
            largest = Math.Max(largest, Math.Abs(slots[slot]));
        }

        return Math.Min(slots[compartment], largest);
    }

    /// <summary>
    /// The largest sunk compartment, if they multiply in the equations linearised at 0; else −1. Each compartment
    /// goes at a pace of its own, which changes how fast they grow, but not whether they do.
    /// </summary>
    int Growing(Span<double> slots)
    {
        Linearise(slots);
        Span<double> size = Buffers.Cleared(ref sizes, state.Size), pace = Buffers.Cleared(ref paces, state.Size);
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            size[compartment] = point[compartment] < Visible || isSunk[compartment] ? 1 : 0;
        }

        Propagate();
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            double loss = gains[compartment] - changes[state.Size + compartment];
            double fastest = loss > NoLoss * gains[compartment] ? loss : gains[compartment];
            pace[compartment] = fastest > 0 ? size[compartment] * Stride / fastest : 0;
            size[compartment] = isSunk[compartment] ? 1 : 0;
        }

        (double halfway, double total, int largest) = (1, 1, -1);
        for (int generation = 0; generation < MostGenerations && total is < Decisive and > 1 / Decisive; generation++)
        {
            Propagate();
            (halfway, total, largest) = (generation == MostGenerations / 2 ? total : halfway, 0, -1);
            for (int compartment = 0; compartment < state.Size; compartment++)
            {
                double next = Math.Max(0, size[compartment] + pace[compartment] * changes[state.Size + compartment]);
                (size[compartment], total) = (next, total + next);
                largest = isSunk[compartment] && (largest < 0 || next > size[largest]) ? compartment : largest;
            }
        }

        return total > ClearGrowth * halfway ? largest : -1;
    }

    void Linearise(Span<double> slots)
    {
        state.Dynamics.Settle(slots);
        state.Dynamics.Differentiate(slots, partials);
        Buffers.Cleared(ref signals, slots.Length);
        Buffers.Cleared(ref perSize, slots.Length);
        Buffers.Cleared(ref stays, state.Size);
        foreach (InflowHistory history in state.Histories.Inflows)
        {
            if (slots[history.Compartment] < Visible || isSunk[history.Compartment])
            {
                stays[history.Compartment] = history.ReadSteady(slots, perSize);
            }
        }
    }

    /// <summary>From the sizes to what enters each compartment and to its net change, with steady ages.</summary>
    void Propagate()
    {
        Span<double> change = Buffers.Cleared(ref changes, state.Point.Length);
        foreach (KeptHistory history in state.Histories.All)
        {
            foreach (int slot in history.Slots)
            {
                change[slot] = history is InflowHistory inflow
                    ? perSize[slot] * sizes[inflow.Compartment]
                    : signals[history.FeedSlot];
            }
        }

        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            change[compartment] = point[compartment] < Visible ? sizes[compartment] : 0;
        }

        partials.Propagate(change);
        change.CopyTo(signals);
        Buffers.Cleared(ref gains, state.Size);
        foreach (Channel channel in state.Layout.Channels)
        {
            if (channel.To >= 0)
            {
                gains[channel.To] += change[channel.Slot];
            }
        }

        // Those whom nothing removes still grow too old to count.
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            if (stays[compartment] > 0 && point[compartment] >= Visible)
            {
                change[state.Size + compartment] = gains[compartment] - sizes[compartment] / stays[compartment];
            }
        }
    }
}
