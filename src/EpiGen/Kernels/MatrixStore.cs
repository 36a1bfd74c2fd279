namespace EpiGen.Kernels;

/// <summary>What a matrix of a table depends on.</summary>
/// <param name="Length">That of the present step, or 0 for an instant.</param>
/// <param name="Span">That of the piece of the past.</param>
/// <param name="Lag">The time from the end of the piece to the step's start: negative if it is that step.</param>
/// <param name="Kernel">The first kernel.</param>
internal readonly record struct MatrixKey(double Length, double Span, double Lag, int Kernel)
{
    /// <summary>The age of the piece's end at the first node.</summary>
    public double Youngest => Lag + Radau.Nodes[0] * Length;
}

/// <summary>What is kept under a key.</summary>
internal unsafe struct KeptMatrix
{
    public MatrixKey Key;

    /// <summary>The columns, kernel after kernel; null where nothing is kept.</summary>
    public Lanes* Vectors;

    /// <summary>The survival at the youngest age in it.</summary>
    public double Survival;
}

/// <summary>
/// Matrices by their keys. When it is full it starts over, which changes no result: a matrix depends on its key alone.
/// </summary>
internal sealed unsafe class MatrixStore
{
    /// <summary>The vectors in a page. Pages never move, so growing copies nothing.</summary>
    public const int PageSize = 256;

    KeptMatrix[] entries = new KeptMatrix[1];
    Pool<Aligned<Lanes>> pages;
    int count, used = PageSize;

    public int MostPages { get; set; }

    public void Clear()
    {
        if (count > 0)
        {
            Array.Clear(entries);
            (count, pages.Taken, used) = (0, 0, PageSize);
        }
    }

    /// <summary>Room for a matrix that is not kept yet, which the caller fills.</summary>
    public Lanes* Add(in MatrixKey key, int size, double survival = 1)
    {
        bool isPageFull = used + size > PageSize;
        if ((isPageFull && pages.Taken >= MostPages) || count >= MostPages * (PageSize / Block.Size))
        {
            Clear();
        }

        if (used + size > PageSize)
        {
            pages.Take().Resize(Math.Max(PageSize, size));
            used = 0;
        }

        if (2 * ++count > entries.Length)
        {
            Widen();
        }

        Lanes* room = pages.InUse[^1].First + used;
        PlaceOf(key) = new() { Key = key, Vectors = room, Survival = survival };
        used += size;
        return room;
    }

    /// <summary>The entry with a key, or the empty one that it would take.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref KeptMatrix PlaceOf(in MatrixKey key)
    {
        // On the lattice only the leading bits differ, so each number's are moved to a place of their own.
        (ulong length, ulong span, ulong lag) = (Bits(key.Length), Bits(key.Span), Bits(key.Lag));
        ulong mixed = ulong.RotateRight(lag, 40) + ulong.RotateRight(span, 30) + ulong.RotateRight(length, 20);
        KeptMatrix[] all = entries;
        for (int index = (int)(mixed * 0x9E37_79B9_7F4A_7C15 >> 44); ; index++)
        {
            ref KeptMatrix entry = ref all[index & (all.Length - 1)];
            if ((Bits(entry.Key.Lag) == lag && Bits(entry.Key.Span) == span && Bits(entry.Key.Length) == length
                && entry.Key.Kernel == key.Kernel) || entry.Vectors is null)
            {
                return ref entry;
            }
        }
    }

    static ulong Bits(double value) => BitConverter.DoubleToUInt64Bits(value);

    void Widen()
    {
        KeptMatrix[] old = entries;
        entries = new KeptMatrix[Math.Max(2 * old.Length, 64)];
        foreach (KeptMatrix entry in old)
        {
            if (entry.Vectors is not null)
            {
                PlaceOf(entry.Key) = entry;
            }
        }
    }
}
