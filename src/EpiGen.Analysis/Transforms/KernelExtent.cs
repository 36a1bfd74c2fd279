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

    /// <summary>Ages are examined up to this multiple of the typical one.</summary>
    public const double Horizon = 1e12;

    const double Ratio = 1.25;

    /// <summary>Examines a function up to an age beyond which it is negligible or out of reach.</summary>
    public static KernelExtent Of(Func<double, double> function, double scale, double end, List<double> edges, bool isHeavy)
    {
        List<double> ages = [];
        for (double age = 1e-7 * scale; age < end; age *= Ratio)
        {
            ages.Add(age);
        }

        double[] bounds = [0, .. edges.Where(edge => edge > 0 && edge < end).Order(), end];
        ages.AddRange(bounds.Zip(bounds[1..], (start, stop) => (start + stop) / 2));
        ages.Sort();

        // The mass per unit of log age, as far as the function has finite values.
        double[] masses = [.. ages.Select(age => age * Math.Abs(function(age))).TakeWhile(double.IsFinite)];
        end = masses.Length < ages.Count ? ages[Math.Max(masses.Length - 1, 0)] : end;
        double peak = masses.DefaultIfEmpty().Max();
        if (peak == 0)
        {
            return new(Math.Min(scale, end), Math.Min(scale, end), -600 / Math.Min(scale, end), false);
        }

        double typical = ages[Array.IndexOf(masses, peak)], cut = Beyond(Depth);
        int last = Array.FindLastIndex(masses, mass => mass > Depth * peak);
        if (last == masses.Length - 1 && end >= 1e-3 * Horizon * scale)
        {
            bool isEndless = masses[last] > 1e-6 * peak;
            return new(isEndless ? scale : typical, isEndless ? end : Beyond(1e-18), 0, isEndless);
        }

        if (isHeavy || cut > 3.5 * Beyond(Math.Sqrt(Depth)))
        {
            return new(typical, Beyond(1e-20), 0, false);
        }

        // What is cut off must stay negligible under exp(−sa), unless the function truly ends there.
        double left = masses[last] / peak;
        return new(typical, cut, (left > 1e-12 ? -600 : Math.Log(left / 1e-11)) / cut, false);

        double Beyond(double share) =>
            Array.FindLastIndex(masses, mass => mass > share * peak) + 1 is int next && next < masses.Length
                ? ages[next]
                : end;
    }
}
