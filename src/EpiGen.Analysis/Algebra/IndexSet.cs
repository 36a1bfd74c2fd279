namespace EpiGen.Algebra;

/// <summary>Sets of small integers, held as arrays of flags.</summary>
internal static class IndexSet
{
    public static bool[] Where(int count, Func<int, bool> test) => [.. Enumerable.Range(0, count).Select(test)];

    public static int[] Members(this bool[] mask) => [.. Enumerable.Range(0, mask.Length).Where(index => mask[index])];

    /// <summary>Equal for equal sets.</summary>
    public static string Key(this bool[] mask) => new(Array.ConvertAll(mask, flag => flag ? '1' : '0'));

    /// <summary>For each number below <paramref name="count"/>, its place among the members, or −1.</summary>
    public static int[] Places(this int[] members, int count)
    {
        int[] places = new int[count];
        Array.Fill(places, -1);
        for (int place = 0; place < members.Length; place++)
        {
            places[members[place]] = place;
        }

        return places;
    }
}
