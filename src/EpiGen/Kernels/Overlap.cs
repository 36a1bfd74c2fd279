namespace EpiGen.Kernels;

/// <summary>
/// Where a piece of the past meets a piece of a kernel, for each node of a step. Each is one Gauss rule, whose points
/// take the lanes in turn. The fields are in memory so that a node's can be broadcast.
/// </summary>
internal struct Overlap
{
    /// <summary>The blocks of scratch memory that it takes.</summary>
    public const int Blocks = 2;

    /// <summary>From a kernel at the Gauss points of a whole past piece, to its means times each power.</summary>
    static readonly Block WholeRule =
        Block.Of((power, point) => Gauss.Weights[point] * Math.Pow(1 - 2 * Gauss.Nodes[point], power));

    // Lengths of time back from the past piece's end, and both polynomials' variables: at the start, and their change.
    Lanes from, width, pastStart, pastChange, kernelStart, kernelChange;

    // A kernel at each node's Gauss points, times the width.
    Block samples;

    /// <summary>The polynomial of the past, for <see cref="Add"/>.</summary>
    public Lanes Powers;

    /// <summary>Sets the overlaps, and returns a bit for each node that has one.</summary>
    /// <param name="span">The length of the piece of the past.</param>
    /// <param name="counted">How much of it counts.</param>
    /// <param name="piece">The piece of the kernel.</param>
    /// <param name="youngest">The age of the past piece's end at each node.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Set(double span, double counted, in KernelPiece piece, Lanes youngest)
    {
        // Measured back from its own end, a short piece of the past keeps its length however old it is.
        Lanes intoPiece = youngest - piece.Start, back = from = Vector512.MaxNative(-intoPiece, Lanes.Zero);
        Lanes oldest = Vector512.MinNative(Vector512.Create(piece.End) - youngest, Vector512.Create(counted));
        Lanes length = width = oldest - back;
        pastStart = Lanes.One.AddProduct(back, -2 / span);
        pastChange = length * (-2 / span);
        kernelStart = (-Lanes.One).AddProduct(intoPiece + back, piece.ToZ);
        kernelChange = length * piece.ToZ;
        return (uint)Vector512.GreaterThan(length, Lanes.Zero).ExtractMostSignificantBits();
    }

    /// <summary>Adds each overlap with the past to its node's partial sums, in a block for each kernel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(uint nodes, double decay, Span<ChebyshevVector> kernels, ref Block sums)
    {
        if (decay == 0)
        {
            AddRules(nodes, in Gauss.Nodes, in Gauss.Weights, kernels, ref sums);
        }
        else
        {
            AddDecaying(nodes, decay, kernels, ref sums);
        }
    }

    /// <summary>Adds each overlap with each power to its node's row. A kernel has <c>size</c> rows.</summary>
    public void AddMoments(uint nodes, double span, Span<ChebyshevVector> fits, ref Lanes rows, nint size)
    {
        uint whole = (uint)Vector512.Equals(width, Vector512.Create(span)).ExtractMostSignificantBits() & nodes;
        for (int kernel = 0; kernel < fits.Length; kernel++)
        {
            // Apart, the loops have short chains of results that wait on each other, and fit the JIT's budget.
            Sample(nodes, ref fits[kernel]);
            AddWhole(whole, ref Unsafe.Add(ref rows, kernel * size));
            AddParts(nodes & ~whole, ref Unsafe.Add(ref rows, kernel * size));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void Sample(uint nodes, ref ChebyshevVector kernel)
    {
        for (; nodes != 0; nodes &= nodes - 1)
        {
            int node = (int)uint.TrailingZeroCount(nodes) & 7;
            Lanes z = Vector512.Create(kernelStart.At(node)).AddProduct(Gauss.Nodes, kernelChange.At(node));
            samples[node] = kernel.Polynomial(z) * width.At(node);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    readonly void AddWhole(uint nodes, ref Lanes rows)
    {
        for (; nodes != 0; nodes &= nodes - 1)
        {
            int node = (int)uint.TrailingZeroCount(nodes) & 7;
            Unsafe.Add(ref rows, node) += WholeRule.Times(in samples[node]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddParts(uint nodes, ref Lanes rows)
    {
        for (; nodes != 0; nodes &= nodes - 1)
        {
            int node = (int)uint.TrailingZeroCount(nodes) & 7;
            Lanes z = Vector512.Create(pastStart.At(node)).AddProduct(Gauss.Nodes, pastChange.At(node));
            Unsafe.Add(ref rows, node) += Block.Moments(samples[node] * Gauss.Weights, z);
        }
    }

    /// <summary>Splits each overlap into parts that one rule can follow.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddDecaying(uint nodes, double decay, Span<ChebyshevVector> kernels, ref Block sums)
    {
        for (; nodes != 0; nodes &= nodes - 1)
        {
            int node = (int)uint.TrailingZeroCount(nodes);
            double parts = Math.Ceiling(width.At(node) / Decay.Stride(decay));
            for (double part = 0; part < parts; part++)
            {
                Lanes points = (Gauss.Nodes + part) / parts;
                Lanes back = Vector512.Create(from.At(node)).AddProduct(points, width.At(node));
                Lanes kept = Vector512.Exp(back * -decay);
                AddRules(1u << node, points, Gauss.Weights * kept / parts, kernels, ref sums);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddRules(uint nodes, in Lanes points, in Lanes weights, Span<ChebyshevVector> fits, ref Block sums)
    {
        for (; nodes != 0; nodes &= nodes - 1)
        {
            int node = (int)uint.TrailingZeroCount(nodes);
            Lanes inPast = Vector512.Create(pastStart.At(node)).AddProduct(points, pastChange.At(node));
            Lanes rate = Powers.Polynomial(inPast) * (weights * width.At(node));
            Lanes z = Vector512.Create(kernelStart.At(node)).AddProduct(points, kernelChange.At(node));
            Lanes square = z * z, fourth = square * square, eighth = fourth * fourth;
            ref Lanes sum = ref sums[node & 7];
            foreach (ref ChebyshevVector kernel in fits)
            {
                sum = sum.AddProduct(kernel.Polynomial(z, square, eighth), rate);
                sum = ref Unsafe.Add(ref sum, Block.Size);
            }
        }
    }
}
