namespace EpiGen.Numerics;

/// <summary>
/// Times that are small multiples of a power of two. Their differences are exact and recur, so whatever depends only on
/// lengths and lags can be kept.
/// </summary>
internal static class Lattice
{
    const long Exponent = 0x7FF0_0000_0000_0000;

    /// <summary>What follows the first 16 binary digits.</summary>
    const long LateDigits = (1L << 37) - 1;

    /// <summary>Whether three intervals are such as lie between those times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Holds(double first, double second = 0, double third = 0) =>
        ((Bits(first) | Bits(second) | Bits(third)) & LateDigits) == 0;

    /// <summary>The end of a step of up to a length. From the lattice, that is 2 or 3 times a power of two.</summary>
    public static double EndOf(double start, double length)
    {
        double spacing = BitConverter.Int64BitsToDouble(Bits(length) & Exponent) / 2;
        return Math.Floor((start + length) / spacing) * spacing;
    }

    /// <summary>A positive time, rounded down to three binary digits.</summary>
    public static double Below(double time) => BitConverter.Int64BitsToDouble(Bits(time) & -1L << 50);

    /// <summary>The exponent of the largest power of two that divides a time.</summary>
    public static int RoundnessOf(double time) =>
        time == 0 ? int.MaxValue : Math.ILogB(time) + (int)long.TrailingZeroCount(Bits(time) | 1L << 52);

    static long Bits(double value) => BitConverter.DoubleToInt64Bits(value);
}
