using static EpiGen.Kernels.TableTuning;

namespace EpiGen.Kernels;

/// <summary>How large the weighted kernels of a set can still get past an age, from samples.</summary>
internal sealed class WeightEnvelope
{
    readonly List<double> ages = [], bounds = [];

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

        double end = set.Reach(Vanished), previous = 0;
        for (double age = YoungestSample * set.Scale; age < end; age = AgeProbes.After(age, set.Scale))
        {
            ages.Add(age);
        }

        foreach (double edge in set.Edges)
        {
            ages.Add((previous + edge) / 2);
            ages.Add(edge * (1 - Beside));
            ages.Add(edge * (1 + Beside));
            previous = edge;
        }

        ages.KeepDistinctBetween(0, set.End);
        Mass = double.PositiveInfinity;
        bounds.AddRange(ages);
        bounds.Span().Clear();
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
            double width = ages[index] - (index > 0 ? ages[index - 1] : 0);
            mass += ages[index] <= DenseRange * set.Scale ? size * width : 0;
            bounds[index] = Math.Max(bounds[index], EnvelopeSafety * largest);
        }

        return Math.Max(mass, Vanished);
    }
}
