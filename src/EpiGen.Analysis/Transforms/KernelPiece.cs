namespace EpiGen.Transforms;

/// <summary>A kernel on an age interval, as a polynomial in t from −1 to 1. Its transform is exact at any s.</summary>
internal sealed class KernelPiece
{
    // Up to this |z| a series is used, since integration by parts would cancel. Each reach has the terms for rounding.
    const double SeriesReach = 2.5, MiddleReach = 0.5, ShortReach = 0.03;
    const int SeriesTerms = 25, MiddleTerms = 15, ShortTerms = 9;

    static readonly double[] Reciprocals = [.. Enumerable.Range(0, 2 * SeriesTerms).Select(count => 1.0 / count)];

    readonly double[] powers;
    readonly double centre;
    readonly double half;

    public KernelPiece(double start, double end, double[] powers)
    {
        (Start, End, this.powers) = (start, end, powers);
        (centre, half) = ((start + end) / 2, (end - start) / 2);
        First = Value(-1);
        (Last, Largest) = (First, Math.Abs(First));
        for (int quarter = -3; quarter <= 4; quarter++)
        {
            double value = Value(quarter / 4.0);
            (Variation, Largest, Last) =
                (Variation + Math.Abs(value - Last), Math.Max(Largest, Math.Abs(value)), value);
        }

        LogMass = Math.Log(Mass);
    }

    public double Start { get; }

    public double End { get; }

    public double First { get; }

    public double Last { get; }

    public double Largest { get; }

    /// <summary>The total rise and fall.</summary>
    public double Variation { get; }

    /// <summary>A bound of ∫ |K|.</summary>
    public double Mass => 2 * half * Largest;

    public double LogMass { get; }

    // ∫ p(t) tᵏ dt / k!
    double[] Series => field ??= Expand();

    /// <summary>Adds ∫ K(a) (a / unit)ᵏ da / k! for each k. The unit keeps the powers within range.</summary>
    public void AddMoments(Span<double> moments, double unit)
    {
        // aᵏ/k! = Σ centre^(k−j)/(k−j)! × (half × t)ʲ/j!
        double[] own = Series;
        double halfPower = half;
        for (int inner = 0; inner < moments.Length; inner++, halfPower *= half / unit)
        {
            double term = own[inner] * halfPower;
            for (int order = inner; order < moments.Length; order++)
            {
                moments[order] += term;
                term *= centre / unit * Reciprocals[order - inner + 1];
            }
        }
    }

    public Complex At(Complex s)
    {
        Complex z = s * half;
        double size = Math.Abs(z.Real) + Math.Abs(z.Imaginary);
        if (size < SeriesReach)
        {
            int terms = size < ShortReach ? ShortTerms : size < MiddleReach ? MiddleTerms : SeriesTerms;
            return half * Complex.Exp(-s * centre) * Horner(Series.AsSpan(0, terms), -z);
        }

        // By parts, Iₖ = ∫ tᵏ exp(−zt) dt = (k Iₖ₋₁ + (−1)ᵏ exp(z) − exp(−z))/z. The growth of its rounding with k is
        // outrun by the fall of the coefficients.
        Complex atStart = Complex.Exp(-s * Start), atEnd = Complex.Exp(-s * End), inverse = 1 / z;
        Complex integral = 0, sum = 0;
        for (int power = 0; power < powers.Length; power++, atStart = -atStart)
        {
            integral = (power * integral + atStart - atEnd) * inverse;
            sum += powers[power] * integral;
        }

        return half * sum;
    }

    public static Complex Horner(ReadOnlySpan<double> coefficients, Complex z)
    {
        Complex sum = 0;
        for (int power = coefficients.Length - 1; power >= 0; power--)
        {
            sum = sum * z + coefficients[power];
        }

        return sum;
    }

    double Value(double t) => Horner(powers, t).Real;

    double[] Expand()
    {
        double[] terms = new double[SeriesTerms];
        double factor = 2;
        for (int order = 0; order < SeriesTerms; factor /= ++order)
        {
            for (int power = order % 2; power < powers.Length; power += 2)
            {
                terms[order] += factor * powers[power] * Reciprocals[order + power + 1];
            }
        }

        return terms;
    }
}
