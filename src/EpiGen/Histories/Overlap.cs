namespace EpiGen.Histories;

/// <summary>
/// Where a piece of the past meets a piece of a kernel, for each node of a step. Each is one Gauss rule, whose points
/// take the lanes in turn. The fields are in memory so that a node's can be broadcast.
/// </summary>
internal struct Overlap
{
    // Lengths of time back from the past piece's end, and both polynomials' variables: at the start, and their change.
    Lanes from, width, weight, pastStart, pastChange, kernelStart, kernelChange;

    /// <summary>Sets the overlaps, and returns a bit for each node that has one.</summary>
    /// <param name="past">The piece of the past.</param>
    /// <param name="length">How much of it counts.</param>
    /// <param name="piece">The piece of the kernel.</param>
    /// <param name="youngest">The age of the past piece's end at each node.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Set(in PastPiece past, double length, in KernelPiece piece, Lanes youngest)
    {
        // Measured back from its own end, a short piece of the past keeps its length however old it is.
        Lanes intoPiece = youngest - piece.Start, back = from = Vector512.MaxNative(-intoPiece, Lanes.Zero);
        Lanes oldest = Vector512.MinNative(Vector512.Create(piece.End) - youngest, Vector512.Create(length));
        Lanes span = width = oldest - back;
        weight = span * past.Weight;
        pastStart = Vector512.Create(past.ZAtEnd).AddProduct(back, -past.ToZ);
        pastChange = span * -past.ToZ;
        kernelStart = (-Lanes.One).AddProduct(intoPiece + back, piece.ToZ);
        kernelChange = span * piece.ToZ;
        return (uint)Vector512.GreaterThan(span, Lanes.Zero).ExtractMostSignificantBits();
    }

    /// <summary>Adds each overlap to its node's partial sums, in a block for each kernel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(uint nodes, ref PastPiece past, Span<ChebyshevVector> kernels, ref Block sums)
    {
        if (past.Decay == 0)
        {
            AddRules(nodes, in Gauss.Nodes, in Gauss.Weights, ref past, kernels, ref sums);
        }
        else
        {
            AddDecaying(nodes, ref past, kernels, ref sums);
        }
    }

    /// <summary>Splits each overlap into parts that one rule can follow.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddDecaying(uint nodes, ref PastPiece past, Span<ChebyshevVector> kernels, ref Block sums)
    {
        for (; nodes != 0; nodes &= nodes - 1)
        {
            int node = (int)uint.TrailingZeroCount(nodes);
            double parts = Math.Ceiling(width.At(node) / Decay.Stride(past.Decay));
            for (double part = 0; part < parts; part++)
            {
                Lanes points = (Gauss.Nodes + part) / parts;
                Lanes back = Vector512.Create(from.At(node)).AddProduct(points, width.At(node));
                Lanes kept = Vector512.Exp(back * -past.Decay);
                AddRules(1u << node, points, Gauss.Weights * kept / parts, ref past, kernels, ref sums);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddRules(
        uint nodes, in Lanes points, in Lanes weights, ref PastPiece past, Span<ChebyshevVector> fits, ref Block sums)
    {
        for (; nodes != 0; nodes &= nodes - 1)
        {
            int node = (int)uint.TrailingZeroCount(nodes);
            Lanes inPast = Vector512.Create(pastStart.At(node)).AddProduct(points, pastChange.At(node));
            Lanes rate = past.Powers.Polynomial(inPast) * (weights * weight.At(node));
            Lanes z = Vector512.Create(kernelStart.At(node)).AddProduct(points, kernelChange.At(node));
            Lanes square = z * z, fourth = square * square, eighth = fourth * fourth;
            ref Lanes sum = ref sums[node & 7];
            foreach (ref ChebyshevVector kernel in fits)
            {
                Lanes value = kernel.Low.Polynomial(z, square).AddProduct(kernel.High.Polynomial(z, square), eighth);
                sum = sum.AddProduct(value, rate);
                sum = ref Unsafe.Add(ref sum, Block.Size);
            }
        }
    }
}
