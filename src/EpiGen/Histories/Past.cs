namespace EpiGen.Histories;

/// <summary>All that has entered one history up to the committed time, and still matters.</summary>
internal sealed class Past
{
    /// <summary>A survival under this is as good as 0, where there is no value to compare with.</summary>
    public const double Unread = 1e-30;

    /// <summary>Past is dropped once it adds under the first as a share of each value, or the second in all.</summary>
    const double Forgotten = 1e-24, Underflowed = 1e-300;

    /// <summary>With more entries than this, it pays to tabulate on, to show that old ones can merge or go.</summary>
    const int Crowd = 48;

    /// <summary>Looking for what can go or be merged costs more than a few steps lose by keeping it.</summary>
    const int FirstTidy = 32, TidyEvery = 8;

    /// <summary>The pieces that give an instant its scale: a part of a step, and the step before.</summary>
    const int Newest = 2;

    /// <summary>A bound on a tail's hazard, in units of the typical wait.</summary>
    const double SteepestTail = 1000;

    /// <summary>An age is taken as this share of itself, so that its rounding drops nothing early.</summary>
    const double SafeAge = 1 - 4 * StepFrame.ClockRounding;

    Lanes[] sums = [];
    Significance significance;
    int skipped, untilTidy;

    public KernelTable Table { get; private set; } = null!;

    /// <summary>The table's first kernel that is in use.</summary>
    public int FirstKernel { get; private set; }

    public PastQueue<PastPiece> Pieces { get; } = new();

    public PastQueue<Cohort> Cohorts { get; } = new();

    /// <summary>Whether anything negative has entered. Until then, a negative value can only be error.</summary>
    public bool IsSigned { get; private set; }

    /// <summary>The share of its one value that a reading at an instant may leave out.</summary>
    public double LeftOutOfInstant { get; set; }

    public void Reset(KernelTable table, int firstKernel)
    {
        (Table, FirstKernel, IsSigned, skipped, significance) = (table, firstKernel, false, 0, Significance.Exact);
        (untilTidy, LeftOutOfInstant) = (FirstTidy, 0);
        Pieces.Clear();
        Cohorts.Clear();
    }

    /// <summary>Adds the first share of a stretch of time that has these values at its nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Lanes values, double end, double length, double share, double weight = 1, double decay = 0)
    {
        IsSigned |= values.IsClearlyNegative();
        ref PastPiece piece = ref Pieces.Add();
        piece.Set(values, end, length, share);
        (piece.Weight, piece.Decay) = (weight, decay);
    }

    /// <summary>Adds individuals of age 0. False if they join a cohort of the same instant.</summary>
    public bool AddCohort(double time, double mass)
    {
        IsSigned |= mass < 0;
        if (Cohorts.Count > 0 && Cohorts.Items[^1] is { NextAtom: 0 } newest && newest.Birth == time)
        {
            Cohorts.Items[^1].Mass += mass;
            return false;
        }

        Cohorts.Add(new(time, mass));
        return true;
    }

    /// <summary>Keeps the same share of every age.</summary>
    public void Scale(double factor)
    {
        foreach (ref PastPiece piece in Pieces.Items)
        {
            piece.Weight *= factor;
        }

        foreach (ref Cohort cohort in Cohorts.Items)
        {
            cohort.Mass *= factor;
        }
    }

    /// <summary>Writes each kernel's convolution at the nodes of a step, before any loss within it.</summary>
    /// <remarks>A step leaves out what <see cref="Forget"/> found negligible; an instant, its own share.</remarks>
    public void Convolve(in StepFrame step, Span<Lanes> values)
    {
        Span<PastPiece> pieces = step.Length > 0 ? Pieces.Items[skipped..] : Pieces.Items;
        Significance counted = step.Length > 0 ? significance : Significance.Exact;
        foreach (ref Lanes value in values)
        {
            value = Lanes.Zero;
        }

        if (LeftOutOfInstant > 0 && !IsSigned && pieces.Length > Newest)
        {
            // The value is not known beforehand, but is no less than what the newest pieces add.
            Convolution.Add(pieces[^Newest..], Table, step, counted, values);
            double perRate = 1 / (LeftOutOfInstant * Math.Abs(values[0].ToScalar()));
            Convolution.Add(pieces[..^Newest], Table, step, new(0, perRate), values);
        }
        else
        {
            Convolution.Add(pieces, Table, step, counted, values);
        }

        foreach (ref readonly KernelAtom atom in Table.Set.Atoms.Span())
        {
            values[atom.Kernel - FirstKernel] += PointConvolution.Lagged(pieces, step, atom.Age) * atom.Mass;
        }

        double scale = Table.Set.Scale;
        foreach (ref Cohort cohort in Cohorts.Items)
        {
            double least = 1 / counted.Of(SteepestTail * Math.Abs(cohort.Mass) / scale, scale);
            PointConvolution.AddCohort(cohort, Table, step, least, FirstKernel, values);
        }
    }

    /// <summary>Replaces the rate at which cohorts leave by its mean over the step, so that nobody is lost.</summary>
    public void AverageCohortExits(in StepFrame step, Span<Lanes> values)
    {
        Span<Lanes> means = Buffers.Cleared(ref sums, values.Length);
        int first = Math.Max(FirstKernel, 1), from = first - FirstKernel, to = Table.Set.FirstWeighted - FirstKernel;
        foreach (ref Cohort cohort in Cohorts.Items)
        {
            PointConvolution.AddCohort(cohort with { Mass = -cohort.Mass }, Table, step, 0, first, values[from..to]);
            Span<PastPiece> spread = [new(Vector512.Create(cohort.Mass / step.Length), cohort.Birth, step.Length)];
            means.Clear();
            Convolution.Add(spread, Table, step.Start, means);
            for (int kernel = from; kernel < to; kernel++)
            {
                values[kernel] += means[kernel].ToScalar();
            }
        }
    }

    /// <summary>Drops the oldest past for good, and leaves the next oldest out of the coming step.</summary>
    /// <param name="now">The last committed time.</param>
    /// <param name="per">The most that a unit mass or rate adds if all survive, as a share of the values.</param>
    /// <param name="perWeighted">The same for a unit mass at a weight of 1.</param>
    /// <param name="negligible">The share of a value that the coming step may leave out.</param>
    public void Forget(double now, Significance per, double perWeighted, double negligible)
    {
        // Where the wait has an end, the values can fall to nothing within a step. A weight may outgrow the survival.
        negligible = Table.Set.End < double.PositiveInfinity ? 0 : negligible;
        significance = negligible > 0 && perWeighted == 0
            ? new(per.PerMass / negligible, per.PerRate / negligible)
            : Significance.Exact;

        // Without weights, the convolution finds for itself what it can leave out.
        if (Table.Set.Weights.Count == 0 && !IsTidyDue())
        {
            return;
        }

        MergeIfCrowded(now);
        Cover(now);
        double skippable = perWeighted > 0 ? Math.Max(negligible, Forgotten) : Forgotten;
        Span<PastPiece> pieces = Pieces.Items;
        int dropped = skipped = 0;
        for (; skipped < pieces.Length - 1; skipped++)
        {
            ref PastPiece piece = ref pieces[skipped];
            double share = ShareOf(now - piece.End, piece.Largest, piece.Length);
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
            double survival = Table.SurvivalBound(age * SafeAge);
            double weighted = perWeighted > 0 && survival > 0 ? Table.Envelope.Beyond(age) : 0;
            survival = per.PerMass + per.PerRate > 0 ? survival : 0;
            return rate * Math.Max(survival, weighted) <= Underflowed ? 0
                : (survival > 0 ? rate * survival * (length * per.PerMass + per.PerRate) : 0)
                    + (weighted > 0 ? rate * length * weighted * perWeighted : 0);
        }
    }

    public void ForgetOlderThan(double now, double oldest)
    {
        if (!IsTidyDue())
        {
            return;
        }

        MergeIfCrowded(now);
        while (Pieces.Count > 1 && (now - Pieces.Items[0].End) * SafeAge > oldest)
        {
            Pieces.DropOldest(1);
        }

        while (IsOldestCohortSpent(now, out double age) && age * SafeAge > oldest)
        {
            Cohorts.DropOldest(1);
        }
    }

    bool IsTidyDue() => (untilTidy = untilTidy > 0 ? untilTidy - 1 : TidyEvery - 1) == 0;

    void MergeIfCrowded(double now)
    {
        if (Pieces.Count > Crowd)
        {
            PastMerger.Merge(Pieces, Table, now);
        }
    }

    /// <summary>
    /// Tabulates to the oldest entry, lest what is dropped depend on how far an earlier run took the table. One with
    /// weights serves no other run, and they may be undefined at ages that no longer matter.
    /// </summary>
    void Cover(double now)
    {
        int few = Table.Set.Weights.Count > 0 ? Crowd : 0;
        if (Pieces.Count > few)
        {
            Table.Cover(now - Pieces.Items[0].End);
        }

        if (Cohorts.Count > few)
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
}
