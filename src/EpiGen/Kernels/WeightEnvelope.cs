namespace EpiGen.Kernels;

/// <summary>How large the weighted kernels of a set can still get past an age, from samples.</summary>
internal sealed class WeightEnvelope
{
    const double Safety = 10;

    readonly List<double> ages = [];
    readonly List<double> bounds = [];

    /// <summary>The rough integral of the smallest weighted kernel.</summary>
    public double Mass { get; private set; }

    public void Sample(KernelSet set)
    {
        ages.Clear();
        bounds.Clear();
        if (set.Weights.Count == 0)
        {
            return;
        }

        double end = set.Reach(KernelSet.Vanished), previous = 0;
        for (double age = 1e-4 * set.Scale; age < end; age = AgeProbes.After(age, set.Scale))
        {
            ages.Add(age);
        }

        foreach (double edge in set.Edges)
        {
            ages.Add((previous + edge) / 2);
            ages.Add(edge * (1 - 1e-9));
            ages.Add(edge * (1 + 1e-9));
            previous = edge;
        }

        ages.KeepDistinctBetween(0, set.End);
        Mass = double.PositiveInfinity;
        foreach (double age in ages)
        {
            bounds.Add(0);
        }

        foreach (AgeProfile weight in set.Weights)
        {
            Mass = Math.Min(Mass, Raise(set, weight));
        }
    }

    public double Beyond(double age)
    {
        int index = ages.BinarySearch(age);
        return bounds.Count == 0 ? 0 : bounds[Math.Max(0, (index >= 0 ? index : ~index) - 1)];
    }

    /// <summary>Whether two weights agree at every sample, which includes both sides of each edge.</summary>
    public bool Agree(AgeProfile first, AgeProfile second)
    {
        foreach (double age in ages)
        {
            if (!first.At(age).Equals(second.At(age)))
            {
                return false;
            }
        }

        return true;
    }

    double Raise(KernelSet set, AgeProfile weight)
    {
        double largest = 0, mass = 0;
        for (int index = ages.Count - 1; index >= 0; index--)
        {
            double size = Math.Abs(weight.At(ages[index]) * set.Survival(ages[index]));

            // Far out, a product such as exp(a) · exp(−2a) is NaN although the weight has long since vanished.
            size = double.IsFinite(size) ? size : 0;
            largest = Math.Max(largest, size);
            mass += ages[index] <= 100 * set.Scale ? size * (ages[index] - (index > 0 ? ages[index - 1] : 0)) : 0;
            bounds[index] = Math.Max(bounds[index], Safety * largest);
        }

        return Math.Max(mass, KernelSet.Vanished);
    }
}
