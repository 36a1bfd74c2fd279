namespace EpiGen.Contract;

/// <summary>
/// The loops behind Taylor recurrences: Σ aⱼ bₖ₋ⱼ and Σ (j / k) aⱼ bₖ₋ⱼ over 0 &lt; j &lt; k. The first goes from the
/// middle outward, so that little of it has to wait for order k − 1.
/// </summary>
internal static class CauchySum
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(Span<double> series, nint stride, nint order, int left, int right)
    {
        ref double a = ref series[left], b = ref series[right];
        nint low = (order >> 1) * stride, high = order * stride - low;
        (double first, double second) = (default, default);
        if (low == high)
        {
            (first, low, high) = (Unsafe.Add(ref a, low) * Unsafe.Add(ref b, low), low - stride, high + stride);
        }

        for (; low > 0; low -= stride, high += stride)
        {
            first = double.MultiplyAddEstimate(Unsafe.Add(ref a, low), Unsafe.Add(ref b, high), first);
            second = double.MultiplyAddEstimate(Unsafe.Add(ref a, high), Unsafe.Add(ref b, low), second);
        }

        return first + second;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Weighted(Span<double> series, int stride, int order, int argument, int slope)
    {
        double sum = default;
        for (int power = 1; power < order; power++)
        {
            double rate = series[power * stride + argument] * power;
            sum = double.MultiplyAddEstimate(rate, series[(order - power) * stride + slope], sum);
        }

        return sum * (1.0 / order);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Of(Span<Lanes> series, nint stride, nint order, int left, int right)
    {
        ref Lanes a = ref series[left], b = ref series[right];
        nint low = (order >> 1) * stride, high = order * stride - low;
        (Lanes first, Lanes second) = (default, default);
        if (low == high)
        {
            (first, low, high) = (Unsafe.Add(ref a, low) * Unsafe.Add(ref b, low), low - stride, high + stride);
        }

        for (; low > 0; low -= stride, high += stride)
        {
            first = Vector512.MultiplyAddEstimate(Unsafe.Add(ref a, low), Unsafe.Add(ref b, high), first);
            second = Vector512.MultiplyAddEstimate(Unsafe.Add(ref a, high), Unsafe.Add(ref b, low), second);
        }

        return first + second;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Weighted(Span<Lanes> series, int stride, int order, int argument, int slope)
    {
        Lanes sum = default;
        for (int power = 1; power < order; power++)
        {
            Lanes rate = series[power * stride + argument] * power;
            sum = Vector512.MultiplyAddEstimate(rate, series[(order - power) * stride + slope], sum);
        }

        return sum * (1.0 / order);
    }
}
