using EpiGen.Kernels;

namespace EpiGen.Histories;

// Reads the committed past, and forgets what can no longer matter.
internal sealed partial class Track
{
    /// <summary>Past that adds less than this share to every value that it feeds is dropped.</summary>
    const double Forgotten = 1e-24;

    /// <summary>The survival under which a delay that only outputs read is dropped.</summary>
    const double Unread = 1e-30;

    /// <summary>So is past that adds less than this, whatever the values are.</summary>
    const double Underflowed = 1e-300;

    const int Crowd = 48;

    /// <summary>A bound on a tail's hazard, in units of the typical wait.</summary>
    const double SteepestTail = 1000;

    double origin, unreadAge;
    int skipped;
    Significance significance;
    bool hasNegativeFeed;

    /// <summary>Writes the values just after an instant, without the share of an instant wait.</summary>
    /// <param name="step">For an output-only delay, the step not yet committed that holds the instant; else empty.</param>
    /// <param name="instant">The time.</param>
    /// <param name="point">The slots to write to.</param>
    public void Read(in StepFrame step, in StepFrame instant, Span<double> point)
    {
        Span<Lanes> values = Inherited;
        bool isWithin = step.Length > 0, isSigned = hasNegativeFeed || Before < 0
            || (isWithin && IsClearlyNegative(folded));
        if (isWithin)
        {
            Pieces.Add(new PastPiece(folded, instant.Start, step.Length, (instant.Start - step.Start) / step.Length));
        }

        Inherit(instant, Pieces.Items, Significance.Exact, values);
        Pieces.DropNewest(isWithin ? 1 : 0);
        for (int kernel = 0; kernel < values.Length; kernel++)
        {
            double value = values[kernel][0];
            point[Slots[kernel]] = isSigned || IsWeighted(kernel) ? value : Math.Max(value, 0);
        }
    }

    /// <summary>
    /// Adds the share of the inflow whose wait is too short for the clock, to values from <see cref="Read"/>.
    /// </summary>
    public void AddInstantExits(in StepFrame instant, double feed, Span<double> point)
    {
        foreach (KernelAtom atom in Table.Set.Atoms)
        {
            if (atom.Kernel >= FirstKernel && instant.SidesOf(atom.Age)[0] > atom.Age)
            {
                point[Slots[atom.Kernel - FirstKernel]] += atom.Mass * feed;
            }
        }
    }

    /// <summary>Adds the rate at which the present inflow and loss move each value other than the size.</summary>
    public void AddMotion(ReadOnlySpan<double> point, Span<double> motion)
    {
        for (int kernel = HoldsSize ? 1 : 0; kernel < Slots.Count && !IsOutputOnly && Table.Reaches(0, 0); kernel++)
        {
            double newest = Table.Coefficients(0, FirstKernel + kernel).Polynomial(-Lanes.One)[0];
            motion[Slots[kernel]] +=
                newest * point[FeedSlot] - (DiscountSlot < 0 ? 0 : point[DiscountSlot] * point[Slots[kernel]]);
        }
    }

    /// <summary>Writes a timed compartment's values, had its loss and its inflow always been steady.</summary>
    /// <returns>The mean stay. The values are per head.</returns>
    public double ReadSteady(ReadOnlySpan<double> point, Span<double> values)
    {
        double loss = DiscountSlot < 0 ? 0 : Math.Max(point[DiscountSlot], 0);
        double length = Math.Min(Table.Set.Reach(Unread), Decay.Reach(loss));
        Span<Lanes> totals = Buffers.Cleared(ref sums, Table.Set.Count);
        Span<PastPiece> steady = [new(Lanes.One, 0, length) { Decay = loss }];
        Convolution.AddSmooth(length > 0 ? steady : [], Table, new(0, 0, 0), Significance.Exact, 0, totals);
        foreach (KernelAtom atom in Table.Set.Atoms)
        {
            totals[atom.Kernel] += atom.Mass * Math.Exp(-loss * atom.Age);
        }

        // A wait of no length counts as a very short one.
        double stay = totals[0][0] + 1e-12 * Table.Set.Scale;
        for (int kernel = 0; kernel < Slots.Count; kernel++)
        {
            values[Slots[kernel]] = totals[FirstKernel + kernel][0] / stay;
        }

        return stay;
    }

    /// <summary>Scales the pieces so that they hold this many. False if they hold nobody.</summary>
    public bool TryNormalise(double now, double size)
    {
        Span<Lanes> held = [Lanes.Zero];
        Convolution.AddSmooth(Pieces.Items, Table, new(now, now, 0), Significance.Exact, 0, held);
        double factor = size / held[0].ToScalar();
        Scale(factor);
        return factor is > 0 and < double.PositiveInfinity;
    }

    /// <summary>Drops the oldest past for good, and leaves the next oldest out of the coming step.</summary>
    /// <param name="now">The last committed time.</param>
    /// <param name="point">The slots at that time.</param>
    /// <param name="negligible">The share of a value that the coming step may leave out.</param>
    public void Forget(double now, ReadOnlySpan<double> point, double negligible)
    {
        if (IsOutputOnly)
        {
            ForgetUnread(now);
            return;
        }

        // The most that past of unit mass or unit rate, and of survival 1, would add, as a share of the values.
        double perMass = HoldsSize ? 1 / Math.Abs(point[Slots[0]]) : 0, perRate = 0, perWeighted = 0;
        for (int kernel = HoldsSize ? 1 : 0; kernel < Slots.Count; kernel++)
        {
            ref double share = ref IsWeighted(kernel) ? ref perWeighted : ref perRate;
            share = Math.Max(share, 1 / Math.Abs(point[Slots[kernel]]));
        }

        // Where the wait has an end, the values can fall to nothing within a step. A weight may outgrow the survival.
        negligible = Table.Set.End < double.PositiveInfinity ? 0 : negligible;
        significance = negligible > 0 && perWeighted == 0
            ? new(perMass / negligible, perRate / negligible)
            : Significance.Exact;
        Span<PastPiece> pieces = Pieces.Items;
        CoverIfCrowded(now);
        // Without weights, the convolution finds for itself what it can leave out.
        double skippable = perWeighted > 0 ? Math.Max(negligible, Forgotten) : Forgotten;
        int dropped = skipped = 0;
        for (; skipped < pieces.Length - 1; skipped++)
        {
            ref PastPiece piece = ref pieces[skipped];
            double share = ShareOf(now - piece.End, piece.Peak * Math.Abs(piece.Weight), piece.Length);
            dropped += share <= Forgotten && dropped == skipped ? 1 : 0;
            if (share > skippable)
            {
                break;
            }
        }

        Pieces.DropOldest(dropped);
        skipped -= dropped;
        while (IsOldestCohortSpent(now, out double age)
            && ShareOf(age, Math.Abs(Cohorts.Items[0].Mass) / Table.Set.Scale, Table.Set.Scale) <= Forgotten)
        {
            Cohorts.DropOldest(1);
        }

        double ShareOf(double age, double rate, double length)
        {
            double survival = Table.SurvivalBound(age * (1 - 4 * StepFrame.Rounding));
            double weighted = perWeighted > 0 && survival > 0 ? Table.Envelope.Beyond(age) : 0;
            survival = perMass + perRate > 0 ? survival : 0;
            return rate * Math.Max(survival, weighted) <= Underflowed ? 0
                : (survival > 0 ? rate * survival * (length * perMass + perRate) : 0)
                    + (weighted > 0 ? rate * length * weighted * perWeighted : 0);
        }
    }

    /// <summary>Steps do not know the value of a delay that only outputs read, so survival alone decides.</summary>
    void ForgetUnread(double now)
    {
        while (Pieces.Count > 1 && now - Pieces.Items[0].End > unreadAge)
        {
            Pieces.DropOldest(1);
        }

        while (IsOldestCohortSpent(now, out double age) && age > unreadAge)
        {
            Cohorts.DropOldest(1);
        }
    }

    // Steps tabulate only as far as matters to them, which may be too short to show that the oldest past can go.
    void CoverIfCrowded(double now)
    {
        if (Pieces.Count > Crowd)
        {
            Table.Cover(now - Pieces.Items[0].End);
        }

        if (Cohorts.Count > Crowd)
        {
            Table.Cover(now - Cohorts.Items[0].Birth);
        }
    }

    /// <summary>Whether the oldest cohort is past the typical wait, and has no fixed wait still to end.</summary>
    bool IsOldestCohortSpent(double now, out double age)
    {
        age = Cohorts.Count > 0 ? now - Cohorts.Items[0].Birth : 0;
        return age > Table.Set.Scale && Cohorts.Items[0] is var cohort
            && (cohort.NextAtom == Table.Set.Atoms.Count || cohort.Mass == 0);
    }

    /// <summary>What the committed past gives at the nodes of a step, before any loss within it.</summary>
    void Inherit(in StepFrame step, Span<PastPiece> pieces, Significance counted, Span<Lanes> values)
    {
        values.Clear();
        Convolution.AddSmooth(pieces, Table, step, counted, FirstKernel, values);
        foreach (KernelAtom atom in Table.Set.Atoms)
        {
            values[atom.Kernel - FirstKernel] += Convolution.Lagged(pieces, step, atom.Age) * atom.Mass;
        }

        foreach (ref Cohort cohort in Cohorts.Items)
        {
            double least = counted.LeastSurvival(SteepestTail * Math.Abs(cohort.Mass) / Table.Set.Scale, Table.Set.Scale);
            Table.AddValues(cohort, step, least, FirstKernel, values);
        }

        for (int node = 0; node < (step.Length > 0 ? Block.Size : 1) && Before != 0; node++)
        {
            double age = step.Start - origin;
            values[0].At(node) += Before * Table.Set.Survival(age + step.SidesOf(age)[node]);
        }
    }

    /// <summary>Replaces the rate at which cohorts leave by its mean over the step, so that nobody is lost.</summary>
    void AverageCohortExits(in StepFrame step, Span<Lanes> values)
    {
        Span<Lanes> partial = Buffers.Cleared(ref sums, values.Length);
        int firstExit = HoldsSize ? 1 : 0, exits = Table.Set.Sojourns.Count + 1 - FirstKernel - firstExit;
        foreach (ref Cohort cohort in Cohorts.Items)
        {
            Table.AddValues(
                cohort with { Mass = -cohort.Mass }, step, 0, FirstKernel + firstExit, values.Slice(firstExit, exits));
            Span<PastPiece> spread = [new(Vector512.Create(cohort.Mass / step.Length), cohort.Birth, step.Length)];
            partial.Clear();
            Convolution.AddSmooth(spread, Table, new(step.Start, step.Start, 0), Significance.Exact, FirstKernel, partial);
            for (int kernel = firstExit; kernel < firstExit + exits; kernel++)
            {
                values[kernel] += partial[kernel].ToScalar();
            }
        }
    }
}
