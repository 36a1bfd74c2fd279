namespace EpiGen.Numerics;

/// <summary>A function at the 16 Chebyshev nodes of an interval, or the polynomial through them.</summary>
internal struct ChebyshevVector(Lanes low, Lanes high)
{
    public const int Count = 16;

    /// <summary>The nodes on [−1, 1], increasing.</summary>
    public static readonly ChebyshevVector Nodes = Of(node => Math.Cos(Angle(node)));

    static readonly Aligned<ChebyshevVector> ToChebyshev = new(Matrix(ChebyshevCoefficient));
    static readonly Aligned<ChebyshevVector> ChebyshevToPowers = new(PowersOfChebyshev());
    static readonly ChebyshevVector Weights = Of(node => IntegralOfBasis(node, Math.PI));
    static readonly Aligned<ChebyshevVector> ToRemainingIntegral =
        new(Matrix((row, node) => IntegralOfBasis(node, Angle(row))));

    // The transform by rows, for one coefficient at a time. Errors near rounding are read from these, hence CosPi.
    static readonly ChebyshevVector[] CoefficientRows = Matrix((node, degree) =>
        (degree == 0 ? 1.0 : 2.0) / Count * double.CosPi(degree * (Count - node - 0.5) / Count));

    public Lanes Low = low;
    public Lanes High = high;

    public double this[int index]
    {
        readonly get => Entry(ref Unsafe.AsRef(in this), index);
        set => Entry(ref this, index) = value;
    }

    public readonly double LargestSize => Vector512.Max(Low.Abs(), High.Abs()).Largest();

    public readonly double SmallestSize => Vector512.MinNative(Low.Abs(), High.Abs()).Smallest();

    /// <summary>The integral over [−1, 1] of the function with these values.</summary>
    public readonly double Integral => Vector512.Sum((Low * Weights.Low).AddProduct(High, Weights.High));

    public static ChebyshevVector operator *(ChebyshevVector left, ChebyshevVector right) =>
        new(left.Low * right.Low, left.High * right.High);

    public static ChebyshevVector Constant(double value) => new(Vector512.Create(value), Vector512.Create(value));

    /// <summary>The Chebyshev polynomial of a degree, by increasing power.</summary>
    public static ref readonly ChebyshevVector PowersOf(int degree) => ref ChebyshevToPowers.Span[degree];

    /// <summary>One Chebyshev coefficient of the polynomial through these values.</summary>
    /// <remarks>Taking out a level keeps the rounding in proportion to the function's variation.</remarks>
    public readonly double Coefficient(int degree, double level)
    {
        ref readonly ChebyshevVector row = ref CoefficientRows[degree];
        double sum = Vector512.Sum((Low - level) * row.Low + (High - level) * row.High);
        return degree == 0 ? sum + level : sum;
    }

    public readonly ChebyshevVector ScaledAndShifted(double scale, double shift) =>
        new(Low * scale + shift, High * scale + shift);

    /// <summary>The integral from each node to 1.</summary>
    public ChebyshevVector RemainingIntegral() => Apply(ToRemainingIntegral);

    /// <summary>
    /// The coefficients of powers of the polynomial through these values, and the size of its last terms.
    /// </summary>
    public ChebyshevVector Fit(out double tail)
    {
        // Going by Chebyshev coefficients, which decay, keeps the ill-conditioning of powers harmless.
        // Taking out a level keeps a constant exact.
        double level = SmallestSize;
        ChebyshevVector chebyshev = ScaledAndShifted(1, -level).Apply(ToChebyshev);
        chebyshev.Low += Vector512.CreateScalar(level);
        tail = Math.Abs(chebyshev.High[6]) + Math.Abs(chebyshev.High[7]);
        return chebyshev.Apply(ChebyshevToPowers);
    }

    /// <summary>The polynomial with these coefficients at eight points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Polynomial(Lanes z)
    {
        Lanes square = z * z, fourth = square * square;
        return Polynomial(z, square, fourth * fourth);
    }

    /// <inheritdoc cref="Polynomial(Lanes)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Polynomial(Lanes z, Lanes square, Lanes eighth) =>
        Low.Polynomial(z, square).AddProduct(High.Polynomial(z, square), eighth);

    static ref double Entry(ref ChebyshevVector vector, int index) =>
        ref Unsafe.Add(ref Unsafe.As<ChebyshevVector, double>(ref vector), index & (Count - 1));

    static double Angle(int node) => Math.PI * (Count - node - 0.5) / Count;

    static double ChebyshevCoefficient(int degree, int node) =>
        (degree == 0 ? 1.0 : 2.0) / Count * Math.Cos(degree * Angle(node));

    // ∫ T_k(z) dz from cos φ to 1 is ∫ cos kψ sin ψ dψ from 0 to φ.
    static double IntegralOfBasis(int node, double angle)
    {
        double sum = 0;
        for (int degree = 0; degree < Count; degree++)
        {
            sum += ChebyshevCoefficient(degree, node) * (SineIntegral(degree + 1) - SineIntegral(degree - 1)) / 2;
        }

        return sum;

        double SineIntegral(int multiple) => multiple == 0 ? 0 : (1 - Math.Cos(multiple * angle)) / multiple;
    }

    // Tₖ = 2t Tₖ₋₁ − Tₖ₋₂.
    static ChebyshevVector[] PowersOfChebyshev()
    {
        ChebyshevVector[] powers = new ChebyshevVector[Count];
        powers[0][0] = powers[1][1] = 1;
        for (int degree = 2; degree < Count; degree++)
        {
            (ChebyshevVector last, ChebyshevVector before) = (powers[degree - 1], powers[degree - 2]);
            powers[degree] = Of(power => (power > 0 ? 2 * last[power - 1] : 0) - before[power]);
        }

        return powers;
    }

    static ChebyshevVector Of(Func<int, double> entry)
    {
        ChebyshevVector result = default;
        for (int index = 0; index < Count; index++)
        {
            result[index] = entry(index);
        }

        return result;
    }

    static ChebyshevVector[] Matrix(Func<int, int, double> entry)
    {
        ChebyshevVector[] columns = new ChebyshevVector[Count];
        for (int column = 0; column < Count; column++)
        {
            columns[column] = Of(row => entry(row, column));
        }

        return columns;
    }

    ChebyshevVector Apply(Aligned<ChebyshevVector> matrix)
    {
        ReadOnlySpan<ChebyshevVector> columns = matrix.Span[..Count];
        Lanes low = Lanes.Zero, high = Lanes.Zero, otherLow = Lanes.Zero, otherHigh = Lanes.Zero;
        for (int index = 0; index < 8; index++)
        {
            low = low.AddProduct(columns[index].Low, Low.At(index));
            high = high.AddProduct(columns[index].High, Low.At(index));
            otherLow = otherLow.AddProduct(columns[index + 8].Low, High.At(index));
            otherHigh = otherHigh.AddProduct(columns[index + 8].High, High.At(index));
        }

        return new(low + otherLow, high + otherHigh);
    }
}
