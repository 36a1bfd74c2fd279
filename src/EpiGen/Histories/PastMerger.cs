namespace EpiGen.Histories;

/// <summary>
/// Joins old pieces of a past, so that a long run keeps few. The joined piece has the first eight moments of its parts,
/// so its convolution is the same wherever the kernels are polynomials of degree 7 over it.
/// </summary>
internal static class PastMerger
{
    static readonly Lanes PerWeight = Lanes.One / Radau.IntegralBasis(1);

    /// <summary>Makes one pass over the pieces, of which the newest ends now.</summary>
    public static void Merge(PastQueue<PastPiece> past, KernelTable table, double now)
    {
        Span<PastPiece> pieces = past.Items;
        int kept = 0;
        foreach (ref PastPiece next in pieces)
        {
            pieces[kept++] = next;
            double longest = table.Smoothness.From(now - next.End);
            for (; kept > 1 && MayJoin(pieces[kept - 2], pieces[kept - 1], longest); kept--)
            {
                pieces[kept - 2] = Join(ref pieces[kept - 2], ref pieces[kept - 1]);
            }
        }

        past.DropNewest(pieces.Length - kept);
    }

    // Removing only the least round of three times leads to pieces on the lattice.
    static bool MayJoin(in PastPiece older, in PastPiece newer, double longest) =>
        older.Length + newer.Length <= longest && older.Decay == 0 && newer.Decay == 0 && Lattice.RoundnessOf(older.End)
            <= Math.Min(Lattice.RoundnessOf(older.End - older.Length), Lattice.RoundnessOf(newer.End));

    /// <summary>The least-squares polynomial. The basis of the Radau nodes is orthogonal.</summary>
    static PastPiece Join(ref PastPiece older, ref PastPiece newer)
    {
        double between = newer.End - older.End, length = Math.Max(between + older.Length, newer.Length);
        Lanes integrals = Project(ref older, between, length) + Project(ref newer, 0, length);
        return new(integrals * PerWeight, newer.End, length);
    }

    /// <summary>The integrals of a part times each basis polynomial, given how far before the whole it ends.</summary>
    static Lanes Project(ref PastPiece part, double before, double whole)
    {
        Lanes backs = Gauss.Nodes * part.Length, sums = Lanes.Zero;
        Lanes terms = part.At(backs) * Gauss.Weights * (part.Weight * part.Length / whole);
        for (int point = 0; point < Block.Size; point++)
        {
            sums = sums.AddProduct(Radau.Basis(1 - (before + backs[point]) / whole), terms[point]);
        }

        return sums;
    }
}
