using System.Runtime.Intrinsics.X86;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace EpiGen.Numerics;

/// <summary>Turns four vectors of eight into eight of four.</summary>
internal static class Transposition
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write(ReadOnlySpan<Lanes> columns, Span<Four> rows)
    {
        ReadOnlySpan<Four> halves = MemoryMarshal.Cast<Lanes, Four>(columns);
        WriteSquare(halves[0], halves[2], halves[4], halves[6], rows[..4]);
        WriteSquare(halves[1], halves[3], halves[5], halves[7], rows[4..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void WriteSquare(Four a, Four b, Four c, Four d, Span<Four> rows)
    {
        if (Avx.IsSupported)
        {
            (a, b) = (Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b));
            (c, d) = (Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d));
            (rows[0], rows[1]) = (Avx.Permute2x128(a, c, 0x20), Avx.Permute2x128(b, d, 0x20));
            (rows[2], rows[3]) = (Avx.Permute2x128(a, c, 0x31), Avx.Permute2x128(b, d, 0x31));
            return;
        }

        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = Vector256.Create(a[row], b[row], c[row], d[row]);
        }
    }
}
