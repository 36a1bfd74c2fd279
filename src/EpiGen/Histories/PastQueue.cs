namespace EpiGen.Histories;

/// <summary>Entries, oldest first. The oldest is dropped without moving the rest.</summary>
internal sealed class PastQueue<T>
    where T : struct
{
    T[] items = new T[16];
    int first, end;

    public Span<T> Items => items.AsSpan(first, end - first);

    public int Count => end - first;

    public void Clear() => first = end = 0;

    public void DropOldest(int count) => first += count;

    public void DropNewest(int count) => end -= count;

    public void Add(in T item) => Add() = item;

    /// <summary>The place of a new entry, which the caller fills.</summary>
    public ref T Add()
    {
        // Growing by the count alone, and not only when the end is reached, leaves a repeated run nothing to grow.
        Buffers.Grow(ref items, Count + Count / 4 + 1);
        if (end == items.Length)
        {
            Items.CopyTo(items);
            (first, end) = (0, Count);
        }

        return ref items[end++];
    }
}
