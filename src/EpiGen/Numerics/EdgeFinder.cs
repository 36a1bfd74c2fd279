namespace EpiGen.Numerics;

/// <summary>
/// Finds where a function of age jumps or kinks, by halving the panels on which no polynomial fits it. Samples lie
/// about 1% of the age apart around the typical age, so a narrower window can go unseen.
/// </summary>
/// <remarks>Reusable, by one thread at a time. Stretches where the function is not finite are passed over.</remarks>
internal sealed class EdgeFinder
{
    // The relative error of a fit that is smooth: well above the rounding of a user's formula.
    const double Tolerance = 2e-13;

    // Errors under this share of the typical value are rounding, and so are all near underflow.
    const double TypicalRounding = 2e-15, Underflow = 1e-290;

    // The share of an age that is left unsearched on each side of a known edge, where the function may be singular.
    const double Margin = 1e-10;

    // The largest relative error that can be put down to rounding: that of single precision, with some cancellation.
    const double LoudestNoise = 1e-5;

    // On halving, a smooth function's error falls ten thousandfold, and a kink's only by half. So an error that stays
    // within this factor of the tolerance for several halvings marks a kink.
    const double Faint = 1e5;
    const int FaintHalvings = 4;

    // Far more than any usable function needs. Past the near ages, counted in typical ones, only a glance is taken.
    const int MaxPanels = 400_000, MaxFarPanels = 4000, MaxEdges = 10_000;
    const double NearAges = 1000 * Math.PI;

    // In typical ages: where panels are shortest against their age, and the end of the first.
    const double Young = 1.0 / 16, Old = 128, FirstEnd = 0.0073890561;

    // The typical value is taken up to this share of the typical age, at which the function may end.
    const double ShortOfScale = 0.9;

    // The ratios are not round, so that no panel ends on a kink at a round age, where neither neighbour would see it.
    const double YoungRatio = 1.4142135, UsualRatio = 1.1051709, OldRatio = 2.0137527;

    // Halving ends at this share of the age, where the nodes are only rounding apart.
    const double Narrowest = 1e-13;

    // A jump keeps over a third of its step as it is closed in on, and stands this many tolerances clear of rounding.
    const double MostMelting = 3, LeastJump = 4;

    // Finds this many of their widths apart, plus this many margins, are one singular point.
    const double ClusterWidths = 8, ClusterMargins = 4;

    // Powers of ten are exact up to the first, and a decimal beyond the second is not short.
    const double LastExactPower = 1e22, LongestDecimal = 1e12;

    readonly List<double> bounds = [];
    readonly List<(double Width, double Age)> found = [];
    double floor;
    int panelsLeft;

    bool IsExhausted => panelsLeft < 0 || found.Count > MaxEdges;

    /// <summary>Appends the ages in (0, end) where the function is not smooth, other than those listed.</summary>
    /// <param name="f">The function.</param>
    /// <param name="end">A finite age.</param>
    /// <param name="scale">A typical age, around which the search is closest.</param>
    /// <param name="edges">Known edges, in any order. The new ones follow them, increasing.</param>
    public void Find<TFunction>(TFunction f, double end, double scale, List<double> edges)
        where TFunction : struct, IRealFunction
    {
        // A wave that goes on for ever cannot be followed to a far end, and need not be.
        double near = Math.Min(end, NearAges * scale);
        if (!TryFind(f, 0, near, scale, edges))
        {
            throw new ModelException("A function of age is too rough to resolve: it is noisy, or has thousands of "
                + "jumps, kinks or waves. Give it a smoother form.");
        }

        _ = TryFind(f, near, end, scale, edges, MaxFarPanels);
    }

    /// <summary>The same for (start, end). For too rough a function, it appends nothing and returns false.</summary>
    public bool TryFind<TFunction>(
        TFunction f, double start, double end, double scale, List<double> edges, int maxPanels = MaxPanels)
        where TFunction : struct, IRealFunction
    {
        if (!(end > start))
        {
            return true;
        }

        scale = scale > 0 ? Math.Min(scale, end) : end;
        double typical = ChebyshevSamples.Spanning(f, Young * scale, scale * ShortOfScale).Magnitude;
        floor = Underflow + (double.IsFinite(typical) ? TypicalRounding * typical : 0);
        panelsLeft = maxPanels;
        found.Clear();
        SetBounds(start, end, edges);
        for (int index = 1; index < bounds.Count; index++)
        {
            Scan(f, Math.Max(bounds[index - 1] * (1 + Margin), scale * Margin), bounds[index] * (1 - Margin), scale);
        }

        if (!IsExhausted)
        {
            Report(edges);
        }

        return !IsExhausted;
    }

    void SetBounds(double start, double end, List<double> edges)
    {
        bounds.Clear();
        bounds.Add(start);
        bounds.Add(end);
        foreach (double edge in edges)
        {
            if (edge > start && edge < end)
            {
                bounds.Add(edge);
            }
        }

        bounds.Sort();
    }

    void Scan<TFunction>(TFunction f, double start, double end, double scale)
        where TFunction : struct, IRealFunction
    {
        while (start < end && !IsExhausted)
        {
            double ratio = start < Young * scale ? YoungRatio : start < Old * scale ? UsualRatio : OldRatio;
            double next = Math.Min(end, Math.Max(start * ratio, FirstEnd * scale));
            Search(f, start, next, 0);
            start = next;
        }
    }

    // Returns whether one polynomial fits the whole panel.
    bool Search<TFunction>(TFunction f, double start, double end, int faintHalvings)
        where TFunction : struct, IRealFunction
    {
        panelsLeft--;
        if (IsExhausted || !(end > start))
        {
            return true;
        }

        var samples = ChebyshevSamples.Spanning(f, start, end);
        double error = samples.Error, tolerance = Tolerance * samples.Magnitude + floor + samples.NodeNoise;
        if (!(error > tolerance) || (error < LoudestNoise * samples.Magnitude && samples.IsNoise(f)))
        {
            return true;
        }

        if (FindJump(f, samples, tolerance) is { } jump)
        {
            found.Add((0, Roundest(Math.BitDecrement(jump), jump, jump)));
            Search(f, start, jump * (1 - Margin), 0);
            Search(f, jump * (1 + Margin), end, 0);
            return false;
        }

        faintHalvings = error < Faint * tolerance ? faintHalvings + 1 : 0;
        double width = end - start, middle = start + width / 2;
        bool isNarrowest = width < Narrowest * end;

        // The third panel straddles the middle, where a kink would hide from both halves.
        if (isNarrowest || ((Search(f, start, middle, faintHalvings) & Search(f, middle, end, faintHalvings))
            && Search(f, start + width / 4, end - width / 4, faintHalvings) && faintHalvings >= FaintHalvings))
        {
            found.Add((width, Roundest(start, end, middle)));
        }

        return false;
    }

    // Follows the largest step between samples down to neighbouring doubles, unless it melts away as a slope does.
    static double? FindJump<TFunction>(TFunction f, in ChebyshevSamples samples, double tolerance)
        where TFunction : struct, IRealFunction
    {
        int steepest = 1;
        for (int node = 2; node < ChebyshevSamples.Count; node++)
        {
            if (Math.Abs(samples[node] - samples[node - 1]) > Math.Abs(samples[steepest] - samples[steepest - 1]))
            {
                steepest = node;
            }
        }

        Bisection step = new(samples.Node(steepest - 1), samples.Node(steepest), width: 0);
        double before = samples[steepest - 1], after = samples[steepest];
        double least = Math.Max(Math.Abs(after - before) / MostMelting, LeastJump * tolerance);
        while (Math.Abs(after - before) > least)
        {
            if (!step.IsOpen)
            {
                return step.Outside;
            }

            double value = f.At(step.Middle);
            bool isPast = Math.Abs(value - before) > Math.Abs(after - value);
            (before, after) = isPast ? (before, value) : (value, after);
            step.Narrow(!isPast);
        }

        return null;
    }

    // A singular point also upsets the panels beside it. Only the narrowest find of such a cluster is kept.
    void Report(List<double> edges)
    {
        int known = edges.Count;
        found.Sort();
        foreach ((double width, double age) in found)
        {
            int next = ~bounds.BinarySearch(age);
            double cluster = ClusterWidths * width + ClusterMargins * Margin * age;
            if (next > 0 && next < bounds.Count && Math.Min(age - bounds[next - 1], bounds[next] - age) > cluster)
            {
                bounds.Insert(next, age);
                edges.Add(age);
            }
        }

        edges.Sort(known, edges.Count - known, null);
    }

    /// <summary>People put edges at round ages: the shortest decimal in the interval, if it has a short one.</summary>
    public static double Roundest(double low, double high, double otherwise)
    {
        double middle = low + (high - low) / 2;
        for (double power = 1; power <= LastExactPower && middle * power < LongestDecimal; power *= 10)
        {
            double rounded = Math.Round(middle * power) / power;
            if (rounded >= low && rounded <= high)
            {
                return rounded;
            }
        }

        return otherwise;
    }
}
