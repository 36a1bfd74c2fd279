using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EpiGen.Numerics;

/// <summary>Vectors on cache-line boundaries. An ordinary array splits each over two lines, which slows every access.</summary>
internal sealed class AlignedLanes
{
    const int Line = 64;

    byte[] bytes = [];
    int offset, length;

    public Span<Lanes> Span => MemoryMarshal.CreateSpan(
        ref Unsafe.As<byte, Lanes>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(bytes), offset)), length);

    /// <summary>Sets the length, and clears the content.</summary>
    public Span<Lanes> Reset(int count)
    {
        if (bytes.Length < (count + 1L) * Line)
        {
            bytes = GC.AllocateUninitializedArray<byte>(checked((count + 1) * Line), pinned: true);
            offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0) & (Line - 1));
        }

        length = count;
        Span.Clear();
        return Span;
    }
}
