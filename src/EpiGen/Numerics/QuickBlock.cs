using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EpiGen.Numerics;

/// <summary>
/// An 8 × 8 matrix for products that each wait on the last. AVX-512 rotates a vector sooner than it can be broadcast
/// through memory, so there the matrix is stored by its wrapped diagonals.
/// </summary>
internal readonly struct QuickBlock(Block matrix)
{
    readonly Block stored = Avx512F.IsSupported ? Block.Of((row, turn) => matrix[(row + turn) % Block.Size][row]) : matrix;

    /// <summary>sum + this × vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes AddTimes(Lanes sum, Lanes vector, ref Lanes scratch)
    {
        if (!Avx512F.IsSupported)
        {
            scratch = vector;
            return sum + stored.Times(in scratch);
        }

        Vector512<long> bits = vector.AsInt64();
        Lanes first = sum.Plus(vector, stored[0]).Plus(Avx512F.AlignRight64(bits, bits, 1).AsDouble(), stored[1]);
        Lanes second = (Avx512F.AlignRight64(bits, bits, 2).AsDouble() * stored[2]).Plus(Avx512F.AlignRight64(bits, bits, 4).AsDouble(), stored[4]);
        Lanes third = (Avx512F.AlignRight64(bits, bits, 3).AsDouble() * stored[3]).Plus(Avx512F.AlignRight64(bits, bits, 5).AsDouble(), stored[5]);
        return first.Plus(Avx512F.AlignRight64(bits, bits, 6).AsDouble(), stored[6]).Plus(Avx512F.AlignRight64(bits, bits, 7).AsDouble(), stored[7]) + (second + third);
    }
}
