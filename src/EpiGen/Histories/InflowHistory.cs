namespace EpiGen.Histories;

/// <summary>The inflow of a compartment whose ages matter.</summary>
internal abstract class InflowHistory : KeptHistory
{
    /// <summary>A wait of no length counts as this share of the typical one, so that it can be divided by.</summary>
    const double ShortestStay = 1e-12;

    Lanes[] sums = [];

    public int Compartment { get; private set; }

    /// <summary>Starts an empty history, given the slots of the size, the exits and the weights.</summary>
    public virtual void Reset(KernelTable table, ReadOnlySpan<int> slots, TimedCompartment timed)
    {
        Compartment = timed.Compartment;
        Reset(table, slots, timed.InflowSlot, timed.DiscountSlot);
    }

    public override void FillSteady(double start, ReadOnlySpan<double> sizes, ReadOnlySpan<double> slots)
    {
        double decay = DiscountSlot >= 0 ? slots[DiscountSlot] : 0, length = LongestStay(Math.Abs(decay));
        if (decay == 0 && Table.Set.Sojourns.Count == 0 && slots[FeedSlot] > 0)
        {
            // Nobody leaves, so the size does not tell the inflow.
            Past.Pieces.Add(new(Vector512.Create(slots[FeedSlot]), start, length));
        }
        else if (sizes[Compartment] > 0 && length > 0)
        {
            Past.Pieces.Add(new(Lanes.One, start, length) { Decay = decay });
            _ = TryNormalise(start, sizes[Compartment]);
        }
    }

    /// <summary>Writes the values per head, had loss and inflow always been steady. Returns the mean stay.</summary>
    public double ReadSteady(ReadOnlySpan<double> point, Span<double> values)
    {
        double loss = DiscountSlot < 0 ? 0 : Math.Max(point[DiscountSlot], 0), length = LongestStay(loss);
        Span<Lanes> totals = Buffers.Cleared(ref sums, Table.Set.Count);
        Span<PastPiece> steady = [new(Lanes.One, 0, length) { Decay = loss }];
        Convolution.Add(length > 0 ? steady : [], Table, 0, totals);
        foreach (KernelAtom atom in Table.Set.Atoms)
        {
            totals[atom.Kernel] += atom.Mass * Math.Exp(-loss * atom.Age);
        }

        double stay = totals[0][0] + ShortestStay * Table.Set.Scale;
        for (int place = 0; place < Slots.Count; place++)
        {
            values[Slots[place]] = totals[Past.FirstKernel + place][0] / stay;
        }

        return stay;
    }

    /// <summary>Scales the pieces so that they hold this many. False if they hold nobody.</summary>
    public bool TryNormalise(double now, double size)
    {
        Span<Lanes> held = Buffers.Cleared(ref sums, Table.Set.Count);
        Convolution.Add(Past.Pieces.Items, Table, now, held);
        double factor = size / held[0].ToScalar();
        Past.Scale(factor);
        return factor is > 0 and < double.PositiveInfinity;
    }

    double LongestStay(double loss) => Math.Min(Table.Set.Reach(Past.Unread), Decay.Reach(loss));
}
