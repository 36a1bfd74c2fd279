using System.Numerics;

namespace EpiGen.Numerics;

/// <summary>
/// Polynomials whose terms lie some distance apart, and come in fours. Even and odd terms are summed side by side.
/// </summary>
internal static class Horner
{
    /// <summary>One polynomial at eight points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes At(ref double first, nint apart, int degree, Lanes x)
    {
        ref double second = ref Unsafe.Add(ref first, apart), third = ref Unsafe.Add(ref second, apart);
        ref double fourth = ref Unsafe.Add(ref third, apart);
        Lanes square = x * x, even = default, odd = default;
        for (nint row = (degree - 3) * apart; row >= 0; row -= 4 * apart)
        {
            odd = Vector512.MultiplyAddEstimate(odd, square, Vector512.Create(Unsafe.Add(ref fourth, row)));
            even = Vector512.MultiplyAddEstimate(even, square, Vector512.Create(Unsafe.Add(ref third, row)));
            odd = Vector512.MultiplyAddEstimate(odd, square, Vector512.Create(Unsafe.Add(ref second, row)));
            even = Vector512.MultiplyAddEstimate(even, square, Vector512.Create(Unsafe.Add(ref first, row)));
        }

        return Vector512.MultiplyAddEstimate(odd, x, even);
    }

    /// <summary>Eight polynomials, each at its own point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes At(ref Lanes first, nint apart, int degree, Lanes x)
    {
        ref Lanes second = ref Unsafe.Add(ref first, apart);
        nint row = (degree - 1) * (apart *= Unsafe.SizeOf<Lanes>());
        Lanes square = x * x, even = Unsafe.AddByteOffset(ref first, row), odd = Unsafe.AddByteOffset(ref second, row);
        for (row -= 2 * apart; row >= 0; row -= 2 * apart)
        {
            odd = Vector512.MultiplyAddEstimate(odd, square, Unsafe.AddByteOffset(ref second, row));
            even = Vector512.MultiplyAddEstimate(even, square, Unsafe.AddByteOffset(ref first, row));
        }

        return Vector512.MultiplyAddEstimate(odd, x, even);
    }

    /// <summary>Neighbouring polynomials at one point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pack At(ref double first, nint apart, int degree, double x)
    {
        nint thrice = 3 * apart, back = 4 * apart;
        ref double row = ref Unsafe.Add(ref first, (nint)(uint)(degree - 3) * apart);
        Pack a = row.Pack(0), b = row.Pack(apart), c = row.Pack(2 * apart), d = row.Pack(thrice);
        Pack point = Vector.Create(x), square = point * point, power = square * square;
        while (!Unsafe.AreSame(ref row, ref first))
        {
            row = ref Unsafe.Subtract(ref row, back);
            a = Vector.MultiplyAddEstimate(a, power, row.Pack(0));
            b = Vector.MultiplyAddEstimate(b, power, row.Pack(apart));
            c = Vector.MultiplyAddEstimate(c, power, row.Pack(2 * apart));
            d = Vector.MultiplyAddEstimate(d, power, row.Pack(thrice));
        }

        return Vector.MultiplyAddEstimate(
            Vector.MultiplyAddEstimate(d, point, c), square, Vector.MultiplyAddEstimate(b, point, a));
    }

    /// <summary>The same with their slopes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pack At(ref double first, nint apart, int degree, double x, out Pack slope)
    {
        ref double second = ref Unsafe.Add(ref first, apart);
        nint row = (degree - 1) * apart;
        Pack square = Vector.Create(x * x), even = first.Pack(row), odd = second.Pack(row);
        Pack byEven = default, byOdd = default;
        for (row -= 2 * apart; row >= 0; row -= 2 * apart)
        {
            byOdd = Vector.MultiplyAddEstimate(byOdd, square, odd);
            byEven = Vector.MultiplyAddEstimate(byEven, square, even);
            odd = Vector.MultiplyAddEstimate(odd, square, second.Pack(row));
            even = Vector.MultiplyAddEstimate(even, square, first.Pack(row));
        }

        slope = (byOdd * x + byEven) * (2 * x) + odd;
        return Vector.MultiplyAddEstimate(odd, Vector.Create(x), even);
    }

    /// <summary>What they stay above from 0 to that point: the first term, and the negative ones of the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pack LowerBound(ref double first, nint apart, int degree, double x)
    {
        (Pack sum, double power) = (first.Pack(0), x);
        for (nint row = apart; row <= degree * apart; row += apart, power *= x)
        {
            sum += Vector.MinNative(first.Pack(row), Pack.Zero) * power;
        }

        return sum;
    }
}
