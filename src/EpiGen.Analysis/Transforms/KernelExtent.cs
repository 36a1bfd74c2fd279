namespace EpiGen.Transforms;

/// <summary>Where a function of age lives, and how far to the left its transform can be trusted.</summary>
/// <param name="Scale">The age around which most of it lies.</param>
/// <param name="End">Where its table ends.</param>
/// <param name="Limit">See <see cref="Kernel.Limit"/>.</param>
/// <param name="IsEndless">Whether it never dies away, so that only a discount makes its integral finite.</param>
internal readonly record struct KernelExtent(double Scale, double End, double Limit, bool IsEndless)
{
    /// <summary>A light tail is kept down to this share, as exp(−sa) magnifies it left of the axis.</summary>
    public const double Depth = 1e-120;

    /// <summary>The largest exponent of exp(−sa) that leaves room below overflow, at 709.</summary>
    public const double MostExponent = 600;

    // Ages are sampled in this ratio, from this share of the typical one.
    const double Ratio = 1.25, Youngest = 1e-7;

    // Most of a very heavy tail lies at ages that say nothing of the model's pace, so the scale stays within this
    // factor of the waits' own.
    const double GreatestScale = 1e3;

    // Shares of the peak: above the first a function still matters, and above the second it has not died away.
    const double Noticeable = 1e-12, Undiminished = 1e-6;

    // An exponential tail reaches Depth at twice the age of its root. One that takes this many times is heavy.
    const double HeavyReach = 3.5;

    // A function that lives on past this share of the horizon has no end in sight.
    const double NearHorizon = 1e-3;

    // Shares of the peak that may be cut off: of such a function, of a heavy tail, and of any tail under exp(−sa).
    const double EndlessCut = 1e-18, HeavyCut = 1e-20, MagnifiedCut = 1e-11;

    /// <summary>The first age at which the function is not finite, if it still matters just before that.</summary>
    public double? Undefined { get; init; }

    /// <summary>Examines a function up to an age beyond which it is negligible or out of reach.</summary>
    public static KernelExtent Of(Func<double, double> function, AgeOutline outline, bool isHeavy)
    {
        (double scale, double end) = (outline.Scale, outline.End);
        List<double> ages = [.. Sequences.Geometric(Youngest * scale, Ratio, end)];
        double[] bounds = [0, .. outline.Cuts.Where(cut => cut > 0 && cut < end).Distinct().Order(), end];
        ages.AddRange(bounds.Zip(bounds[1..], (start, stop) => (start + stop) / 2));
        ages.AddRange(outline.Marks.Where(mark => mark > 0 && mark < end).Except(outline.Edges));
        ages.Sort();

        // The mass per unit of log age, as far as the function has finite values.
        double[] masses = [.. ages.Select(age => age * Math.Abs(function(age))).TakeWhile(double.IsFinite)];
        double peak = masses.DefaultIfEmpty().Max();
        double? undefined = masses.Length < ages.Count && (peak == 0 || masses[^1] > Noticeable * peak)
            ? ages[masses.Length]
            : null;
        end = masses.Length < ages.Count ? ages[Math.Max(masses.Length - 1, 0)] : end;
        if (peak == 0)
        {
            double any = Math.Min(scale, end);
            return new(any, any, -MostExponent / any, false) { Undefined = undefined };
        }

        double typical = ages[Array.IndexOf(masses, peak)], cut = Beyond(Depth);
        typical = outline.Race.Runners.Length > 0 ? Math.Min(typical, GreatestScale * scale) : typical;
        int last = Array.FindLastIndex(masses, mass => mass > Depth * peak);
        if (undefined is not null || (last == masses.Length - 1 && end >= NearHorizon * AgeOutline.Horizon * scale
            && !Array.Exists(outline.Race.Runners, runner => runner.End == end)))
        {
            bool isEndless = masses[last] > Undiminished * peak;
            (typical, end) = isEndless ? (scale, end) : (typical, Beyond(EndlessCut));
            return new(typical, end, 0, isEndless) { Undefined = undefined };
        }

        if (isHeavy || cut > HeavyReach * Beyond(Math.Sqrt(Depth)))
        {
            return new(typical, Beyond(HeavyCut), 0, false);
        }

        // What is cut off must stay negligible under exp(−sa), unless the function truly ends there.
        double left = masses[last] / peak;
        return new(typical, cut, (left > Noticeable ? -MostExponent : Math.Log(left / MagnifiedCut)) / cut, false);

        double Beyond(double share) =>
            Array.FindLastIndex(masses, mass => mass > share * peak) + 1 is int next && next < masses.Length
                ? ages[next]
                : end;
    }
}
