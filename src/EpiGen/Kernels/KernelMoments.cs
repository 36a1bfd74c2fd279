namespace EpiGen.Kernels;

/// <summary>
/// The moments ∫ K(a) e^(−decay · a) (a / unit)^p da of a table's kernels, from age 0 to each node of a step.
/// </summary>
internal sealed class KernelMoments(KernelTable table)
{
    /// <summary>Within this ratio of the step to a typical wait, no power of it overflows.</summary>
    const double WidestRatio = 1e20;

    // For each piece and each kernel, the partial sums of the moments up to the piece's start.
    Block[] before = [];
    int kernelCount, piecesSummed;

    public void Reset()
    {
        (kernelCount, piecesSummed) = (table.Set.Count, 0);
        Buffers.Cleared(ref before, kernelCount);
    }

    /// <summary>Writes, for each power p below 8 and each node, eight partial sums. Returns the unit.</summary>
    public double Compute(int kernel, double length, double decay, Span<Block> moments)
    {
        table.Cover(length);
        if (decay == 0 && !table.Pieces.IsEmpty && length / table.Set.Scale is > 1 / WidestRatio and < WidestRatio)
        {
            AddToWholePieces(kernel, length, moments);
            return table.Set.Scale;
        }

        Walk(kernel, length, decay, moments);
        return length;
    }

    /// <summary>Without decay, whole pieces are summed once for all steps, and a node needs one rule more.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddToWholePieces(int kernel, double length, Span<Block> moments)
    {
        ReadOnlySpan<KernelPiece> pieces = table.Pieces;
        while (piecesSummed < pieces.Length - 1 && pieces[piecesSummed].End < length)
        {
            SumPiece();
        }

        double perUnit = 1 / table.Set.Scale;
        for (int node = 0, index = 0; node < Block.Size; node++)
        {
            double end = Radau.Nodes[node] * length;
            while (pieces[index].End < end && index < pieces.Length - 1)
            {
                index++;
            }

            ref readonly KernelPiece piece = ref pieces[index];
            Rule rule = new(
                piece, ref table.Coefficients(index, kernel), piece.Start, double.MinNative(end, piece.End));
            rule.Add(perUnit, in before[index * kernelCount + kernel], ref moments[0][node], Block.Size);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void SumPiece()
    {
        Buffers.Grow(ref before, (piecesSummed + 2) * kernelCount);
        ref readonly KernelPiece piece = ref table.Pieces[piecesSummed];
        for (int kernel = 0, place = piecesSummed * kernelCount; kernel < kernelCount; kernel++, place++)
        {
            Rule rule = new(piece, ref table.Coefficients(piecesSummed, kernel), piece.Start, piece.End);
            rule.Add(1 / table.Set.Scale, in before[place], ref before[place + kernelCount][0], 1);
        }

        piecesSummed++;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void Walk(int kernel, double length, double decay, Span<Block> moments)
    {
        ReadOnlySpan<KernelPiece> pieces = table.Pieces;
        double stride = Decay.Stride(decay), reach = Decay.Reach(decay), age = 0;
        Block sums = default;
        for (int node = 0, index = 0; node < Block.Size; node++)
        {
            double end = double.MinNative(Radau.Nodes[node] * length, reach);
            while (age < end && index < pieces.Length)
            {
                double next = double.MinNative(double.MinNative(end, pieces[index].End), age + stride);
                Rule rule = new(pieces[index], ref table.Coefficients(index, kernel), age, next);
                rule.Terms *= Vector512.Exp(rule.Ages * -decay);
                rule.Add(1 / length, in sums, ref sums[0], 1);
                index += next == pieces[index].End ? 1 : 0;
                age = next;
            }

            for (int power = 0; power < Block.Size; power++)
            {
                moments[power][node] = sums[power];
            }
        }
    }

    /// <summary>One Gauss rule for a kernel, within one of its pieces.</summary>
    struct Rule
    {
        public Lanes Ages, Terms;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Rule(in KernelPiece piece, ref ChebyshevVector kernel, double from, double to)
        {
            Lanes offsets = Gauss.Nodes * (to - from);
            Ages = offsets + from;
            Terms = kernel.Polynomial((-Lanes.One).AddProduct(offsets + (from - piece.Start), piece.ToZ))
                * (Gauss.Weights * (to - from));
        }

        /// <summary>Adds it to eight moments, and writes them <paramref name="spacing"/> vectors apart.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Add(double perUnit, in Block sums, ref Lanes result, nint spacing)
        {
            Lanes u = Ages * perUnit, u2 = u * u, u3 = u2 * u, high = Terms * (u2 * u2);
            result = sums[0] + Terms;
            Unsafe.Add(ref result, spacing) = sums[1].AddProduct(Terms, u);
            Unsafe.Add(ref result, 2 * spacing) = sums[2].AddProduct(Terms, u2);
            Unsafe.Add(ref result, 3 * spacing) = sums[3].AddProduct(Terms, u3);
            Unsafe.Add(ref result, 4 * spacing) = sums[4] + high;
            Unsafe.Add(ref result, 5 * spacing) = sums[5].AddProduct(high, u);
            Unsafe.Add(ref result, 6 * spacing) = sums[6].AddProduct(high, u2);
            Unsafe.Add(ref result, 7 * spacing) = sums[7].AddProduct(high, u3);
        }
    }
}
