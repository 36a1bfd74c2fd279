namespace EpiGen.Contract;

/// <summary>
/// The loops behind Taylor recurrences: Σ aⱼ bₖ₋ⱼ and Σ (j / k) aⱼ bₖ₋ⱼ over 0 &lt; j &lt; k. The first goes from the
/// middle outward, so that little of it has to wait for order k − 1.
/// </summary>
internal static class CauchySum
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(ref double a, ref double b, nint stride, nint order)
    {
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
    public static double Weighted(ref double a, ref double b, int stride, int order)
    {
        double sum = default;
        for (int power = 1; power < order; power++)
        {
            double rate = Unsafe.Add(ref a, power * stride) * power;
            sum = double.MultiplyAddEstimate(rate, Unsafe.Add(ref b, (order - power) * stride), sum);
        }

        return sum * (1.0 / order);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Of(ref Lanes a, ref Lanes b, nint stride, nint order)
    {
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
    public static Lanes Weighted(ref Lanes a, ref Lanes b, int stride, int order)
    {
        Lanes sum = default;
        for (int power = 1; power < order; power++)
        {
            Lanes rate = Unsafe.Add(ref a, power * stride) * power;
            sum = Vector512.MultiplyAddEstimate(rate, Unsafe.Add(ref b, (order - power) * stride), sum);
        }

        return sum * (1.0 / order);
    }
}
