using System.Runtime.Intrinsics.X86;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace EpiGen.Numerics;

/// <summary>Exchanges rows and columns, four by four.</summary>
internal static class Transposition
{
    /// <summary>Turns four vectors of eight into eight of four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write(ReadOnlySpan<Lanes> columns, Span<Four> rows)
    {
        ReadOnlySpan<Four> halves = MemoryMarshal.Cast<Lanes, Four>(columns);
        WriteSquare(halves[0], halves[2], halves[4], halves[6], rows[..4], 1);
        WriteSquare(halves[1], halves[3], halves[5], halves[7], rows[4..], 1);
    }

    public static void InPlace(ref Block matrix)
    {
        Span<Four> halves = MemoryMarshal.Cast<Lanes, Four>((Span<Lanes>)matrix);
        (Four a, Four b, Four c, Four d) = (halves[1], halves[3], halves[5], halves[7]);
        WriteSquare(halves[0], halves[2], halves[4], halves[6], halves, 2);
        WriteSquare(halves[8], halves[10], halves[12], halves[14], halves[1..], 2);
        WriteSquare(a, b, c, d, halves[8..], 2);
        WriteSquare(halves[9], halves[11], halves[13], halves[15], halves[9..], 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void WriteSquare(Four a, Four b, Four c, Four d, Span<Four> rows, int spacing)
    {
        if (Avx.IsSupported)
        {
            (a, b) = (Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b));
            (c, d) = (Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d));
            (rows[0], rows[spacing]) = (Avx.Permute2x128(a, c, 0x20), Avx.Permute2x128(b, d, 0x20));
            (rows[2 * spacing], rows[3 * spacing]) = (Avx.Permute2x128(a, c, 0x31), Avx.Permute2x128(b, d, 0x31));
            return;
        }

        for (int row = 0; row < Four.Count; row++)
        {
            rows[row * spacing] = Vector256.Create(a[row], b[row], c[row], d[row]);
        }
    }
}
