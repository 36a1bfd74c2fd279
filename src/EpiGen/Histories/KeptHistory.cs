namespace EpiGen.Histories;

/// <summary>
/// A slot b whose past a run keeps, and the slots that follow from it: ∫ K(t − s) b(s) e^(M(s) − M(t)) ds for each of
/// its kernels K, where M is the integral of a loss per head m.
/// </summary>
internal abstract class KeptHistory
{
    Lanes[] values = [];

    public Past Past { get; } = new();

    public KernelTable Table => Past.Table;

    /// <summary>Where b is.</summary>
    public int FeedSlot { get; private set; }

    /// <summary>Where m is, or −1.</summary>
    public int DiscountSlot { get; private set; }

    /// <summary>Where the values go, one for each kernel in use.</summary>
    public List<int> Slots { get; } = [];

    /// <summary>The first place in <see cref="Slots"/> that is not a compartment's size.</summary>
    public int FirstDerived => Past.FirstKernel == 0 ? 1 : 0;

    protected virtual bool IsSigned => Past.IsSigned;

    public int SlotOf(KernelAtom atom) => Slots[atom.Kernel - Past.FirstKernel];

    /// <summary>Whether a place in <see cref="Slots"/> is a weighted history, and no size, exit or delay.</summary>
    public bool IsWeighted(int place) => Past.FirstKernel + place >= Table.Set.FirstWeighted;

    /// <summary>Fills the past as it is at an equilibrium with these sizes and slots.</summary>
    public abstract void FillSteady(double start, ReadOnlySpan<double> sizes, ReadOnlySpan<double> slots);

    /// <inheritdoc cref="Past.Convolve"/>
    public virtual void Inherit(in StepFrame step, Span<Lanes> inherited) => Past.Convolve(step, inherited);

    /// <summary>Forgets what is negligible beside the values at a committed point, as a share of them.</summary>
    public virtual void Forget(double now, ReadOnlySpan<double> point, double negligible)
    {
        double perMass = FirstDerived > 0 ? 1 / Math.Abs(point[Slots[0]]) : 0, perRate = 0, perWeighted = 0;
        for (int place = FirstDerived; place < Slots.Count; place++)
        {
            ref double share = ref IsWeighted(place) ? ref perWeighted : ref perRate;
            share = Math.Max(share, 1 / Math.Abs(point[Slots[place]]));
        }

        Past.Forget(now, new(perMass, perRate), perWeighted, negligible);
    }

    /// <summary>Writes the values just after an instant, without the share of an instant wait.</summary>
    public void Read(in StepFrame instant, Span<double> point, bool isSigned = false)
    {
        Inherit(instant, values.AsSpan(0, Slots.Count));
        for (int place = 0; place < Slots.Count; place++)
        {
            double value = values[place][0];
            point[Slots[place]] = isSigned || IsSigned || IsWeighted(place) ? value : Math.Max(value, 0);
        }
    }

    /// <summary>Adds to values from <see cref="Read"/> the inflow whose wait is too short for the clock.</summary>
    public void AddInstantExits(in StepFrame instant, Span<double> point)
    {
        double feed = point[FeedSlot];
        foreach (KernelAtom atom in Table.Set.Atoms)
        {
            if (atom.Kernel >= Past.FirstKernel && instant.SidesOf(atom.Age)[0] > atom.Age)
            {
                point[SlotOf(atom)] += atom.Mass * feed;
            }
        }
    }

    /// <summary>Adds the rate at which the present inflow and loss move each value other than the size.</summary>
    public void AddMotion(ReadOnlySpan<double> point, Span<double> motion)
    {
        if (!Table.Reaches(0, 0))
        {
            return;
        }

        for (int place = FirstDerived; place < Slots.Count; place++)
        {
            double newest = Table.Coefficients(0, Past.FirstKernel + place).Polynomial(-Lanes.One)[0];
            motion[Slots[place]] +=
                newest * point[FeedSlot] - (DiscountSlot < 0 ? 0 : point[DiscountSlot] * point[Slots[place]]);
        }
    }

    /// <summary>Starts an empty history, with slots for the table's last kernels.</summary>
    protected void Reset(KernelTable table, ReadOnlySpan<int> slots, int feedSlot, int discountSlot)
    {
        (FeedSlot, DiscountSlot) = (feedSlot, discountSlot);
        Slots.Clear();
        Slots.AddRange(slots);
        Past.Reset(table, table.Set.Count - slots.Length);
        Buffers.Grow(ref values, slots.Length);
    }
}
