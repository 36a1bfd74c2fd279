namespace EpiGen.Contract;

/// <summary>Names a function of age to <see cref="ModelSystem.AtAge"/>. Equal names share one kernel table.</summary>
/// <param name="Id">Which function.</param>
/// <param name="Element">Its indices as one number, or 0 where it does not depend on any.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct AgeFunction(int Id, int Element = 0);

// What a bound model consists of. Compartments are numbered element by element; −1 is outside the model.

internal readonly record struct Channel(int Member, int Element, int From, int To, int Slot, int Source);

internal static class ChannelColumns
{
    /// <summary>The place of a channel's total among the flows' columns.</summary>
    public static int FlowOf(this ModelShape shape, in Channel channel) =>
        shape.ColumnOf(channel.Member) + channel.Element - shape.FirstFlowColumn;
}

internal readonly record struct TimedCompartment(int Compartment, int InflowSlot, int DiscountSlot);

internal readonly record struct SojournExit(int Member, int Compartment, Sojourn Sojourn, int Slot);

internal readonly record struct WeightedHistory(
    string Name, int Compartment, AgeFunction Weight, int Slot, bool OutputOnly);

internal readonly record struct DelayedHistory(
    string Name, Sojourn Sojourn, double Before, int SignalSlot, int Slot, bool OutputOnly);

internal readonly record struct InitialAges(int Member, int Compartment, AgeFunction Shape);

internal readonly record struct Pulse(int Member, double Time, int AmountSlot, int Slot, int Count);

internal readonly record struct StateSwitch(string Name, bool IsStrict, int GapSlot, int Slot)
{
    public bool IsOn(double gap) => IsStrict ? gap > 0 : gap >= 0;
}

internal readonly record struct ShareSlot(int Member, int Slot);
