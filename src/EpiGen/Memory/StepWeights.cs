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
    // For each node, the basis polynomials at θ = node − u, by powers of u = age / step.
    static readonly Block[] BasisByAge = [.. Enumerable.Range(0, Block.Size).Select(node =>
        Block.Of((basis, power) => Radau.Expand(basis, -Radau.Nodes[node], -1)[power]))];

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
            Compute(table, kernel, step, decay, out matrices[kernel]);
        }

        return ref matrices[kernel];
    }

    static void Compute(KernelTable table, int kernel, in StepFrame step, double decay, out Block matrix)
    {
        matrix = default;
        table.Cover(step.Length);
        Block moments = default;
        double age = 0;
        int piece = 0;
        for (int node = 0; node < Block.Size; node++)
        {
            double end = Math.Min(step.Offsets[node], Decay.Reach(decay));
            Accumulate(table, kernel, 1 / step.Length, decay, end, ref age, ref piece, ref moments);
            Lanes totals = default;
            for (int power = 0; power < Block.Size; power++)
            {
                totals.At(power) = Vector512.Sum(moments[power]);
            }

            // Making the row sum exact keeps the rounding of the moments in proportion to the inflow's variation.
            Lanes row = BasisByAge[node].Times(in totals);
            row.At(node) += totals.At(0) - Vector512.Sum(row);
            foreach (KernelAtom atom in table.Set.Atoms)
            {
                if (atom.Kernel == kernel && step.SidesOf(atom.Age)[node] > atom.Age)
                {
                    row = row.Plus(Radau.Basis((step.Offsets[node] - atom.Age) / step.Length), atom.Mass * Math.Exp(-decay * atom.Age));
                }
            }

            for (int column = 0; column < Block.Size; column++)
            {
                matrix[column].At(node) = row.At(column);
            }
        }
    }

    /// <summary>Carries the moments ∫ K(a) (a / step)^p da on to a later age.</summary>
    static void Accumulate(
        KernelTable table, int kernel, double perStep, double decay, double end, ref double age, ref int index, ref Block moments)
    {
        ReadOnlySpan<KernelPiece> pieces = table.Pieces;
        double stride = Decay.Stride(decay);
        while (age < end && index < pieces.Length)
        {
            ref readonly KernelPiece piece = ref pieces[index];
            double next = double.MinNative(double.MinNative(end, piece.End), age + stride);
            Lanes offsets = Gauss.Nodes * (next - age), ages = offsets.Plus(age);
            Lanes term = table.Coefficients(index, kernel).Polynomial((offsets.Plus(age - piece.Start) * piece.ToZ).Plus(-1))
                * (Gauss.Weights * (next - age));
            term = decay == 0 ? term : term * Vector512.Exp(ages * -decay);
            Lanes u = ages * perStep, square = u * u, odd = term * u;
            moments[0] += term;
            moments[1] += odd;
            moments[2] += term *= square;
            moments[3] += odd *= square;
            moments[4] += term *= square;
            moments[5] += odd *= square;
            moments[6] += term * square;
            moments[7] += odd * square;
            index += next == piece.End ? 1 : 0;
            age = next;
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
