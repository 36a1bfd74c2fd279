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
    // For each basis polynomial, its coefficients at θ = node − u by powers of u = age / step, with a node in each lane.
    static readonly Block[] BasisByAge = [.. Enumerable.Range(0, Block.Size).Select(basis =>
        Block.Of((node, power) => Radau.Expand(basis, -Radau.Nodes[node], -1)[power]))];

    // For each power, the partial sums of its moment up to each node.
    readonly Block[] moments = new Block[Block.Size];
    (double Step, double Decay)[] keys = [];
    Block[] matrices = [];

    public void Reset(int kernels)
    {
        Buffers.Cleared(ref keys, kernels);
        Buffers.Grow(ref matrices, kernels);
    }

    public ref readonly Block For(KernelTable table, int kernel, in StepFrame step, double decay)
    {
        // Which side of a node an atom falls on depends on the time as well as on the length.
        if (keys[kernel] != (step.Length, decay) || table.Set.Atoms.Count > 0)
        {
            keys[kernel] = (step.Length, decay);
            Compute(table, kernel, step, decay, ref matrices[kernel]);
        }

        return ref matrices[kernel];
    }

    void Compute(KernelTable table, int kernel, in StepFrame step, double decay, ref Block matrix)
    {
        Accumulate(table, kernel, step, decay);
        Block totals = default;
        for (int power = 0; power < Block.Size; power++)
        {
            totals[power] = moments[power].ColumnSums();
        }

        Lanes missing = totals[0];
        for (int basis = 0; basis < Block.Size; basis++)
        {
            ref Block by = ref BasisByAge[basis];
            missing -= matrix[basis] =
                (by[0] * totals[0]).Plus(by[1], totals[1]).Plus(by[2], totals[2]).Plus(by[3], totals[3])
                + (by[4] * totals[4]).Plus(by[5], totals[5]).Plus(by[6], totals[6]).Plus(by[7], totals[7]);
        }

        // Making the row sums exact keeps the rounding of the moments in proportion to the inflow's variation.
        for (int basis = 0; basis < Block.Size; basis++)
        {
            matrix[basis] = matrix[basis].Plus(Block.Identity[basis], missing);
        }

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

    /// <summary>The moments ∫ K(a) (a / step)^p da from 0 to each node, in one walk along the kernel.</summary>
    void Accumulate(KernelTable table, int kernel, in StepFrame step, double decay)
    {
        table.Cover(step.Length);
        ReadOnlySpan<KernelPiece> pieces = table.Pieces;
        Span<Block> sums = moments.AsSpan(0, Block.Size);
        double stride = Decay.Stride(decay), reach = Decay.Reach(decay), perStep = 1 / step.Length, age = 0;
        Lanes m0 = default, m1 = default, m2 = default, m3 = default, m4 = default, m5 = default, m6 = default;
        Lanes m7 = default;
        for (int node = 0, index = 0; node < Block.Size; node++)
        {
            double end = double.MinNative(step.Offsets[node], reach);
            while (age < end && index < pieces.Length)
            {
                ref readonly KernelPiece piece = ref pieces[index];
                double next = double.MinNative(double.MinNative(end, piece.End), age + stride);
                Lanes offsets = Gauss.Nodes * (next - age), ages = offsets.Plus(age);
                Lanes term = table.Coefficients(index, kernel).Polynomial(
                    (offsets.Plus(age - piece.Start) * piece.ToZ).Plus(-1))
                    * (Gauss.Weights * (next - age));
                term = decay == 0 ? term : term * Vector512.Exp(ages * -decay);
                Lanes u = ages * perStep, u2 = u * u, u3 = u2 * u, high = term * (u2 * u2);
                (m0, m1, m2, m3) = (m0 + term, m1.Plus(term, u), m2.Plus(term, u2), m3.Plus(term, u3));
                (m4, m5, m6, m7) = (m4 + high, m5.Plus(high, u), m6.Plus(high, u2), m7.Plus(high, u3));
                index += next == piece.End ? 1 : 0;
                age = next;
            }

            (sums[0][node], sums[1][node], sums[2][node], sums[3][node]) = (m0, m1, m2, m3);
            (sums[4][node], sums[5][node], sums[6][node], sums[7][node]) = (m4, m5, m6, m7);
        }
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
