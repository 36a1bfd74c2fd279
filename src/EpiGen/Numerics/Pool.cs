namespace EpiGen.Numerics;

/// <summary>Objects that a restart takes again in the same order, so that it allocates nothing.</summary>
internal struct Pool<T>
    where T : class, new()
{
    T[]? items;

    /// <summary>How many are in use. Setting it to 0 gives all back.</summary>
    public int Taken { get; set; }

    public readonly ReadOnlySpan<T> InUse => items.AsSpan(0, Taken);

    public T Take()
    {
        items ??= [];
        Buffers.Grow(ref items, Taken + 1);
        return items[Taken++] ??= new();
    }
}
