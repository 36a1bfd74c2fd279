namespace EpiGen.Numerics;

/// <summary>Vectors on cache-line boundaries. A plain array splits each over two lines, which is slower.</summary>
/// <typeparam name="T">A vector, or a struct that consists of them.</typeparam>
internal sealed class Aligned<T>
    where T : unmanaged
{
    const int Line = 64;

    byte[] bytes = [];
    int offset, length;

    public Aligned()
    {
    }

    public Aligned(ReadOnlySpan<T> items) => items.CopyTo(Reset(items.Length));

    public Span<T> Span => MemoryMarshal.CreateSpan(
        ref Unsafe.As<byte, T>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(bytes), offset)), length);

    /// <summary>The memory is pinned, so this holds until it grows.</summary>
    public unsafe T* First => (T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Span));

    /// <summary>Sets the length, and clears the content.</summary>
    public Span<T> Reset(int count)
    {
        Resize(count).Clear();
        return Span;
    }

    /// <summary>Sets the length. The content is then unspecified.</summary>
    public Span<T> Resize(int count)
    {
        if (bytes.Length < (long)count * Unsafe.SizeOf<T>() + Line)
        {
            bytes = GC.AllocateUninitializedArray<byte>(checked(count * Unsafe.SizeOf<T>() + Line), pinned: true);
            offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0) & (Line - 1));
        }

        length = count;
        return Span;
    }
}
