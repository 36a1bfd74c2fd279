namespace EpiGen.Stepping;

/// <summary>Says why a run stopped, in the model's terms: the time, the compartment and the flow.</summary>
internal static class Failures
{
    public static ComputationException At(double time, string sentence) =>
        new(Text.Of($"The run stopped at time {time:G6}. {sentence}"));

    /// <summary>The elements of an output, none of which may be NaN.</summary>
    public static ReadOnlySpan<double> RequireOutput(
        ModelLayout layout, int member, ReadOnlySpan<double> slots, double time)
    {
        ReadOnlySpan<double> values = slots.Slice(layout.SlotOf(member), layout.Shape.CountOf(member));
        for (int element = 0; element < values.Length; element++)
        {
            if (double.IsNaN(values[element]))
            {
                throw At(time, $"The output {layout.Shape.NameOf(member, element)} is not a number.");
            }
        }

        return values;
    }

    public static ComputationException Negative(RunState state, int compartment, double time, ReadOnlySpan<double> slots)
    {
        double[] rates = slots.ToArray();
        Channel culprit =
            Strongest(state, compartment, channel => (channel.From == compartment ? 1 : -1) * rates[channel.Slot]);
        string name = state.Layout.Shape.NameOf(compartment), flow = NameOf(state, culprit);
        return At(time, culprit.From == compartment
            ? Text.Of($"{flow} would drive {name} negative: it still takes {rates[culprit.Slot]:G4} per time when {name} is empty. ")
                + $"Make it vanish with {name}, as a [Rate] does."
            : Text.Of($"{flow} would drive {name} negative: it is {rates[culprit.Slot]:G4} per time when {name} is empty."));
    }

    /// <summary>No step is short enough: the model blows up, is not a number, or drains a timed compartment.</summary>
    public static ComputationException Stuck(RunState state, int worst)
    {
        double[] slots = state.Point.ToArray();
        state.Dynamics.Evaluate(slots);
        List<Channel> channels = state.Layout.Channels;
        int broken = channels.FindIndex(channel => !double.IsFinite(slots[channel.Slot]));
        if (broken >= 0)
        {
            return NotFinite(state, channels[broken], slots[channels[broken].Slot]);
        }

        double Speed(int compartment) => Math.Abs(slots[state.Size + compartment]) / slots[compartment];
        int fastest = Enumerable.Range(0, state.Size).Where(
            compartment => slots[state.Size + compartment] != 0).DefaultIfEmpty(worst).MaxBy(Speed);
        bool isRunaway = Speed(fastest) * Math.Max(state.Now - state.Origin, state.ResolutionAt(state.Now)) > 1e6
            || slots[fastest] > 1e250;
        if (slots[state.Size + fastest] < 0 && (isRunaway || slots[fastest] == 0))
        {
            return Negative(state, fastest, state.Now, slots);
        }

        if (isRunaway && slots[fastest] > 0)
        {
            Channel feeding = Strongest(state, fastest, channel => Math.Abs(slots[channel.Slot]));
            return At(state.Now, Text.Of($"{state.Layout.Shape.NameOf(fastest)} blows up: it has reached {slots[fastest]:G4}, driven by {NameOf(state, feeding)}."));
        }

        // The first pass of the failed step shows which flow ceases to be a number just ahead.
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            state.Nodes[compartment] = System.Runtime.Intrinsics.Vector512.Create(
                slots[compartment] + 4 * state.Step.Length * slots[state.Size + compartment]);
        }

        state.Equations.Evaluate();
        broken = channels.FindIndex(channel => !double.IsFinite(state.Nodes[channel.Slot][7]));
        return broken >= 0 ? NotFinite(state, channels[broken], state.Nodes[channels[broken].Slot][7]) : At(state.Now,
            $"No step is short enough to follow {state.Layout.Shape.NameOf(fastest)}, whose largest flow is "
            + $"{NameOf(state, Strongest(state, fastest, channel => Math.Abs(slots[channel.Slot])))}. A rate may be singular or noisy there.");
    }

    /// <summary>A share leaves 0 to 1 at a time, as a node of the step shows.</summary>
    public static ComputationException BadShare(RunState state, ShareSlot share, double time, int node) => At(time,
        state.Layout.DescribeBadShare(share.Member, state.Nodes[share.Slot][node]).TrimEnd('.')
        + Text.Of($" by time {state.Now + state.Step.Offsets[node]:G6}."));

    public static ComputationException Chatter(RunState state, int index, double time) => At(time,
        $"The comparison {state.Layout.Switches[index].Name} flips back and forth without end, as each side drives the state to the other. "
        + "Make the change gradual, as in Math.Min(Doses, k * S).");

    public static ComputationException TooManySteps(RunState state, long limit, int flipped) => At(state.Now,
        $"It has taken {limit} steps in one call"
        + (flipped >= 0 ? $", and the comparison {state.Layout.Switches[flipped].Name} keeps flipping" : "")
        + ". Ask for a shorter run or a looser tolerance, or raise SolverOptions.MaxSteps.");

    public static ComputationException TooMuchHistory(RunState state) => At(state.Now,
        $"It would have to remember over {Limits.HistoryPieces} steps. Ask for a shorter run or a looser tolerance, or shorten the longest wait.");

    public static ComputationException BadPulse(RunState state, int member, double amount) =>
        At(state.Now, Text.Of(
            $"The pulse {state.Layout.Info.Members[member].Name} is {amount:G6}, but must be finite and not negative."));

    public static ComputationException Overdrawn(RunState state, int compartment, double loss, Func<Channel, double> amount)
    {
        string flow =
            NameOf(state, Strongest(state, compartment, channel => channel.From == compartment ? amount(channel) : -1));
        string name = state.Layout.Shape.NameOf(compartment);
        return At(state.Now,
            Text.Of($"{flow} would drive {name} negative: it takes {loss:G6} of {state.Point[compartment]:G6}. ")
            + $"Cap it, as in Math.Min(amount, {name}).");
    }

    static ComputationException NotFinite(RunState state, Channel channel, double value)
    {
        int compartment = channel.From >= 0 ? channel.From : channel.To;
        return At(state.Now, Text.Of($"{NameOf(state, channel)} becomes {value}, with {state.Layout.Shape.NameOf(compartment)} at {state.Point[compartment]:G6}."));
    }

    static Channel Strongest(RunState state, int compartment, Func<Channel, double> strength) => state.Layout.Channels
        .Where(channel => channel.From == compartment || channel.To == compartment)
        .DefaultIfEmpty(state.Layout.Channels.FirstOrDefault())
        .MaxBy(strength);

    static string NameOf(RunState state, Channel channel) => state.Layout.Shape.NameOf(channel.Member, channel.Element);
}
