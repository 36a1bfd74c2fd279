using System.Runtime.Intrinsics.X86;

namespace EpiGen.Numerics;

/// <summary>Chooses between the forms of the inner loops. To the compiler each answer is a constant.</summary>
internal static class VectorPath
{
    static readonly bool IsForced = Environment.GetEnvironmentVariable("EPIGEN_WIDE_VECTORS") == "1";

    /// <summary>
    /// Whether to use the forms that pay only with the registers and shuffles of AVX-512. They can be forced on any
    /// processor, to test them; code that is compiled ahead of time does not ask.
    /// </summary>
    public static bool IsWide
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Avx512F.IsSupported || (RuntimeFeature.IsDynamicCodeSupported && IsForced);
    }
}
