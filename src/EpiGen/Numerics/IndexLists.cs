namespace EpiGen.Numerics;

/// <summary>Numbered items grouped by a numbered key, as linked lists in reusable arrays. −1 ends a list.</summary>
internal sealed class IndexLists
{
    int[] firsts = [];
    int[] nexts = [];

    public void Reset(int keys, int items)
    {
        Buffers.Cleared(ref firsts, keys);
        Buffers.Grow(ref nexts, items);
    }

    public void Prepend(int key, int item) => (nexts[item], firsts[key]) = (First(key), item + 1);

    public int First(int key) => firsts[key] - 1;

    public int Next(int item) => nexts[item];
}
