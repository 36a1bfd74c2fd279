using System.Numerics;

namespace EpiGen.Numerics;

/// <summary>Roots for choosing step lengths, where 1% is close enough and each step waits for the answer.</summary>
internal static class ApproximateRoot
{
    // The bits of a double are nearly a linear function of its logarithm. This is 9/8 of the bits of 1, less what
    // centres the error of 3%. One step of Newton's method follows.
    const long Offset = 0x3FF0_0000_0000_0000 / 8 * 9 - 0xC000_0000_0000;

    // The bits of 1, less what centres that error.
    const long Centred = 0x3FEF_5000_0000_0000;

    // Without its last 12, the bits are a whole number under 2⁵², and so the last bits of its sum with 2⁵².
    const int Dropped = 12;
    const double Whole = 1L << 52;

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

    /// <summary>x^(−1/degree), to 3%, for x ≥ 0. NaN counts as large.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pack Inverse(Pack x, double perDegree)
    {
        Pack one = Vector.Create(Whole + (Centred >> Dropped));
        Pack logarithm = ((x >>> Dropped) | Vector.Create(Whole)) - one;
        return (one - logarithm * perDegree) << Dropped;
    }
}
