using System.Runtime.Intrinsics;
using EpiGen.Numerics;

namespace EpiGen.Memory;

/// <summary>Integrals of a piecewise-polynomial past against a table's kernels.</summary>
internal static class Convolution
{
    /// <summary>
    /// Adds ∫ K(now + offset − s) past(s) ds for each kernel from <paramref name="first"/> on, as eight partial sums.
    /// It walks the overlaps of the two sets of pieces; each overlap is one Gauss rule, with a node in each lane.
    /// </summary>
    public static void AddSmooth(
        Span<PastPiece> past, KernelTable table, double now, double offset, int first, Span<Lanes> sums)
    {
        if (past.IsEmpty)
        {
            return;
        }

        table.Cover(now - past[0].End + offset + past[0].Length);
        ReadOnlySpan<KernelPiece> pieces = table.Pieces;
        int index = table.Find(now - past[^1].End + offset);
        for (int older = past.Length - 1; older >= 0; older--)
        {
            // Measured back from the piece's own end, a short piece keeps its length however old it is.
            ref PastPiece entries = ref past[older];
            double youngest = now - entries.End + offset, back = 0;
            double length = double.MinNative(entries.Length, Decay.Reach(entries.Decay));
            double stride = Decay.Stride(entries.Decay);
            while (back < length)
            {
                if (index >= pieces.Length)
                {
                    return;
                }

                ref readonly KernelPiece piece = ref pieces[index];
                double edge = piece.End - youngest, next = double.MinNative(double.MinNative(length, edge), back + stride);
                if (next > back)
                {
                    Lanes nodes = Vector512.Create(back).Plus(Gauss.Nodes, next - back);
                    Lanes rate = entries.At(nodes) * (Gauss.Weights * ((next - back) * entries.Weight));
                    Lanes z = Vector512.Create((youngest - piece.Start) * piece.ToZ - 1).Plus(nodes, piece.ToZ);
                    for (int kernel = 0; kernel < sums.Length; kernel++)
                    {
                        sums[kernel] = sums[kernel].Plus(table.Coefficients(index, first + kernel).Polynomial(z), rate);
                    }

                    back = next;
                }

                index += edge <= back ? 1 : 0;
            }
        }
    }

    /// <summary>The past at a fixed lag behind each node; 0 where that is within the step or before all pieces.</summary>
    public static Lanes Lagged(Span<PastPiece> past, in StepFrame step, double lag)
    {
        Lanes sides = step.SidesOf(lag), result = Lanes.Zero;
        int low = 0, high = past.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = lag - (step.Start - past[middle].End) < sides[0] ? (middle + 1, high) : (low, middle);
        }

        // Offsets at which the lag meets the ends of a piece. Each starts where the last ended, so no node is missed.
        double from = low < past.Length ? lag - (step.Start - past[low].End) - past[low].Length : 0;
        for (from = low > 0 ? double.NegativeInfinity : from; low < past.Length && from < sides[Radau.Last]; low++)
        {
            double to = lag - (step.Start - past[low].End);
            Lanes inside = Vector512.GreaterThan(sides, Vector512.Create(from)) & Vector512.LessThanOrEqual(
                sides, Vector512.Create(to));
            Lanes back = Vector512.ClampNative((-step.Offsets).Plus(to), Lanes.Zero, Vector512.Create(past[low].Length));
            result = result.Plus(past[low].At(back) & inside, past[low].Weight);
            from = to;
        }

        return result;
    }
}
