namespace EpiGen.Numerics;

/// <summary>A function sampled into a <see cref="ChebyshevVector"/>, and what its polynomial says about it.</summary>
internal struct ChebyshevSamples
{
    public const int Count = ChebyshevVector.Count;

    /// <summary>The spacing of doubles at 1.</summary>
    public const double Rounding = 2.220446049250313e-16;

    // Noise is sought in two of this many stretches, at no round place, and must keep this part of the error in both.
    const int Stretches = 97, FirstStretch = 19, SecondStretch = 71, NoiseFall = 50;

    static readonly double FirstNode = ChebyshevVector.Nodes[0];

    // Where each node lies between the first (0) and the last (1).
    static readonly double[] Shares =
        [.. Enumerable.Range(0, Count).Select(node => (1 - ChebyshevVector.Nodes[node] / FirstNode) / 2)];

    ChebyshevVector values;
    double first;
    double last;

    public readonly double this[int node] => values[node];

    /// <summary>The largest size of a sample; NaN if any is.</summary>
    public readonly double Magnitude => Math.Max(Math.Abs(Least), Math.Abs(Greatest));

    public double Least { readonly get; private set; }

    public double Greatest { readonly get; private set; }

    /// <summary>The size of the last coefficients: an estimate of the polynomial's error.</summary>
    public readonly double Error => Math.Abs(Coefficient(Count - 2)) + Math.Abs(Coefficient(Count - 1));

    /// <summary>How far the rounding of the nodes alone can move a sample.</summary>
    public readonly double NodeNoise => 2 * Rounding * Math.Abs(last) * ((Greatest - Least) / (last - first));

    /// <summary>Samples whose outer nodes are the two ends.</summary>
    public static ChebyshevSamples Spanning<TFunction>(TFunction f, double first, double last)
        where TFunction : struct, IRealFunction
    {
        ChebyshevSamples samples = new() { values = default, first = first, last = last };
        for (int node = 0; node < Count; node++)
        {
            samples.values[node] = f.At(samples.Node(node));
        }

        samples.Least = Smallest(Vector512.Min(samples.values.Low, samples.values.High));
        samples.Greatest = -Smallest(-Vector512.Max(samples.values.Low, samples.values.High));
        return samples;
    }

    /// <summary>Samples strictly inside an interval, which the polynomial's variable maps to [−1, 1].</summary>
    public static ChebyshevSamples Inside<TFunction>(TFunction f, double start, double end)
        where TFunction : struct, IRealFunction
    {
        double inset = (end - start) * (1 + FirstNode) / 2;
        return Spanning(f, start + inset, end - inset);
    }

    public readonly double Node(int node) => node == Count - 1 ? last : first + (last - first) * Shares[node];

    /// <summary>The polynomial by increasing power, without those last Chebyshev terms that are negligible.</summary>
    public readonly double[] Powers(double negligible)
    {
        int count = Count;
        while (count > 1 && Math.Abs(Coefficient(count - 1)) <= negligible)
        {
            count--;
        }

        double[] powers = new double[count];
        for (int degree = count - 1; degree >= 0; degree--)
        {
            double coefficient = Coefficient(degree);
            for (int power = degree; power >= 0; power -= 2)
            {
                powers[power] += coefficient * ChebyshevVector.PowersOf(degree)[power];
            }
        }

        return powers;
    }

    /// <summary>The polynomial's mean over [−1, 1].</summary>
    public readonly double Average()
    {
        double sum = 0;
        for (int degree = Count - 2; degree >= 0; degree -= 2)
        {
            sum += Coefficient(degree) / (1 - degree * degree);
        }

        return sum;
    }

    /// <summary>
    /// Whether <see cref="Error"/> is the function's own rounding. A jump, a kink or a wave leaves most short stretches
    /// smooth; noise leaves none.
    /// </summary>
    public readonly bool IsNoise<TFunction>(TFunction f)
        where TFunction : struct, IRealFunction
    {
        double width = (last - first) / Stretches, threshold = Error / NoiseFall;
        return Spanning(f, first + FirstStretch * width, first + (FirstStretch + 1) * width).Error > threshold
            && Spanning(f, first + SecondStretch * width, first + (SecondStretch + 1) * width).Error > threshold;
    }

    readonly double Coefficient(int degree) => values.Coefficient(degree, Least);

    // Unlike the processor's own minimum, this passes a NaN on.
    static double Smallest(Lanes lanes)
    {
        Vector256<double> four = Vector256.Min(lanes.GetLower(), lanes.GetUpper());
        Vector128<double> two = Vector128.Min(four.GetLower(), four.GetUpper());
        return Math.Min(two[0], two[1]);
    }
}
