using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EpiGen.Numerics;

/// <summary>Roots for choosing step lengths, where 1% is close enough and each step has to wait for the answer.</summary>
internal static class Rough
{
    // The bits of a double are nearly a linear function of its logarithm. These are the bits of 1, times 9/8.
    const long Offset = 0x3FF0_0000_0000_0000 / 8 * 9;

    /// <summary>x^(−1/8) for x ≥ 0, from 0 to 7% too large.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes InverseEighthRoot(Lanes x) => (Vector512.Create(Offset) - (x.AsInt64() >>> 3)).AsDouble();
}
