namespace EpiGen.Histories;

/// <summary>A compartment whose size and exits need no past, but whose members are weighted by age.</summary>
internal sealed class WeightOnlyHistory : InflowHistory
{
    public override void Reset(KernelTable table, ReadOnlySpan<int> slots, TimedCompartment timed) =>
        base.Reset(table, slots[table.Set.FirstWeighted..], timed);
}
