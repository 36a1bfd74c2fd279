using EpiGen.Contract;

namespace EpiGen.Solving;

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

    public static ComputationException Negative(Workspace work, int compartment, double time, ReadOnlySpan<double> slots)
    {
        double[] rates = slots.ToArray();
        Channel culprit =
            Strongest(work, compartment, channel => (channel.From == compartment ? 1 : -1) * rates[channel.Slot]);
        string name = work.Layout.Shape.NameOf(compartment), flow = NameOf(work, culprit);
        return At(time, culprit.From == compartment
            ? Text.Of($"{flow} would drive {name} negative: it still takes {rates[culprit.Slot]:G4} per time when {name} is empty. ")
                + $"Make it vanish with {name}, as a [Rate] does."
            : Text.Of($"{flow} would drive {name} negative: it is {rates[culprit.Slot]:G4} per time when {name} is empty."));
    }

    /// <summary>No step is short enough: the model blows up, is not a number, or drains a timed compartment.</summary>
    public static ComputationException Stuck(Workspace work, int worst)
    {
        double[] slots = work.Point.ToArray();
        work.Dynamics.Evaluate(slots);
        List<Channel> channels = work.Layout.Channels;
        int broken = channels.FindIndex(channel => !double.IsFinite(slots[channel.Slot]));
        if (broken >= 0)
        {
            return NotFinite(work, channels[broken], slots[channels[broken].Slot]);
        }

        double Speed(int compartment) => Math.Abs(slots[work.Size + compartment]) / slots[compartment];
        int fastest = Enumerable.Range(0, work.Size).Where(
            compartment => slots[work.Size + compartment] != 0).DefaultIfEmpty(worst).MaxBy(Speed);
        bool isRunaway = Speed(fastest) * Math.Max(work.Now - work.Origin, work.ResolutionAt(work.Now)) > 1e6
            || slots[fastest] > 1e250;
        if (slots[work.Size + fastest] < 0 && (isRunaway || slots[fastest] == 0))
        {
            return Negative(work, fastest, work.Now, slots);
        }

        if (isRunaway && slots[fastest] > 0)
        {
            Channel feeding = Strongest(work, fastest, channel => Math.Abs(slots[channel.Slot]));
            return At(work.Now, Text.Of($"{work.Layout.Shape.NameOf(fastest)} blows up: it has reached {slots[fastest]:G4}, driven by {NameOf(work, feeding)}."));
        }

        // The first pass of the failed step shows which flow ceases to be a number just ahead.
        for (int compartment = 0; compartment < work.Size; compartment++)
        {
            work.Nodes[compartment] = System.Runtime.Intrinsics.Vector512.Create(
                slots[compartment] + 4 * work.Step.Length * slots[work.Size + compartment]);
        }

        work.Equations.Evaluate();
        broken = channels.FindIndex(channel => !double.IsFinite(work.Nodes[channel.Slot][7]));
        return broken >= 0 ? NotFinite(work, channels[broken], work.Nodes[channels[broken].Slot][7]) : At(work.Now,
            $"No step is short enough to follow {work.Layout.Shape.NameOf(fastest)}, whose largest flow is "
            + $"{NameOf(work, Strongest(work, fastest, channel => Math.Abs(slots[channel.Slot])))}. A rate may be singular or noisy there.");
    }

    /// <summary>A share leaves 0 to 1 at a time, as a node of the step shows.</summary>
    public static ComputationException BadShare(Workspace work, ShareSlot share, double time, int node) => At(time,
        work.Layout.DescribeBadShare(share.Member, work.Nodes[share.Slot][node]).TrimEnd('.')
        + Text.Of($" by time {work.Now + work.Step.Offsets[node]:G6}."));

    public static ComputationException Chatter(Workspace work, int index, double time) => At(time,
        $"The comparison {work.Layout.Switches[index].Name} flips back and forth without end, as each side drives the state to the other. "
        + "Make the change gradual, as in Math.Min(Doses, k * S).");

    public static ComputationException TooManySteps(Workspace work, long limit, int flipped) => At(work.Now,
        $"It has taken {limit} steps in one call"
        + (flipped >= 0 ? $", and the comparison {work.Layout.Switches[flipped].Name} keeps flipping" : "")
        + ". Ask for a shorter run or a looser tolerance, or raise SolverOptions.MaxSteps.");

    public static ComputationException TooMuchHistory(Workspace work) => At(work.Now,
        $"It would have to remember over {Limits.HistoryPieces} steps. Ask for a shorter run or a looser tolerance, or shorten the longest wait.");

    public static ComputationException BadPulse(Workspace work, int member, double amount) =>
        At(work.Now, Text.Of(
            $"The pulse {work.Layout.Info.Members[member].Name} is {amount:G6}, but must be finite and not negative."));

    public static ComputationException Overdrawn(Workspace work, int compartment, double loss, Func<Channel, double> amount)
    {
        string flow =
            NameOf(work, Strongest(work, compartment, channel => channel.From == compartment ? amount(channel) : -1));
        string name = work.Layout.Shape.NameOf(compartment);
        return At(work.Now,
            Text.Of($"{flow} would drive {name} negative: it takes {loss:G6} of {work.Point[compartment]:G6}. ")
            + $"Cap it, as in Math.Min(amount, {name}).");
    }

    static ComputationException NotFinite(Workspace work, Channel channel, double value)
    {
        int compartment = channel.From >= 0 ? channel.From : channel.To;
        return At(work.Now, Text.Of($"{NameOf(work, channel)} becomes {value}, with {work.Layout.Shape.NameOf(compartment)} at {work.Point[compartment]:G6}."));
    }

    static Channel Strongest(Workspace work, int compartment, Func<Channel, double> strength) => work.Layout.Channels
        .Where(channel => channel.From == compartment || channel.To == compartment)
        .DefaultIfEmpty(work.Layout.Channels.FirstOrDefault())
        .MaxBy(strength);

    static string NameOf(Workspace work, Channel channel) => work.Layout.Shape.NameOf(channel.Member, channel.Element);
}
