namespace EpiGen.Numerics;

/// <summary>Polynomials of even degree whose terms lie some distance apart.</summary>
internal static class Horner
{
    /// <summary>One polynomial at eight points. Its even and odd terms are summed side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes At(ref double first, nint apart, int degree, Lanes x)
    {
        nint row = degree * apart;
        Lanes square = x * x, even = Vector512.Create(Unsafe.Add(ref first, row)), odd = Lanes.Zero;
        for (; row > 0; row -= 2 * apart)
        {
            odd = Vector512.Create(Unsafe.Add(ref first, row - apart)).AddProduct(odd, square);
            even = Vector512.Create(Unsafe.Add(ref first, row - 2 * apart)).AddProduct(even, square);
        }

        return even.AddProduct(odd, x);
    }

    /// <summary>Eight polynomials, each at its own point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes At(ref Lanes first, nint apart, int degree, Lanes x)
    {
        nint row = degree * apart;
        Lanes square = x * x, even = Unsafe.Add(ref first, row), odd = Lanes.Zero;
        for (; row > 0; row -= 2 * apart)
        {
            odd = Unsafe.Add(ref first, row - apart).AddProduct(odd, square);
            even = Unsafe.Add(ref first, row - 2 * apart).AddProduct(even, square);
        }

        return even.AddProduct(odd, x);
    }
}
