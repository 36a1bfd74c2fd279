namespace EpiGen.Stepping;

/// <summary>Says why a run stopped, in the model's terms: the time, the compartment and the flow.</summary>
internal static class Failures
{
    /// <summary>A compartment runs away if it turns over this often in the time so far, or nears overflow.</summary>
    const double RunawaySpeed = 1e6, RunawaySize = 1e250;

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

    public static ComputationException Negative(RunState state, int compartment, double time, double[] slots)
    {
        Channel culprit =
            Strongest(state, compartment, channel => (channel.From == compartment ? 1 : -1) * slots[channel.Slot]);
        string name = state.Layout.Shape.NameOf(compartment);
        string rate = Text.Of($"{slots[culprit.Slot]:G4} per time when {name} is empty.");
        return At(time, $"{NameOf(state, culprit)} would drive {name} negative: " + (culprit.From == compartment
            ? $"it still takes {rate} Make it vanish with {name}, as a [Rate] does."
            : $"it is {rate}"));
    }

    /// <summary>No step is short enough: the model blows up, is not a number, or drains a timed compartment.</summary>
    /// <param name="state">The run.</param>
    /// <param name="slots">Its point, evaluated.</param>
    /// <param name="ahead">The slots a little later, which show what ceases to be a number there.</param>
    /// <param name="worst">The compartment with the largest error.</param>
    public static ComputationException Stuck(RunState state, double[] slots, double[] ahead, int worst)
    {
        if (NotFinite(state, slots) is { } broken)
        {
            return broken;
        }

        double Change(int compartment) => slots[state.Size + compartment];
        double Speed(int compartment) => Math.Abs(Change(compartment)) / slots[compartment];
        int fastest = Enumerable.Range(0, state.Size).Where(one => Change(one) != 0).DefaultIfEmpty(worst).MaxBy(Speed);
        double elapsed = Math.Max(state.Now - state.Origin, state.ResolutionAt(state.Now));
        bool isRunaway = Speed(fastest) * elapsed > RunawaySpeed || slots[fastest] > RunawaySize;
        if (Change(fastest) < 0 && (isRunaway || slots[fastest] == 0))
        {
            return Negative(state, fastest, state.Now, slots);
        }

        string name = state.Layout.Shape.NameOf(fastest);
        string flow = NameOf(state, Strongest(state, fastest, channel => Math.Abs(slots[channel.Slot])));
        return isRunaway && slots[fastest] > 0
            ? At(state.Now, Text.Of($"{name} blows up: it has reached {slots[fastest]:G4}, driven by {flow}."))
            : NotFinite(state, ahead) ?? At(state.Now, $"No step is short enough to follow {name}, "
                + $"whose largest flow is {flow}. A rate may be singular or noisy there.");
    }

    /// <summary>A share leaves 0 to 1 at a time, as its value at a later one shows.</summary>
    public static ComputationException BadShare(RunState state, int member, double time, double value, double later) =>
        At(time, state.Layout.DescribeBadShare(member, value).TrimEnd('.') + Text.Of($" by time {later:G6}."));

    public static ComputationException Chatter(RunState state, int index, double time) => At(time,
        $"The comparison {state.Layout.Switches[index].Name} flips back and forth without end, as each side drives "
        + "the state to the other. Make the change gradual, as in Math.Min(Doses, k * S).");

    public static ComputationException TooManySteps(RunState state, long limit, int flipped) => At(state.Now,
        $"It has taken {limit} steps in one call"
        + (flipped >= 0 ? $", and the comparison {state.Layout.Switches[flipped].Name} keeps flipping" : "")
        + ". Ask for a shorter run or a looser tolerance, or raise SolverOptions.MaxSteps.");

    public static ComputationException TooMuchHistory(RunState state) => At(state.Now,
        $"It would have to remember over {Limits.HistoryPieces} steps. "
        + "Ask for a shorter run or a looser tolerance, or shorten the longest wait.");

    public static ComputationException BadPulse(RunState state, int member, double amount) => At(state.Now, Text.Of(
        $"The pulse {state.Layout.Info.Members[member].Name} is {amount:G6}, but must be finite and not negative."));

    public static ComputationException Overdrawn(RunState state, int source, double loss, Func<Channel, double> amount)
    {
        string flow = NameOf(state, Strongest(state, source, channel => channel.From == source ? amount(channel) : -1));
        string name = state.Layout.Shape.NameOf(source);
        return At(state.Now, Text.Of($"{flow} would drive {name} negative: it takes {loss:G6} of ")
            + Text.Of($"{state.Point[source]:G6}. Cap it, as in Math.Min(amount, {name})."));
    }

    static ComputationException? NotFinite(RunState state, double[] slots)
    {
        if (state.Layout.Channels.FindIndex(each => !double.IsFinite(slots[each.Slot])) is not (>= 0 and int broken))
        {
            return null;
        }

        Channel channel = state.Layout.Channels[broken];
        int compartment = channel.From >= 0 ? channel.From : channel.To;
        return At(state.Now, Text.Of($"{NameOf(state, channel)} becomes {slots[channel.Slot]}, with ")
            + Text.Of($"{state.Layout.Shape.NameOf(compartment)} at {state.Point[compartment]:G6}."));
    }

    static Channel Strongest(RunState state, int compartment, Func<Channel, double> strength) => state.Layout.Channels
        .Where(channel => channel.From == compartment || channel.To == compartment)
        .DefaultIfEmpty(state.Layout.Channels.FirstOrDefault())
        .MaxBy(strength);

    static string NameOf(RunState state, Channel channel) => state.Layout.Shape.NameOf(channel.Member, channel.Element);
}
