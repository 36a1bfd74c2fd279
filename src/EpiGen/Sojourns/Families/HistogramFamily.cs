namespace EpiGen.Sojourns;

/// <summary>A density that is constant within each bin. Each histogram is a family of its own.</summary>
internal sealed class HistogramFamily : Family
{
    public const string Keyword = "histogram";

    readonly double[] bounds;
    readonly double[] weights;
    readonly double[] densities;

    // The shares below and above each bound, summed from their own ends so that both tails are accurate.
    readonly double[] below;
    readonly double[] above;
    readonly double mean;

    public HistogramFamily(ReadOnlySpan<double> edges, ReadOnlySpan<double> weights)
        : base(Keyword, otherNames: ["Mean"])
    {
        bounds = edges.ToArray();
        this.weights = weights.ToArray();
        double total = CheckedTotal();
        int bins = weights.Length;
        (densities, below, above) = (new double[bins], new double[bins + 1], new double[bins + 1]);
        for (int bin = 0; bin < bins; bin++)
        {
            double share = weights[bin] / total;
            densities[bin] = share / (edges[bin + 1] - edges[bin]);
            mean += share * (edges[bin] + edges[bin + 1]) / 2;
            below[bin + 1] = below[bin] + share;
            above[bins - bin - 1] = above[bins - bin] + weights[bins - bin - 1] / total;
        }
    }

    public override double Mean(in FamilyValues values) => mean;

    public override double StandardDeviation(in FamilyValues values)
    {
        double variance = 0;
        for (int bin = 0; bin < densities.Length; bin++)
        {
            double width = bounds[bin + 1] - bounds[bin], offset = bounds[bin] + width / 2 - mean;
            variance += densities[bin] * width * (offset * offset + width * width / 12);
        }

        return Math.Sqrt(variance);
    }

    public override double Survival(in FamilyValues values, double age) => age <= bounds[0] ? 1
        : Bin(age) is { } bin ? Math.Min(above[bin + 1] + densities[bin] * (bounds[bin + 1] - age), 1) : 0;

    public override double Cumulative(in FamilyValues values, double age) => age <= bounds[0] ? 0
        : Bin(age) is { } bin ? Math.Min(below[bin] + densities[bin] * (age - bounds[bin]), 1) : 1;

    public override double Density(in FamilyValues values, double age) => Bin(age) is { } bin ? densities[bin] : 0;

    public override double End(in FamilyValues values) => bounds[Array.IndexOf(above, 0)];

    public override void AddEdges(in FamilyValues values, List<double> edges)
    {
        for (int index = 0; index < bounds.Length; index++)
        {
            double before = index > 0 ? densities[index - 1] : 0;
            if (before != (index < densities.Length ? densities[index] : 0) && bounds[index] > 0)
            {
                edges.Add(bounds[index]);
            }
        }
    }

    /// <summary>A new mean stretches every bin.</summary>
    public override Distribution With(in FamilyValues values, string name, double value)
    {
        RequireDuration("mean", value);
        return value == 0
            ? FixedFamily.Instance.Create(0)
            : new(new HistogramFamily([.. bounds.Select(bound => bound * (value / mean))], weights));
    }

    public override string Format(in FamilyValues values) => $"{Name}([{Join(bounds)}],[{Join(weights)}])";

    public override bool Equals(object? obj) =>
        obj is HistogramFamily other && bounds.SequenceEqual(other.bounds) && weights.SequenceEqual(other.weights);

    public override int GetHashCode() => mean.GetHashCode();

    static string Join(double[] numbers) =>
        string.Join(',', numbers.Select(number => number.ToString(CultureInfo.InvariantCulture)));

    int? Bin(double age)
    {
        int found = bounds.AsSpan().BinarySearch(age), bin = found >= 0 ? found : ~found - 1;
        return bin >= 0 && bin < densities.Length ? bin : null;
    }

    double CheckedTotal()
    {
        if (weights.Length == 0 || bounds.Length != weights.Length + 1)
        {
            throw new ModelException("A histogram needs at least one weight, and one more edge than weights, "
                + $"but has {bounds.Length} edges and {weights.Length} weights.");
        }

        for (int index = 0; index < bounds.Length; index++)
        {
            RequireDuration("edge", bounds[index]);
            if (index > 0 && bounds[index] <= bounds[index - 1])
            {
                throw new ModelException(Text.Of(
                    $"The edges of a histogram must increase, but {bounds[index]} follows {bounds[index - 1]}."));
            }
        }

        double total = weights.Sum();
        return total > 0 && double.IsFinite(total) && weights.Min() >= 0
            ? total
            : throw new ModelException("The weights of a histogram must be finite, 0 or more, and not all 0.");
    }
}
