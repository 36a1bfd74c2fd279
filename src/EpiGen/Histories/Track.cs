using System.Runtime.InteropServices;
using EpiGen.Kernels;

namespace EpiGen.Histories;

/// <summary>
/// One history through a run: the inflow b of a timed compartment, or the signal of a delay. Its values are
/// ∫ K(t − s) b(s) e^(M(s) − M(t)) ds for its kernels K, where M is the integral of the loss per head m.
/// </summary>
/// <remarks>
/// Within a step, m is split into a constant decay, which quadrature treats exactly however fast it is, and a
/// remainder with integral R, which is folded into the polynomial β = b e^R.
/// </remarks>
/// <param name="index">Its place among the run's histories.</param>
/// <param name="steep">The loss over a step up to which the polynomial alone follows e^R well within the tolerance.</param>
internal sealed partial class Track(int index, double steep)
{
    // For each kernel in use, a block of weights; then each one's inherited values.
    readonly Aligned<Lanes> terms = new();
    Lanes[] sums = [];
    Lanes folded, remainder;
    double decay;

    public int Index => index;

    public KernelTable Table { get; private set; } = null!;

    /// <summary>The timed compartment, or −1 for a delay.</summary>
    public int Compartment { get; private set; }

    public int FeedSlot { get; private set; }

    /// <summary>Where m is, or −1.</summary>
    public int DiscountSlot { get; private set; }

    /// <summary>The kernel that fills the first of <see cref="Slots"/>.</summary>
    public int FirstKernel { get; private set; }

    /// <summary>Where the values go, one for each kernel in use.</summary>
    public List<int> Slots { get; } = [];

    public Past<PastPiece> Pieces { get; } = new();

    public Past<Cohort> Cohorts { get; } = new();

    /// <summary>A delay's signal before the start.</summary>
    public double Before { get; set; }

    /// <summary>How fast the feed grew at the end of the last step; NaN where it was 0.</summary>
    public double FeedGrowth { get; private set; }

    /// <summary>Whether only outputs read it, so that a step need only record it.</summary>
    public bool IsOutputOnly { get; private set; }

    /// <summary>Whether the compartment's size comes from this history rather than from its rate of change.</summary>
    public bool HoldsSize => FirstKernel == 0;

    Span<Block> Weights => MemoryMarshal.Cast<Lanes, Block>(terms.Span[..(Block.Size * Slots.Count)]);

    Span<Lanes> Inherited => terms.Span[(Block.Size * Slots.Count)..];

    /// <summary>Whether one of <see cref="Slots"/> is a weighted history, rather than a size, an exit or a delay.</summary>
    public bool IsWeighted(int kernel) => FirstKernel + kernel > Table.Set.Sojourns.Count;

    /// <summary>Starts an empty history, once <see cref="Slots"/> are filled.</summary>
    public void Reset(KernelTable table, int compartment, int feedSlot, int discountSlot, int firstKernel,
        bool isOutputOnly, double start)
    {
        (Table, Compartment, FeedSlot, DiscountSlot, FirstKernel) =
            (table, compartment, feedSlot, discountSlot, firstKernel);
        (IsOutputOnly, Before, origin, remainder, decay) = (isOutputOnly, 0, start, Lanes.Zero, 0);
        (skipped, hasNegativeFeed, significance) = (0, false, Significance.Exact);
        (FeedGrowth, unreadAge) = (0, isOutputOnly ? table.Set.Reach(Unread) * (1 + 4 * StepFrame.Rounding) : 0);
        Pieces.Clear();
        Cohorts.Clear();
        Buffers.Grow(ref sums, Slots.Count);
        terms.Resize((Block.Size + 1) * Slots.Count);
    }

    /// <summary>Computes all that does not depend on what happens within the step.</summary>
    /// <param name="step">The step.</param>
    /// <param name="point">The slots at its start.</param>
    /// <param name="isUnresolved">Whether the step is too short to refine, so that cohorts must leave at their mean rate.</param>
    public void Prepare(in StepFrame step, ReadOnlySpan<double> point, bool isUnresolved)
    {
        if (IsOutputOnly)
        {
            return;
        }

        decay = DiscountSlot >= 0 && point[DiscountSlot] * step.Length > steep ? point[DiscountSlot] : 0;
        Span<Lanes> values = Inherited;
        Inherit(step, Pieces.Items[skipped..], significance, values);
        if (isUnresolved)
        {
            AverageCohortExits(step, values);
        }

        Lanes decayed = decay == 0 ? Lanes.One : Vector512.Exp(step.Offsets * -decay);
        for (int kernel = 0; kernel < values.Length; kernel++)
        {
            values[kernel] *= decayed;
            Weights[kernel] = Table.Weights.For(FirstKernel + kernel, step, decay);
        }
    }

    /// <summary>From the inflow and the loss at the nodes, to the values there.</summary>
    /// <remarks>The images of those two slots serve as scratch.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(double length, ReadOnlySpan<Lanes> values, Span<Lanes> image)
    {
        if (DiscountSlot >= 0)
        {
            UpdateDiscounted(length, values, image);
            return;
        }

        ref readonly Lanes feed = ref values[FeedSlot];
        folded = feed;
        if (!IsOutputOnly)
        {
            Apply(in feed, image);
        }
    }

    /// <summary>The derivatives of one value at the nodes, by the inflow and by the loss at the nodes.</summary>
    public void Linearize(int kernel, double length, Lanes value, out Block byFeed, out Block byDiscount)
    {
        Lanes kept = Vector512.Exp(-remainder);
        Block byRemainder = default;
        byFeed = default;
        for (int node = 0; node < Block.Size; node++)
        {
            byFeed[node] = Weights[kernel][node] * kept / kept[node];
            byRemainder[node] = (Weights[kernel][node] * kept * folded[node] - Block.Identity[node] * value) * length;
        }

        byDiscount = byRemainder.Times(in Radau.Integral);
    }

    /// <summary>Adds the step to the past, as far as θ.</summary>
    public void Commit(in StepFrame step, double theta, double end)
    {
        double kept = 1;
        if (DiscountSlot >= 0)
        {
            kept = Math.Exp(-(theta == 1 ? remainder[Radau.Last] : remainder.Dot(Radau.AnchoredBasis(theta))));
            Scale(kept * Math.Exp(-decay * theta * step.Length));
        }

        hasNegativeFeed |= IsClearlyNegative(folded);
        (double before, double last) = (folded.At(Radau.Last - 1), folded.At(Radau.Last));
        FeedGrowth = 2 * (last - before) / ((last + before) * (1 - Radau.Nodes[Radau.Last - 1]) * step.Length);
        Pieces.Add(new PastPiece(folded, end, step.Length, theta) { Weight = kept, Decay = decay });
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

    /// <summary>Adds individuals of age 0. False if they join a cohort of the same instant.</summary>
    public bool AddCohort(double time, double mass)
    {
        hasNegativeFeed |= mass < 0;
        if (Cohorts.Count > 0 && Cohorts.Items[^1] is { NextAtom: 0 } newest && newest.Birth == time)
        {
            Cohorts.Items[^1].Mass += mass;
            return false;
        }

        Cohorts.Add(new(time, mass));
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void UpdateDiscounted(double length, ReadOnlySpan<Lanes> values, Span<Lanes> image)
    {
        image[DiscountSlot] = (values[DiscountSlot] - decay) * length;
        remainder = Radau.Integral.Times(in image[DiscountSlot]);
        Lanes kept = Vector512.Exp(-remainder);
        folded = image[FeedSlot] = values[FeedSlot] / kept;
        Apply(in image[FeedSlot], image);
        foreach (int slot in Slots.Span())
        {
            image[slot] *= kept;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Apply(ref readonly Lanes feed, Span<Lanes> image)
    {
        ReadOnlySpan<int> slots = Slots.Span();
        ref Lanes weights = ref MemoryMarshal.GetReference(terms.Span);
        ref Lanes inherited = ref Unsafe.Add(ref weights, Block.Size * slots.Length);
        foreach (int slot in slots)
        {
            image[slot] = inherited + Unsafe.As<Lanes, Block>(ref weights).Times(in feed);
            weights = ref Unsafe.Add(ref weights, Block.Size);
            inherited = ref Unsafe.Add(ref inherited, 1);
        }
    }

    public static bool IsClearlyNegative(Lanes values) =>
        values.AnyNegative() && values.Smallest() < -1e-3 * values.Largest();
}
