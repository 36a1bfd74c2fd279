using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EpiGen.Numerics;

namespace EpiGen.Memory;

/// <summary>
/// The current step's own part of a convolution: the matrix from the inflow at the nodes to
/// ∫ K(a) e^(−decay · a) inflow(t − a) da at each node, over the ages that lie within the step. It is exact however
/// much shorter than the step the kernel is.
/// </summary>
internal sealed class StepWeights
{
    /// <summary>Within this ratio of the step to a typical wait, no power of it overflows.</summary>
    const double WidestRatio = 1e20;

    /// <summary>Steps that were meant to be equal differ by the rounding of the clock.</summary>
    const double SameLength = 1e-14;

    // For each basis polynomial, its coefficients at θ = node − u by powers of u = age / step, with a node in each lane.
    static readonly Aligned<Block> BasisByAge = new([.. Enumerable.Range(0, Block.Size).Select(basis =>
        Block.Of((node, power) => Radau.Expand(basis, -Radau.Nodes[node], -1)[power]))]);

    (double Step, double Decay)[] keys = [];
    Block[] matrices = [];

    // For each piece of the table and each kernel, the partial sums of the moments up to the piece's start.
    Block[] before = [];
    int kernelCount, piecesSummed;

    public void Reset(int kernels)
    {
        Buffers.Cleared(ref keys, kernels);
        Buffers.Grow(ref matrices, kernels);
        Buffers.Cleared(ref before, kernels);
        (kernelCount, piecesSummed) = (kernels, 0);
    }

    public ref readonly Block For(KernelTable table, int kernel, in StepFrame step, double decay)
    {
        // Which side of a node an atom falls on depends on the time as well as on the length.
        if (keys[kernel].Decay != decay || Math.Abs(keys[kernel].Step - step.Length) > SameLength * step.Length
            || table.Set.Atoms.Count > 0)
        {
            keys[kernel] = (step.Length, decay);
            Compute(table, kernel, step, decay, ref matrices[kernel]);
        }

        return ref matrices[kernel];
    }

    void Compute(KernelTable table, int kernel, in StepFrame step, double decay, ref Block matrix)
    {
        table.Cover(step.Length);

        // For each power, the partial sums of its moment up to each node.
        Span<Block> moments = table.Scratch.Resize(Block.Size);
        double unit = step.Length;
        if (decay == 0 && !table.Pieces.IsEmpty && step.Length / table.Set.Scale is > 1 / WidestRatio and < WidestRatio)
        {
            AccumulateFromPieces(table, kernel, step, moments);
            unit = table.Set.Scale;
        }
        else
        {
            Accumulate(table, kernel, step, decay, moments);
        }

        Combine(moments, unit / step.Length, ref matrix);
        foreach (KernelAtom atom in table.Set.Atoms)
        {
            Lanes sides = step.SidesOf(atom.Age);
            for (int node = Radau.Last; node >= 0 && atom.Kernel == kernel && sides[node] > atom.Age; node--)
            {
                Lanes row = Radau.Basis(
                    (step.Offsets[node] - atom.Age) / step.Length) * (atom.Mass * Math.Exp(-decay * atom.Age));
                for (int basis = 0; basis < Block.Size; basis++)
                {
                    matrix[basis].At(node) += row[basis];
                }
            }
        }
    }

    /// <summary>From moments whose unit of age is <paramref name="ratio"/> steps, to the matrix.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    static void Combine(Span<Block> moments, double ratio, ref Block matrix)
    {
        double scale = 1;
        foreach (ref Block moment in moments)
        {
            moment[0] = moment.ColumnSums() * scale;
            scale *= ratio;
        }

        Lanes m0 = moments[0][0], m1 = moments[1][0], m2 = moments[2][0], m3 = moments[3][0];
        Lanes m4 = moments[4][0], m5 = moments[5][0], m6 = moments[6][0], m7 = moments[7][0], missing = m0;
        ref Block rough = ref moments[0];
        Span<Block> bases = BasisByAge.Span;
        for (int basis = 0; basis < Block.Size; basis++)
        {
            ref Block by = ref bases[basis];
            missing -= rough[basis] = (by[0] * m0).Plus(m1, by[1]).Plus(m2, by[2]).Plus(m3, by[3])
                + (by[4] * m4).Plus(m5, by[5]).Plus(m6, by[6]).Plus(m7, by[7]);
        }

        // Making the row sums exact keeps the rounding of the moments in proportion to the inflow's variation.
        for (int basis = 0; basis < Block.Size; basis++)
        {
            matrix[basis] = rough[basis].Plus(Block.Identity[basis], missing);
        }
    }

    /// <summary>The moments ∫ K(a) e^(−decay · a) (a / step)^p da from 0 to each node, in one walk along the kernel.</summary>
    static void Accumulate(KernelTable table, int kernel, in StepFrame step, double decay, Span<Block> moments)
    {
        ReadOnlySpan<KernelPiece> pieces = table.Pieces;
        double stride = Decay.Stride(decay), reach = Decay.Reach(decay), age = 0;
        Block sums = default;
        for (int node = 0, index = 0; node < Block.Size; node++)
        {
            double end = double.MinNative(step.Offsets[node], reach);
            while (age < end && index < pieces.Length)
            {
                double next = double.MinNative(double.MinNative(end, pieces[index].End), age + stride);
                Lanes kept = Vector512.Exp((Gauss.Nodes * (next - age)).Plus(age) * -decay);
                AddRule(pieces[index], ref table.Coefficients(index, kernel), age, next, kept, 1 / step.Length, in sums, ref sums[0], 1);
                index += next == pieces[index].End ? 1 : 0;
                age = next;
            }

            for (int power = 0; power < Block.Size; power++)
            {
                moments[power][node] = sums[power];
            }
        }
    }

    /// <summary>The same without decay, in units of the typical wait. Whole pieces are summed once for all steps.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    void AccumulateFromPieces(KernelTable table, int kernel, in StepFrame step, Span<Block> moments)
    {
        ReadOnlySpan<KernelPiece> pieces = table.Pieces;
        while (piecesSummed < pieces.Length - 1 && pieces[piecesSummed].End < step.Length)
        {
            SumPiece(table);
        }

        double perUnit = 1 / table.Set.Scale;
        for (int node = 0, index = 0; node < Block.Size; node++)
        {
            double end = Radau.Nodes[node] * step.Length;
            while (pieces[index].End < end && index < pieces.Length - 1)
            {
                index++;
            }

            ref readonly KernelPiece piece = ref pieces[index];
            AddRule(piece, ref table.Coefficients(index, kernel), piece.Start, double.MinNative(end, piece.End), Lanes.One, perUnit,
                in before[index * kernelCount + kernel], ref moments[0][node], Block.Size);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void SumPiece(KernelTable table)
    {
        Buffers.Grow(ref before, (piecesSummed + 2) * kernelCount);
        ref readonly KernelPiece piece = ref table.Pieces[piecesSummed];
        for (int kernel = 0, place = piecesSummed * kernelCount; kernel < kernelCount; kernel++, place++)
        {
            AddRule(piece, ref table.Coefficients(piecesSummed, kernel), piece.Start, piece.End, Lanes.One, 1 / table.Set.Scale,
                in before[place], ref before[place + kernelCount][0], 1);
        }

        piecesSummed++;
    }

    /// <summary>Adds one Gauss rule to each of eight moments, and writes them <paramref name="spacing"/> vectors apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void AddRule(in KernelPiece piece, ref Sixteen kernel, double from, double to, Lanes factor, double perUnit,
        in Block sums, ref Lanes result, nint spacing)
    {
        Lanes offsets = Gauss.Nodes * (to - from), z = (-Lanes.One).Plus(offsets.Plus(from - piece.Start), piece.ToZ);
        Lanes term = kernel.Polynomial(z) * (Gauss.Weights * factor * (to - from));
        Lanes u = offsets.Plus(from) * perUnit, u2 = u * u, u3 = u2 * u, high = term * (u2 * u2);
        result = sums[0] + term;
        Unsafe.Add(ref result, spacing) = sums[1].Plus(term, u);
        Unsafe.Add(ref result, 2 * spacing) = sums[2].Plus(term, u2);
        Unsafe.Add(ref result, 3 * spacing) = sums[3].Plus(term, u3);
        Unsafe.Add(ref result, 4 * spacing) = sums[4] + high;
        Unsafe.Add(ref result, 5 * spacing) = sums[5].Plus(high, u);
        Unsafe.Add(ref result, 6 * spacing) = sums[6].Plus(high, u2);
        Unsafe.Add(ref result, 7 * spacing) = sums[7].Plus(high, u3);
    }
}

/// <summary>How quadrature copes with a factor e^(−decay · u) that is too steep for a polynomial.</summary>
internal static class Decay
{
    /// <summary>The length that one Gauss rule can take.</summary>
    public static double Stride(double decay) => decay == 0 ? double.PositiveInfinity : 3 / Math.Abs(decay);

    /// <summary>Where the factor has fallen to 1e-100.</summary>
    public static double Reach(double decay) => decay > 0 ? 230 / decay : double.PositiveInfinity;
}
