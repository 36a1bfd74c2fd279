using static EpiGen.Kernels.TableTuning;

namespace EpiGen.Kernels;

/// <summary>
/// What a piece of the past adds at the nodes of a step: for each kernel, a matrix on the piece's coefficients. At an
/// instant it has one row.
/// </summary>
/// <remarks>
/// A matrix costs about twice the quadrature of one piece. So it is made only on the lattice, where its key recurs, or
/// where several histories share the table. That choice never depends on what is kept, so a warm run equals a cold one.
/// </remarks>
internal sealed unsafe class PastMatrices(KernelTable table)
{
    // Off the lattice, a matrix serves one step.
    readonly MatrixStore passing = new();
    (double Start, double End) passingStep;
    bool isShared;

    /// <summary>Those on the lattice, which last as long as the table.</summary>
    public MatrixStore Lasting { get; } = new();

    public void Reset()
    {
        Lasting.Clear();
        passing.Clear();
    }

    /// <summary>Says how many tables a run has, and how many of its histories use this one.</summary>
    public void Share(int tables, int histories)
    {
        int pages = Math.Min(PagesOfTable, PagesOfRun / tables);
        (Lasting.MostPages, passing.MostPages) = (pages < FewestPages ? 0 : pages, pages / PassingShare);
        isShared = histories >= SharedBy;
        if (pages < FewestPages)
        {
            Reset();
        }
    }

    /// <summary>Those for a key that <see cref="Lasting"/> lacks, or null where they would not pay.</summary>
    public Lanes* Make(in MatrixKey key, in StepFrame step, double survival)
    {
        if (Lasting.MostPages == 0)
        {
            return null;
        }

        if (Recurs(key))
        {
            return Add(Lasting, key, survival);
        }

        if (!isShared)
        {
            return null;
        }

        if (passingStep != (step.Start, step.End))
        {
            passingStep = (step.Start, step.End);
            passing.Clear();
        }

        Lanes* found = passing.PlaceOf(key).Vectors;
        return found is null ? Add(passing, key, survival) : found;
    }

    static bool Recurs(in MatrixKey key)
    {
        bool isEven = double.IsPow2(key.Length) && double.IsPow2(key.Span) && double.IsInteger(key.Lag / key.Length);
        return Lattice.Holds(key.Length, key.Span, key.Lag) && key.Lag <= (key.Length == 0
            ? LongestLagOfRow * key.Span
            : (isEven ? LongestLag : LongestOddLag) * key.Length);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    Lanes* Add(MatrixStore store, in MatrixKey key, double survival)
    {
        // Tabulating may fail, so it comes before the store has an entry to fill.
        int size = key.Length > 0 ? Block.Size : 1, count = table.Set.Count - key.Kernel;
        int index = table.Find(key.Youngest), end = Cover(key, index);
        Lanes* rows = store.Add(key, size * count, survival);
        new Span<Lanes>(rows, size * count).Clear();
        ref Overlap overlap = ref Unsafe.As<Block, Overlap>(ref table.Scratch.Resize(Overlap.Blocks)[0]);
        for (Lanes youngest = Radau.Nodes * key.Length + key.Lag; index < end; index++)
        {
            uint nodes = overlap.Set(key.Span, key.Span, table.Pieces[index], youngest) & ((1u << size) - 1);
            table.Counts.Overlaps += uint.PopCount(nodes);
            overlap.AddMoments(nodes, key.Span, table.Coefficients(index, key.Kernel, count), ref *rows, size);
        }

        for (int kernel = 0; kernel < count && size > 1; kernel++)
        {
            Transposition.InPlace(ref ((Block*)rows)[kernel]);
        }

        return rows;
    }

    /// <summary>Tabulates the kernels as far as they count, and returns the number of pieces up to there.</summary>
    int Cover(in MatrixKey key, int index)
    {
        double atEnd = key.Lag + key.Length, least = 0;
        while (table.Reaches(index, least))
        {
            KernelPiece piece = table.Pieces[index++];
            if (piece.End - atEnd >= key.Span)
            {
                break;
            }

            // A weight may outgrow the survival.
            least = piece.Start <= atEnd && table.Set.Weights.Count == 0 ? Faint * piece.Survival : least;
        }

        return index;
    }
}
