namespace EpiGen.Stepping;

/// <summary>A history's values at the nodes: what the past leaves, and a matrix times its feed b there.</summary>
/// <remarks>
/// A method with memory keeps one for each history. It prepares it, updates it as it iterates, and commits it.
/// Within a step, the loss per head m is split into a constant decay, which quadrature treats exactly however fast it
/// is, and a remainder with integral R, which is folded into the polynomial β = b e^R.
/// </remarks>
internal sealed class StepConvolution
{
    // For each kernel in use, a block of weights; then each one's inherited values.
    readonly Aligned<Lanes> terms = new();
    List<int> slots = [];
    Lanes folded, remainder;
    double decay;

    public KeptHistory History { get; private set; } = null!;

    public int FeedSlot { get; private set; }

    public int DiscountSlot { get; private set; }

    /// <summary>How fast the feed grew at the end of the last step; NaN where it was 0.</summary>
    public double FeedGrowth { get; private set; }

    Span<Block> Weights => MemoryMarshal.Cast<Lanes, Block>(terms.Span[..(Block.Size * slots.Count)]);

    public void Reset(KeptHistory history)
    {
        (History, slots, FeedSlot, DiscountSlot) = (history, history.Slots, history.FeedSlot, history.DiscountSlot);
        (remainder, FeedGrowth) = (Lanes.Zero, 0);
        terms.Resize((Block.Size + 1) * slots.Count);
    }

    /// <summary>Computes all that does not depend on what happens within the step.</summary>
    /// <param name="frame">The step.</param>
    /// <param name="point">The slots at its start.</param>
    /// <param name="steep">The loss over a step from which on there is a decay.</param>
    /// <param name="isUnresolved">Whether it is too short to refine, so cohorts must leave at their mean rate.</param>
    public void Prepare(in StepFrame frame, ReadOnlySpan<double> point, double steep, bool isUnresolved)
    {
        decay = DiscountSlot >= 0 && point[DiscountSlot] * frame.Length > steep ? point[DiscountSlot] : 0;
        Span<Lanes> values = terms.Span[(Block.Size * slots.Count)..];
        History.Inherit(frame, values);
        if (isUnresolved)
        {
            History.Past.AverageCohortExits(frame, values);
        }

        Lanes decayed = decay == 0 ? Lanes.One : Vector512.Exp(frame.Offsets * -decay);
        for (int place = 0; place < values.Length; place++)
        {
            values[place] *= decayed;
            Weights[place] = History.Table.Weights.For(History.Past.FirstKernel + place, frame, decay);
        }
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

        folded = values[FeedSlot];
        Apply(in values[FeedSlot], image);
    }

    /// <summary>The derivatives of one value at the nodes, by the feed and by the loss at the nodes.</summary>
    public void Linearize(int place, double length, Lanes value, out Block byFeed, out Block byDiscount)
    {
        Lanes kept = Vector512.Exp(-remainder);
        Block byRemainder = default;
        byFeed = default;
        for (int node = 0; node < Block.Size; node++)
        {
            byFeed[node] = Weights[place][node] * kept / kept[node];
            byRemainder[node] = (Weights[place][node] * kept * folded[node] - Block.Identity[node] * value) * length;
        }

        byDiscount = byRemainder.Times(in Radau.Integral);
    }

    /// <summary>Adds the step to the past, as far as θ, with the feed of the last <see cref="Update"/>.</summary>
    public void Commit(double length, double theta, double end)
    {
        if (theta == 0)
        {
            return;
        }

        double kept = 1;
        if (DiscountSlot >= 0)
        {
            kept = Math.Exp(-(theta == 1 ? remainder[Radau.Last] : remainder.Dot(Radau.AnchoredBasis(theta))));
            History.Past.Scale(kept * Math.Exp(-decay * theta * length));
        }

        (double before, double last) = (folded.At(Radau.Last - 1), folded.At(Radau.Last));
        FeedGrowth = 2 * (last - before) / ((last + before) * (1 - Radau.Nodes[Radau.Last - 1]) * length);
        History.Past.Add(new(folded, end, length, theta) { Weight = kept, Decay = decay }, folded);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void UpdateDiscounted(double length, ReadOnlySpan<Lanes> values, Span<Lanes> image)
    {
        image[DiscountSlot] = (values[DiscountSlot] - decay) * length;
        remainder = Radau.Integral.Times(in image[DiscountSlot]);
        Lanes kept = Vector512.Exp(-remainder);
        folded = image[FeedSlot] = values[FeedSlot] / kept;
        Apply(in image[FeedSlot], image);
        foreach (int slot in slots.Span())
        {
            image[slot] *= kept;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Apply(ref readonly Lanes feed, Span<Lanes> image)
    {
        ref Lanes weights = ref MemoryMarshal.GetReference(terms.Span);
        ref Lanes inherited = ref Unsafe.Add(ref weights, Block.Size * slots.Count);
        foreach (int slot in slots.Span())
        {
            image[slot] = inherited + Unsafe.As<Lanes, Block>(ref weights).Times(in feed);
            weights = ref Unsafe.Add(ref weights, Block.Size);
            inherited = ref Unsafe.Add(ref inherited, 1);
        }
    }
}
