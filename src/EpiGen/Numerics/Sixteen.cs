using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EpiGen.Numerics;

/// <summary>Sixteen numbers: a function at the Chebyshev nodes of an interval, or the polynomial through them.</summary>
internal struct Sixteen(Lanes low, Lanes high)
{
    public const int Count = 16;

    /// <summary>The nodes on [−1, 1], increasing.</summary>
    public static readonly Sixteen Nodes = Of(node => Math.Cos(Angle(node)));

    static readonly Aligned<Sixteen> ToChebyshev = new(Matrix(ChebyshevCoefficient));
    static readonly Aligned<Sixteen> ChebyshevToPowers = new(PowersOfChebyshev());
    static readonly Aligned<Sixteen> ToRemainingIntegral = new(Matrix((row, node) => IntegralOfBasis(node, Angle(row))));
    static readonly Sixteen Weights = Of(node => IntegralOfBasis(node, Math.PI));

    public Lanes Low = low;
    public Lanes High = high;

    public double this[int index]
    {
        readonly get => index < 8 ? Low[index] : High[index - 8];
        set => (index < 8 ? ref Low : ref High).At(index) = value;
    }

    public readonly double LargestSize => Vector512.Max(Low.Abs(), High.Abs()).Largest();

    public readonly double SmallestSize => Vector512.MinNative(Low.Abs(), High.Abs()).Smallest();

    public readonly bool IsFinite => Low.IsFinite() && High.IsFinite();

    /// <summary>The integral over [−1, 1] of the function with these values.</summary>
    public readonly double Integral => Vector512.Sum((Low * Weights.Low).Plus(High, Weights.High));

    public static Sixteen operator *(Sixteen left, Sixteen right) => new(left.Low * right.Low, left.High * right.High);

    public static Sixteen Constant(double value) => new(Vector512.Create(value), Vector512.Create(value));

    public readonly Sixteen ScaledAndShifted(double scale, double shift) =>
        new((Low * scale).Plus(shift), (High * scale).Plus(shift));

    /// <summary>The integral from each node to 1.</summary>
    public Sixteen RemainingIntegral() => Apply(ToRemainingIntegral);

    /// <summary>
    /// The coefficients of powers of the polynomial through these values, and the size of its last terms.
    /// </summary>
    public Sixteen Fit(out double tail)
    {
        // Going by Chebyshev coefficients, which decay, keeps the ill-conditioning of powers harmless.
        // Taking out a level keeps a constant exact.
        double level = SmallestSize;
        Sixteen chebyshev = ScaledAndShifted(1, -level).Apply(ToChebyshev);
        chebyshev.Low += Vector512.CreateScalar(level);
        tail = Math.Abs(chebyshev.High[6]) + Math.Abs(chebyshev.High[7]);
        return chebyshev.Apply(ChebyshevToPowers);
    }

    /// <summary>The polynomial with these coefficients at eight points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Polynomial(Lanes z)
    {
        Lanes square = z * z, fourth = square * square;
        return Low.Polynomial(z, square).Plus(High.Polynomial(z, square), fourth * fourth);
    }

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

    static Sixteen[] PowersOfChebyshev()
    {
        Sixteen[] powers = new Sixteen[Count];
        powers[0][0] = powers[1][1] = 1;
        for (int degree = 2; degree < Count; degree++)
        {
            powers[degree] = Of(power => (power > 0 ? 2 * powers[degree - 1][power - 1] : 0) - powers[degree - 2][power]);
        }

        return powers;
    }

    static Sixteen Of(Func<int, double> entry)
    {
        Sixteen result = default;
        for (int index = 0; index < Count; index++)
        {
            result[index] = entry(index);
        }

        return result;
    }

    static Sixteen[] Matrix(Func<int, int, double> entry)
    {
        Sixteen[] columns = new Sixteen[Count];
        for (int column = 0; column < Count; column++)
        {
            columns[column] = Of(row => entry(row, column));
        }

        return columns;
    }

    Sixteen Apply(Aligned<Sixteen> matrix)
    {
        ReadOnlySpan<Sixteen> columns = matrix.Span[..Count];
        Lanes low = Lanes.Zero, high = Lanes.Zero, otherLow = Lanes.Zero, otherHigh = Lanes.Zero;
        for (int index = 0; index < 8; index++)
        {
            low = low.Plus(columns[index].Low, Low.At(index));
            high = high.Plus(columns[index].High, Low.At(index));
            otherLow = otherLow.Plus(columns[index + 8].Low, High.At(index));
            otherHigh = otherHigh.Plus(columns[index + 8].High, High.At(index));
        }

        return new(low + otherLow, high + otherHigh);
    }
}
