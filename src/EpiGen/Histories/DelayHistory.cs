namespace EpiGen.Histories;

/// <summary>A signal that is read after a delay. Before the start, it has always had one value.</summary>
internal class DelayHistory : KeptHistory
{
    double before, origin;

    protected override bool IsSigned => base.IsSigned || before < 0;

    public virtual void Reset(KernelTable table, in DelayedHistory delayed, double start)
    {
        (before, origin) = (delayed.Before, start);
        Reset(table, [delayed.Slot], delayed.SignalSlot, discountSlot: -1);
    }

    public override void FillSteady(double start, ReadOnlySpan<double> sizes, ReadOnlySpan<double> slots) =>
        before = slots[FeedSlot];

    public override void Inherit(in StepFrame step, Span<Lanes> inherited)
    {
        base.Inherit(step, inherited);
        if (before != 0)
        {
            double age = step.Start - origin;
            for (int node = 0; node < (step.Length > 0 ? Block.Size : 1); node++)
            {
                inherited[0].At(node) += before * Table.Set.Survival(age + step.SidesOf(age)[node]);
            }
        }
    }
}

/// <summary>A delay that only outputs read. Steppers know nothing of it, and it is convolved only when read.</summary>
internal sealed class OutputDelayHistory : DelayHistory
{
    double unreadAge;

    public override void Reset(KernelTable table, in DelayedHistory delayed, double start)
    {
        base.Reset(table, delayed, start);
        unreadAge = table.Set.Reach(Past.Unread);
    }

    // Its value at the point is not known, so survival alone decides.
    public override void Forget(double now, ReadOnlySpan<double> point, double negligible)
    {
        Past.ForgetOlderThan(now, unreadAge);
        Past.LeftOutOfInstant = negligible;
    }

    /// <summary>Adds a step as far as θ, given the signal at its nodes.</summary>
    public void Add(Lanes signal, double length, double theta, double end)
    {
        if (theta > 0)
        {
            Past.Add(signal, end, length, theta);
        }
    }

    /// <summary>Reads at an instant within a step that is not yet committed, given the signal at its nodes.</summary>
    public void ReadWithin(in StepFrame step, Lanes signal, in StepFrame instant, Span<double> point)
    {
        Past.Pieces.Add().Set(signal, instant.Start, step.Length, (instant.Start - step.Start) / step.Length);
        Read(instant, point, signal.IsClearlyNegative());
        Past.Pieces.DropNewest(1);
    }
}
