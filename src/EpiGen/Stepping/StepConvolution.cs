namespace EpiGen.Stepping;

/// <summary>A history's values at the nodes: what the past leaves, and a matrix times its feed b there.</summary>
/// <remarks>
/// A method with memory keeps one for each history. It prepares it, updates it as it iterates, and commits it.
/// Within a step, the loss per head m is split into a constant decay, which quadrature treats exactly however fast it
/// is, and a remainder with integral R, which is folded into the polynomial β = b e^R.
/// </remarks>
internal sealed unsafe class StepConvolution
{
    // For each kernel in use, what the past leaves; then their slots. Where there is a decay, their weights too.
    readonly Aligned<Lanes> terms = new();
    readonly Aligned<Block> decaying = new();

    // Else the weights are the table's, which all groups share. All this memory is pinned.
    Block* weights;
    Lanes* inherited;
    int* slots;
    int count;
    Lanes folded, remainder;
    double decay;

    public KeptHistory History { get; private set; } = null!;

    public int FeedSlot { get; private set; }

    public int DiscountSlot { get; private set; }

    /// <summary>How fast the feed grew at the end of the last step; NaN where it was 0.</summary>
    public double FeedGrowth { get; private set; }

    public void Reset(KeptHistory history)
    {
        (History, FeedSlot, DiscountSlot) = (history, history.FeedSlot, history.DiscountSlot);
        (remainder, FeedGrowth, count) = (Lanes.Zero, 0, history.Slots.Count);
        terms.Resize(count + count / Block.Size + 1);
        inherited = terms.First;
        slots = (int*)(inherited + count);
        history.Slots.CopyTo(new Span<int>(slots, count));
    }

    /// <summary>Computes all that does not depend on what happens within the step.</summary>
    /// <param name="frame">The step.</param>
    /// <param name="point">The slots at its start.</param>
    /// <param name="steep">The loss over a step from which on there is a decay.</param>
    /// <param name="isUnresolved">Whether it is too short to refine, so cohorts must leave at their mean rate.</param>
    public void Prepare(in StepFrame frame, ReadOnlySpan<double> point, double steep, bool isUnresolved)
    {
        decay = DiscountSlot >= 0 && point[DiscountSlot] * frame.Length > steep ? point[DiscountSlot] : 0;
        Span<Lanes> values = new(inherited, count);
        History.Inherit(frame, values);
        if (isUnresolved)
        {
            History.Past.AverageCohortExits(frame, values);
        }

        Span<Block> matrices = History.Table.Weights.For(History.Past.FirstKernel, frame, decay);
        if (decay != 0)
        {
            matrices.CopyTo(decaying.Resize(values.Length));
            matrices = decaying.Span;
            Decay(values, frame.Length);
        }

        weights = (Block*)Unsafe.AsPointer(ref matrices[0]);
    }

    /// <summary>From the feed and the loss at the nodes, to the values there.</summary>
    /// <remarks>The images of those two slots serve as scratch.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(double length, ReadOnlySpan<Lanes> values, Span<Lanes> image)
    {
        if (DiscountSlot >= 0)
        {
            UpdateDiscounted(length, values, image);
            return;
        }

        Apply(in Unsafe.Add(ref MemoryMarshal.GetReference(values), FeedSlot), image);
    }

    /// <summary>The derivatives of one value at the nodes, by the feed and by the loss at the nodes.</summary>
    public void Linearize(int place, double length, Lanes value, out Block byFeed, out Block byDiscount)
    {
        Lanes kept = Vector512.Exp(-remainder);
        Block byRemainder = default;
        byFeed = default;
        for (int node = 0; node < Block.Size; node++)
        {
            byFeed[node] = weights[place][node] * kept / kept[node];
            byRemainder[node] = (weights[place][node] * kept * folded[node] - Block.Identity[node] * value) * length;
        }

        byDiscount = byRemainder.Times(in Radau.Integral);
    }

    /// <summary>Adds the step to the past, as far as θ, given the values of the last <see cref="Update"/>.</summary>
    public void Commit(ReadOnlySpan<Lanes> values, double length, double theta, double end)
    {
        if (theta == 0)
        {
            return;
        }

        double kept = 1;
        ref readonly Lanes feed = ref DiscountSlot < 0 ? ref values[FeedSlot] : ref folded;
        if (DiscountSlot >= 0)
        {
            kept = Math.Exp(-(theta == 1 ? remainder[Radau.Last] : remainder.Dot(Radau.AnchoredBasis(theta))));
            History.Past.Scale(kept * Math.Exp(-decay * theta * length));
        }

        (double before, double last) = (feed[Radau.Last - 1], feed[Radau.Last]);
        FeedGrowth = 2 * (last - before) / ((last + before) * (1 - Radau.Nodes[Radau.Last - 1]) * length);
        History.Past.Add(feed, end, length, theta, kept, decay);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void UpdateDiscounted(double length, ReadOnlySpan<Lanes> values, Span<Lanes> image)
    {
        image[DiscountSlot] = (values[DiscountSlot] - decay) * length;
        remainder = Radau.Integral.Times(in image[DiscountSlot]);
        Lanes kept = Vector512.Exp(-remainder);
        folded = image[FeedSlot] = values[FeedSlot] / kept;
        Apply(in image[FeedSlot], image);
        foreach (int slot in History.Slots.Span())
        {
            image[slot] *= kept;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void Decay(Span<Lanes> values, double length)
    {
        Lanes kept = Vector512.Exp(Radau.Nodes * length * -decay);
        foreach (ref Lanes value in values)
        {
            value *= kept;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Apply(ref readonly Lanes feed, Span<Lanes> image)
    {
        Block* matrix = weights;
        Lanes* past = inherited;
        for (int* slot = slots, end = slot + count; slot < end; slot++)
        {
            Unsafe.Add(ref MemoryMarshal.GetReference(image), *slot) = *past++ + matrix++->Times(in feed);
        }
    }
}
