using System.Diagnostics.CodeAnalysis;
using System.Runtime.Intrinsics.X86;

namespace EpiGen.Numerics;

/// <summary>
/// An 8 × 8 matrix for products that each wait on the last. AVX-512 rotates a vector sooner than it can be broadcast
/// through memory, so there the matrix is stored by its wrapped diagonals.
/// </summary>
internal readonly struct DiagonalBlock(Block matrix)
{
    readonly Block stored =
        VectorPath.IsWide ? Block.Of((row, turn) => matrix[(row + turn) % Block.Size][row]) : matrix;

    /// <summary>sum + this × vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes AddTimes(Lanes sum, Lanes vector, ref Lanes scratch)
    {
        if (!VectorPath.IsWide)
        {
            scratch = vector;
            return sum + stored.Times(in scratch);
        }

        Lanes first = sum.AddProduct(vector, stored[0]).AddProduct(Turned(vector, 1), stored[1]);
        Lanes second = (Turned(vector, 2) * stored[2]).AddProduct(Turned(vector, 4), stored[4]);
        Lanes third = (Turned(vector, 3) * stored[3]).AddProduct(Turned(vector, 5), stored[5]);
        first = first.AddProduct(Turned(vector, 6), stored[6]).AddProduct(Turned(vector, 7), stored[7]);
        return first + (second + third);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Turned(Lanes vector, [ConstantExpected] byte places) => Avx512F.IsSupported
        ? Avx512F.AlignRight64(vector.AsInt64(), vector.AsInt64(), places).AsDouble()
        : Vector512.Shuffle(vector, Vector512.CreateSequence<long>(places, 1) & Vector512.Create(Block.Size - 1L));
}
