using MathNet.Numerics;

namespace EpiGen.Numerics;

/// <summary>
/// The regularised incomplete gamma functions P(a, x) and Q(a, x), each to a relative accuracy in its own tail.
/// x is given as an age and the mean, x = a · age / mean, so that no digits are lost near the peak of a large shape.
/// </summary>
internal static class IncompleteGamma
{
    // From this shape on, Stirling's series and so many terms of Temme's expansion near the peak are exact to rounding.
    const double LargeShape = 12, PeakDeviance = 0.5;
    const int ExpansionTerms = 26;

    // Only so large a shape magnifies the cancellation in r − 1 − ln r enough to show in a density.
    const double CancellingShape = 100;

    // A term below this share of its sum no longer changes it.
    const double Converged = 1e-16;

    // The series serve up to this x for a shape below 1, and this far past any other. Then the fraction is quicker.
    const double SmallShapeReach = 2.5, SeriesReach = 3;

    static readonly double[] Expansion = ExpansionCoefficients();

    // 1/3, 1/5, 1/7, ...: the series of (atanh t − t) / t³, long enough for |t| < 1/3.
    static readonly double[] OddReciprocals = [.. Enumerable.Range(1, 16).Select(k => 1.0 / (2 * k + 1))];

    /// <summary>aᵃ e⁻ᵃ / Γ(a), so that xᵃ e⁻ˣ / Γ(a) = normaliser · exp(−a · deviance).</summary>
    public static double Normaliser(double a) => a < LargeShape
        ? a * Math.Exp(a * Math.Log(a) - a - LogFactorial(a))
        : Math.Sqrt(a / Math.Tau) * Math.Exp(-StirlingRemainder(a));

    /// <summary>ln Γ(1 + a), accurate relative to a when a is small: Stirling's series for Γ(11 + a) / Γ(11).</summary>
    public static double LogFactorial(double a)
    {
        double productLessOne = 0;
        for (int k = 1; k <= 10; k++)
        {
            productLessOne += a / k * (1 + productLessOne);
        }

        return 10.5 * NearZero.Log1P(a / 11) + a * (Math.Log(11 + a) - 1) - NearZero.Log1P(productLessOne)
            + (StirlingRemainder(11 + a) - StirlingRemainder(11));
    }

    /// <summary>r − 1 − ln r for r = age / mean.</summary>
    public static double Deviance(double age, double mean)
    {
        double excess = (age - mean) / mean;
        if (excess is <= -0.5 or >= 1)
        {
            return excess - Math.Log(age / mean);
        }

        double t = excess / (2 + excess), square = t * t, sum = 0;
        for (int k = OddReciprocals.Length - 1; k >= 0; k--)
        {
            sum = double.MultiplyAddEstimate(sum, square, OddReciprocals[k]);
        }

        return t * (excess - 2 * square * sum);
    }

    /// <summary>The deviance of eight ages, given r − 1 and ln r.</summary>
    public static Lanes Deviance(double a, Lanes excess, Lanes logRatio)
    {
        if (a < CancellingShape)
        {
            return excess - logRatio;
        }

        Lanes t = excess / (Vector512.Create(2.0) + excess), square = t * t, sum = Lanes.Zero;
        for (int k = OddReciprocals.Length - 1; k >= 0; k--)
        {
            sum = Vector512.MultiplyAddEstimate(sum, square, Vector512.Create(OddReciprocals[k]));
        }

        Lanes isNear = Vector512.LessThan(square, Vector512.Create(1.0 / 9));
        return Vector512.ConditionalSelect(isNear, t * (excess - 2 * square * sum), excess - logRatio);
    }

    /// <summary>P and Q at a finite age above 0.</summary>
    public static (double Lower, double Upper) Tails(double a, double normaliser, double age, double mean)
    {
        double ratio = age / mean, x = a * ratio;
        if (a < 1 && x < SmallShapeReach)
        {
            return SmallShape(a, x);
        }

        double deviance = a < LargeShape ? ratio - 1 - Math.Log(ratio) : Deviance(age, mean);
        double weight = normaliser * Math.Exp(-a * deviance);
        if (!(weight > 0))
        {
            return ratio < 1 ? (0, 1) : (1, 0);
        }

        if (a >= LargeShape && deviance < PeakDeviance)
        {
            return NearPeak(a, Math.CopySign(Math.Sqrt(2 * deviance), age - mean), weight);
        }

        if (a >= 1 && x < a + SeriesReach)
        {
            double lower = weight * LowerSeries(a, x);
            return (lower, 1 - lower);
        }

        double upper = weight * UpperFraction(a, x);
        return (1 - upper, upper);
    }

    // Σ xⁿ / (a (a + 1) ... (a + n)).
    static double LowerSeries(double a, double x)
    {
        double term = 1 / a, sum = term;
        for (double divisor = a + 1; term > Converged * sum; divisor++)
        {
            term *= x / divisor;
            sum += term;
        }

        return sum;
    }

    // Legendre's continued fraction, summed as the differences of its convergents.
    static double UpperFraction(double a, double x)
    {
        double partial = x + 1 - a, previous = 1, current = partial, term = 1 / partial, sum = term;
        for (double n = 1; Math.Abs(term) > Converged * sum; n++)
        {
            partial += 2;
            double carried = n * (n - a) * previous;
            (previous, current) = (current, partial * current - carried);
            term *= carried / current;
            sum += term;
        }

        return sum;
    }

    // P = xᵃ / Γ(1 + a) · (1 + a Σ (−x)ⁿ / ((a + n) n!)), with the leading 1 taken out of Q by hand.
    static (double Lower, double Upper) SmallShape(double a, double x)
    {
        double term = 1, sum = 0;
        for (double n = 1; Math.Abs(term) > Converged; n++)
        {
            term *= -x / n;
            sum += term / (a + n);
        }

        double exponent = a * Math.Log(x) - LogFactorial(a), power = Math.Exp(exponent);
        return (power * (1 + a * sum), -NearZero.ExpM1(exponent) - power * a * sum);
    }

    // Temme's uniform expansion: Q = erfc(η √(a/2)) / 2 + weight / a · Σ βₘ ηᵐ, with βₘ = fₘ₊₁ + (m + 2) βₘ₊₂ / a.
    static (double Lower, double Upper) NearPeak(double a, double eta, double weight)
    {
        double inverse = 1 / a, next = 0, afterNext = 0, sum = 0;
        for (int m = ExpansionTerms - 2; m >= 0; m--)
        {
            (afterNext, next) = (next, Expansion[m + 1] + (m + 2) * inverse * afterNext);
            sum = double.MultiplyAddEstimate(sum, eta, next);
        }

        double normal = 0.5 * SpecialFunctions.Erfc(Math.Abs(eta) * Math.Sqrt(a / 2));
        double correction = weight * inverse * sum;
        return eta > 0
            ? (1 - (normal + correction), normal + correction)
            : (normal - correction, 1 - (normal - correction));
    }

    // The series fₘ of η / u, where η² / 2 = u − ln(1 + u). That of u follows from u u′ = η (1 + u).
    static double[] ExpansionCoefficients()
    {
        double[] u = new double[ExpansionTerms + 1], f = new double[ExpansionTerms];
        u[1] = f[0] = 1;
        for (int m = 2; m < u.Length; m++)
        {
            u[m] = (u[m - 1] - Enumerable.Range(2, m - 2).Sum(j => j * u[j] * u[m + 1 - j])) / (m + 1);
            f[m - 1] = -Enumerable.Range(1, m - 1).Sum(j => u[j + 1] * f[m - 1 - j]);
        }

        return f;
    }

    // ln Γ(z) − ((z − ½) ln z − z + ½ ln 2π), for z ≥ 11.
    static double StirlingRemainder(double z)
    {
        double s = 1 / (z * z);
        double high = 1.0 / 1680 - s * (1.0 / 1188 - s * (691.0 / 360360 - s * (1.0 / 156)));
        return (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s * high))) / z;
    }
}
