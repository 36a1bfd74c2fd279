namespace EpiGen.Numerics;

/// <summary>Working memory only ever grows, so that a warm run allocates nothing.</summary>
internal static class Buffers
{
    /// <summary>Makes the array at least this long, keeping its content.</summary>
    public static void Grow<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            Array.Resize(ref array, Math.Max(length, 2 * array.Length));
        }
    }

    /// <summary>The first <paramref name="length"/> elements, cleared.</summary>
    public static Span<T> Cleared<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            return array = new T[length];
        }

        Span<T> used = array.AsSpan(0, length);
        used.Clear();
        return used;
    }

    public static Span<T> Span<T>(this List<T> list) => CollectionsMarshal.AsSpan(list);

    /// <summary>Sorts, and keeps the distinct values strictly between two bounds.</summary>
    public static void KeepDistinctBetween(this List<double> list, double low, double high)
    {
        list.Sort();
        int kept = 0;
        foreach (double value in list.Span())
        {
            if (value > low && value < high)
            {
                list[kept++] = low = value;
            }
        }

        CollectionsMarshal.SetCount(list, kept);
    }
}
