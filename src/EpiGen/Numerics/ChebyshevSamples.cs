namespace EpiGen.Numerics;

/// <summary>A function at 16 Chebyshev nodes, and what the polynomial through them says about it.</summary>
internal struct ChebyshevSamples
{
    public const int Count = 16;

    /// <summary>The spacing of doubles at 1.</summary>
    public const double Rounding = 2.220446049250313e-16;

    static readonly double[] Nodes = [.. Enumerable.Range(0, Count).Select(node => Math.Cos(Angle(node)))];

    // Where each node lies between the first (0) and the last (1).
    static readonly double[] Shares = [.. Nodes.Select(node => (1 - node / Nodes[0]) / 2)];

    // Row k gives the coefficient of Tₖ.
    static readonly double[] Transform =
    [
        .. from k in Enumerable.Range(0, Count)
           from node in Enumerable.Range(0, Count)
           select (k == 0 ? 1.0 : 2.0) / Count * double.CosPi(k * (Count - node - 0.5) / Count),
    ];

    static readonly double[][] Polynomials = ChebyshevPolynomials();

    Values values;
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
        ChebyshevSamples samples = new() { first = first, last = last };
        for (int node = 0; node < Count; node++)
        {
            samples.values[node] = f.At(samples.Node(node));
        }

        ReadOnlySpan<double> all = samples.values;
        Lanes low = Vector512.Create(all), high = Vector512.Create(all[Lanes.Count..]);
        samples.Least = Smallest(Vector512.Min(low, high));
        samples.Greatest = -Smallest(-Vector512.Max(low, high));
        return samples;
    }

    /// <summary>Samples strictly inside an interval, which the polynomial's variable maps to [−1, 1].</summary>
    public static ChebyshevSamples Inside<TFunction>(TFunction f, double start, double end)
        where TFunction : struct, IRealFunction
    {
        double inset = (end - start) * (1 + Nodes[0]) / 2;
        return Spanning(f, start + inset, end - inset);
    }

    public readonly double Node(int node) => node == Count - 1 ? last : first + (last - first) * Shares[node];

    public readonly double Coefficient(int degree)
    {
        ReadOnlySpan<double> all = values, row = Transform.AsSpan(degree * Count, Count);

        // Taking out a constant keeps the rounding of the transform in proportion to the function's variation.
        Lanes level = Vector512.Create(Least);
        double sum = Vector512.Sum((Vector512.Create(all) - level) * Vector512.Create(row)
            + (Vector512.Create(all[Lanes.Count..]) - level) * Vector512.Create(row[Lanes.Count..]));
        return degree == 0 ? sum + Least : sum;
    }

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
                powers[power] += coefficient * Polynomials[degree][power];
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
        double probe = (last - first) / 97, threshold = Error / 50;
        return Spanning(f, first + 19 * probe, first + 20 * probe).Error > threshold
            && Spanning(f, first + 71 * probe, first + 72 * probe).Error > threshold;
    }

    // T₀ to T₁₅ by increasing power, from Tₖ = 2t Tₖ₋₁ − Tₖ₋₂.
    static double[][] ChebyshevPolynomials()
    {
        List<double[]> all = [[1], [0, 1]];
        while (all.Count < Count)
        {
            all.Add([.. all[^1].Prepend(0).Select((lower, power) => 2 * lower - all[^2].ElementAtOrDefault(power))]);
        }

        return [.. all];
    }

    static double Angle(int node) => Math.PI * (Count - node - 0.5) / Count;

    static double Smallest(Lanes lanes)
    {
        Vector256<double> four = Vector256.Min(lanes.GetLower(), lanes.GetUpper());
        Vector128<double> two = Vector128.Min(four.GetLower(), four.GetUpper());
        return Math.Min(two[0], two[1]);
    }

    [InlineArray(Count)]
    struct Values
    {
        double element;
    }
}
