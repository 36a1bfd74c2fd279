namespace EpiGen.Numerics;

/// <summary>Roots for choosing step lengths, where 1% is close enough and each step waits for the answer.</summary>
internal static class ApproximateRoot
{
    // The bits of a double are nearly a linear function of its logarithm. This is 9/8 of the bits of 1, less what
    // centres the error of 3%. One step of Newton's method follows.
    const long Offset = 0x3FF0_0000_0000_0000 / 8 * 9 - 0xC000_0000_0000;

    // The bits of 1, less what centres that error.
    const long Centred = 0x3FEF_5000_0000_0000;

    const double Least = 1e-200, Most = 1e200;

    /// <summary>x^(−1/8), with x kept within 1e±200. NaN counts as large.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double InverseEighth(double x)
    {
        x = x < Most ? double.MaxNative(x, Least) : Most;
        double root = BitConverter.Int64BitsToDouble(Offset - (BitConverter.DoubleToInt64Bits(x) >> 3));
        double square = root * root, fourth = square * square;
        return 1.125 * root - 0.125 * x * root * fourth * fourth;
    }

    /// <summary>x^(−1/degree), to 3%. NaN counts as large.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Inverse(double x, int degree)
    {
        long logarithm = BitConverter.DoubleToInt64Bits(x < Most ? double.MaxNative(x, Least) : Most) - Centred;
        return BitConverter.Int64BitsToDouble(Centred - (long)(logarithm * (1.0 / degree)));
    }

    /// <inheritdoc cref="Inverse(double, int)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Inverse(Lanes x, int degree)
    {
        // Compared by their bits, positive numbers keep their order and NaN is the largest.
        Vector512<long> centred = Vector512.Create(Centred), bits = x.Abs().AsInt64();
        bits = Vector512.Clamp(bits, Vector512.Create(Least).AsInt64(), Vector512.Create(Most).AsInt64());
        return (centred - ((bits - centred) >> 16) * ((1 << 16) / degree)).AsDouble();
    }
}
