namespace EpiGen.Contract;

// What a bound model consists of. Compartments are numbered element by element; −1 is outside the model.

internal readonly record struct Channel(int Member, int Element, int From, int To, int Slot, int Source);

internal readonly record struct TimedCompartment(int Compartment, int InflowSlot, int DiscountSlot);

internal readonly record struct SojournExit(int Member, int Compartment, Sojourn Sojourn, int Slot);

internal readonly record struct WeightedHistory(string Name, int Compartment, AgeFunction Weight, int Slot, bool OutputOnly);

internal readonly record struct DelayedHistory(string Name, Sojourn Sojourn, double Before, int SignalSlot, int Slot, bool OutputOnly);

internal readonly record struct InitialAges(int Member, int Compartment, AgeFunction Shape);

internal readonly record struct Pulse(int Member, double Time, int AmountSlot, int Slot, int Count);

internal readonly record struct StateSwitch(string Name, bool IsStrict, int GapSlot, int Slot)
{
    public bool IsOn(double gap) => IsStrict ? gap > 0 : gap >= 0;
}

internal readonly record struct ShareSlot(int Member, int Slot);
