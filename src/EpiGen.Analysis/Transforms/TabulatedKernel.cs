namespace EpiGen.Transforms;

/// <summary>A kernel as polynomial pieces and atoms.</summary>
internal sealed class TabulatedKernel(
    KernelPiece[] pieces, (double Age, double Mass)[] atoms, KernelExtent extent, double lastSharpAge)
    : Kernel(extent.Limit, extent.Scale, lastSharpAge)
{
    // The pieces that end before this multiple of 1/|s| are summed as one, by enough moments for rounding.
    const double MomentReach = 0.4;
    const int MomentCount = 14;

    // A kernel that never dies away has a transform only where exp(−sa) cuts it by this exponent within its table.
    const double LeastDecay = 30;

    // A piece with a smaller share of the mass is passed over; and exp(−sa) is level where it changes by the second.
    const double Negligible = 1e-18, Level = 1e-6;

    readonly double[] ends = Array.ConvertAll(pieces, piece => piece.End);
    readonly double[]?[] moments = [new double[MomentCount], .. new double[]?[pieces.Length]];
    readonly double negligible =
        Math.Log(Negligible * pieces.Where(piece => piece.Start < extent.Scale).Sum(piece => piece.Mass));

    public override Complex At(Complex s)
    {
        if (extent.IsEndless && s.Real * ends[^1] < LeastDecay)
        {
            return double.PositiveInfinity;
        }

        int first = Array.BinarySearch(ends, Math.Min(MomentReach / s.Magnitude, Scale));
        first = first < 0 ? ~first : first;
        Complex sum = KernelPiece.Horner(MomentsBefore(first), -s * Scale);
        foreach (KernelPiece piece in pieces.AsSpan(first))
        {
            if (Matters(piece, s.Real))
            {
                sum += piece.At(s);
            }
        }

        foreach ((double age, double mass) in atoms)
        {
            sum += mass * Complex.Exp(-s * age);
        }

        return sum;
    }

    // The young ages are bounded by their mass, and the rest, by parts, by the variation of K(a) exp(−σa) over the
    // frequency. The best place to divide them is found from the old end.
    public override double Bound(double real, double frequency)
    {
        double best = 0, variation = 0, next = 0;
        for (int index = pieces.Length - 1; index >= 0; index--)
        {
            KernelPiece piece = pieces[index];
            if (Matters(piece, real))
            {
                (double young, double old) = (Math.Exp(-real * piece.Start), Math.Exp(-real * piece.End));
                double most = Math.Max(young, old), change = Math.Abs(young - old);
                variation += Math.Abs(next - piece.Last * old) + piece.Variation * most + piece.Largest * change;
                next = piece.First * young;
                best += change < Level * most ? piece.Mass * most : piece.Largest * change / Math.Abs(real);
                best = frequency > 0 ? Math.Min(best, (variation + Math.Abs(next)) / frequency) : best;
            }
        }

        return best + atoms.Sum(atom => Math.Abs(atom.Mass) * Math.Exp(-real * atom.Age));
    }

    bool Matters(KernelPiece piece, double real) => real > 0
        ? piece.LogMass - real * (piece.Start - Scale) > negligible || extent.IsEndless
        : piece.LogMass - real * piece.End > negligible;

    double[] MomentsBefore(int piece)
    {
        for (int index = Array.FindLastIndex(moments, piece, known => known is not null); index < piece; index++)
        {
            double[] sums = [.. moments[index]!];
            pieces[index].AddMoments(sums, Scale);
            moments[index + 1] = sums;
        }

        return moments[piece]!;
    }
}
