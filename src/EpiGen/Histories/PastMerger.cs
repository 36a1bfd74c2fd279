namespace EpiGen.Histories;

/// <summary>
/// Joins old pieces of a past, so that a long run keeps few. The joined piece has the first eight moments of its parts,
/// so its convolution is the same wherever the kernels are polynomials of degree 7 over it.
/// </summary>
internal static class PastMerger
{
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

    static PastPiece Join(ref PastPiece older, ref PastPiece newer)
    {
        double between = newer.End - older.End, length = Math.Max(between + older.Length, newer.Length);
        Lanes moments = Moments(ref older, between, length) + Moments(ref newer, 0, length);
        return new(Radau.WithMoments(moments), newer.End, length);
    }

    /// <summary>What a part adds to the moments of the whole, given how far before the whole it ends.</summary>
    static Lanes Moments(ref PastPiece part, double before, double whole)
    {
        Lanes backs = Gauss.Nodes * part.Length;
        Lanes terms = part.At(backs) * Gauss.Weights * (part.Weight * part.Length / whole);
        return Block.Moments(terms, Lanes.One.AddProduct(backs + before, -2 / whole));
    }
}
