using static System.Runtime.CompilerServices.Unsafe;

namespace EpiGen.Contract;

/// <summary>The sums over 0 &lt; j &lt; k behind Taylor recurrences.</summary>
/// <typeparam name="T">A double, or eight lanes of them.</typeparam>
internal static class CauchySum<T>
    where T : struct
{
    /// <summary>Σ aⱼ bₖ₋ⱼ, from the middle outward, so that little of it has to wait for order k − 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Of(ref T a, ref T b, nint stride, nint order)
    {
        nint low = (order >> 1) * stride, high = order * stride - low;
        T first = default, second = default;
        if (low == high)
        {
            (first, high, low) = (Product(Add(ref a, low), Add(ref b, low)), high + stride, low - stride);
        }

        for (; low != 0; high += stride, low -= stride)
        {
            first = AddProduct(first, in Add(ref a, low), in Add(ref b, high));
            second = AddProduct(second, in Add(ref a, high), in Add(ref b, low));
        }

        return AddProduct(first, in second, Number(1));
    }

    /// <summary>Σ (j / k) aⱼ bₖ₋ⱼ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Weighted(ref T a, ref T b, int stride, int order)
    {
        T sum = default;
        for (int power = 1; power < order; power++)
        {
            T rate = Product(Add(ref a, power * stride), Number(power));
            sum = AddProduct(sum, in rate, in Add(ref b, (order - power) * stride));
        }

        return Product(sum, Number(1.0 / order));
    }

    // On single numbers the compiler makes more instructions of a fused sum.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static T AddProduct(T sum, in T a, in T b) => typeof(T) == typeof(double)
        ? BitCast<double, T>(BitCast<T, double>(sum) + BitCast<T, double>(a) * BitCast<T, double>(b))
        : BitCast<Lanes, T>(
            Vector512.MultiplyAddEstimate(BitCast<T, Lanes>(a), BitCast<T, Lanes>(b), BitCast<T, Lanes>(sum)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static T Product(T a, T b) => typeof(T) == typeof(double)
        ? BitCast<double, T>(BitCast<T, double>(a) * BitCast<T, double>(b))
        : BitCast<Lanes, T>(BitCast<T, Lanes>(a) * BitCast<T, Lanes>(b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static T Number(double value) =>
        typeof(T) == typeof(double) ? BitCast<double, T>(value) : BitCast<Lanes, T>(Vector512.Create(value));
}
