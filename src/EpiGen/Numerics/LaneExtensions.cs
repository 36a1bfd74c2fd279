namespace EpiGen.Numerics;

/// <summary>
/// Arithmetic on eight doubles. The runtime compiles each operation to one 512-bit instruction, two of 256 bits or four
/// of 128, as the processor has.
/// </summary>
internal static class LaneExtensions
{
    /// <summary>A polynomial that rises from 0 may dip below it by this share of its height.</summary>
    const double Undershoot = 1e-3;

    extension(Lanes)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes operator +(Lanes lanes, double number) => lanes + Vector512.Create(number);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes operator -(Lanes lanes, double number) => lanes - Vector512.Create(number);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double At(this ref Lanes lanes, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref lanes), lane & 7);

    public static void SetLane(this Span<Lanes> vectors, int lane, ReadOnlySpan<double> numbers)
    {
        for (int index = 0; index < numbers.Length; index++)
        {
            vectors[index].At(lane) = numbers[index];
        }
    }

    /// <summary>sum + vector × factor, fused where the processor can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes AddProduct(this Lanes sum, Lanes vector, double factor) =>
        Vector512.MultiplyAddEstimate(vector, Vector512.Create(factor), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes AddProduct(this Lanes sum, Lanes vector, Lanes factor) =>
        Vector512.MultiplyAddEstimate(vector, factor, sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Abs(this Lanes lanes) => Vector512.Abs(lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(this Lanes left, Lanes right)
    {
        // Folding halves takes a third of the instructions of Vector512.Sum.
        Lanes terms = left * right;
        Vector256<double> half = terms.GetLower() + terms.GetUpper();
        return Vector128.Sum(half.GetLower() + half.GetUpper());
    }

    /// <summary>The largest lane. Where one is NaN the result is unspecified.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(this Lanes lanes)
    {
        Vector256<double> half = Vector256.MaxNative(lanes.GetLower(), lanes.GetUpper());
        Vector128<double> quarter = Vector128.MaxNative(half.GetLower(), half.GetUpper());
        return double.MaxNative(quarter[0], quarter[1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Smallest(this Lanes lanes) => -(-lanes).Largest();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsFinite(this Lanes lanes) =>
        Vector512.LessThanAll(lanes.Abs(), Vector512.Create(double.PositiveInfinity));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyNegative(this Lanes lanes) => Vector512.LessThanAny(lanes, Lanes.Zero);

    public static bool IsClearlyNegative(this Lanes lanes) =>
        lanes.AnyNegative() && lanes.Smallest() < -Undershoot * lanes.Largest();

    /// <summary>The polynomial with these coefficients, lowest power first, at eight points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Polynomial(this ref Lanes coefficients, Lanes z) => coefficients.Polynomial(z, z * z);

    /// <inheritdoc cref="Polynomial(ref Lanes, Lanes)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Polynomial(this ref Lanes coefficients, Lanes z, Lanes square)
    {
        Lanes even = Vector512.Create(coefficients.At(4)).AddProduct(square, coefficients.At(6));
        Lanes odd = Vector512.Create(coefficients.At(5)).AddProduct(square, coefficients.At(7));
        even = Vector512.Create(coefficients.At(2)).AddProduct(even, square);
        odd = Vector512.Create(coefficients.At(3)).AddProduct(odd, square);
        even = Vector512.Create(coefficients.At(0)).AddProduct(even, square);
        odd = Vector512.Create(coefficients.At(1)).AddProduct(odd, square);
        return even.AddProduct(odd, z);
    }
}
