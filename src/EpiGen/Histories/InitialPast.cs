using static EpiGen.Kernels.TableTuning;

namespace EpiGen.Histories;

/// <summary>
/// Turns a shape of initial ages ρ into the past that would have produced it: an inflow of ρ(a) / P(a) at a before
/// the start. The caller normalises it.
/// </summary>
internal sealed class InitialPast(double tolerance)
{
    double largestDensity;

    /// <summary>The ages at which the inflow is not smooth, increasing; the last is the oldest age.</summary>
    public List<double> Edges { get; } = [];

    public void Build(AgeProfile shape, KernelSet set, EdgeFinder finder, double start, PastQueue<PastPiece> past)
    {
        double end = set.Reach(OldestSurvival);
        Edges.Clear();
        Edges.AddRange(set.Edges);
        set.AddEdgesOf(shape, end, finder, Edges);
        Edges.KeepDistinctBetween(0, end);
        double oldest = FindOldest(shape, set, end);
        Edges.KeepDistinctBetween(0, oldest);
        Edges.Add(oldest);

        double length = oldest;
        for (int edge = Edges.Count - 1; edge >= 0; edge--)
        {
            double younger = edge > 0 ? Edges[edge - 1] : 0;
            for (double age = Edges[edge]; age > younger;)
            {
                double next =
                    age - Stretch * length <= younger ? younger : Math.Min(age - length, Math.BitDecrement(age));
                Lanes inflow = Sample(shape, set, age, next);
                double error = age < FitRounding * oldest ? 0 : Error(shape, set, age, next, inflow);
                length = (age - next) * Math.Clamp(InflowSafety * Math.Pow(error, -1.0 / 7), DeepestCut, MostGrowth);
                if (error <= 1)
                {
                    past.Add(past.Count < MostInflowPieces
                        ? new PastPiece(inflow, start - next, age - next)
                        : throw shape.Refusal(age, "is too rough there to serve as initial ages"));
                    age = next;
                }
            }
        }
    }

    static Lanes Sample(AgeProfile shape, KernelSet set, double older, double younger)
    {
        Lanes inflow = default;
        for (int node = 0; node <= Radau.Last; node++)
        {
            // The last node is on the edge, and belongs to its older side.
            double age = Math.Max(older - Radau.Nodes[node] * (older - younger), younger + SameAge * older);
            inflow.At(node) = Inflow(shape, set, age);
        }

        return inflow;
    }

    /// <summary>How far the polynomial is off, over what is allowed: by its tail, and between its nodes.</summary>
    double Error(AgeProfile shape, KernelSet set, double older, double younger, Lanes inflow)
    {
        double largest = inflow.Largest(), rounding = FitRounding + FitRounding * older / (older - younger);
        double allowed = tolerance * Math.Max(inflow.Smallest(), DipShare * largest) + largest * rounding
            + tolerance * Nobody * largestDensity;
        double error = Radau.Tail(inflow) / (allowed + double.Epsilon), miss = 0;
        if (error > 1)
        {
            return error;
        }

        foreach (double age in new AgeProbes(younger, older, set.Scale))
        {
            double fitted = inflow.Dot(Radau.Basis((older - age) / (older - younger)));
            miss = Math.Max(miss, Math.Abs(fitted - Inflow(shape, set, age)));
        }

        return Math.Max(error, miss / (InflowProbeSlack * allowed + double.Epsilon));
    }

    static double Inflow(AgeProfile shape, KernelSet set, double age) =>
        Density(shape, age) is > 0 and double density && set.Survival(age) is > 0 and double survival
            ? density / survival : 0;

    static double Density(AgeProfile shape, double age) =>
        shape.At(age) is >= 0 and < double.PositiveInfinity and double density
        ? density
        : throw shape.Refusal(age, "a density of initial ages must be finite and not negative");

    /// <summary>The age past which nobody to speak of is present, from samples between the edges.</summary>
    double FindOldest(AgeProfile shape, KernelSet set, double end)
    {
        largestDensity = 0;
        double largest = 0, oldest = 0, age = Beside * Math.Min(set.Scale, end);
        for (int edge = 0; age < end; edge++)
        {
            double bound = edge < Edges.Count ? Edges[edge] : end;
            while (age < bound)
            {
                // A narrow bump may peak on an edge.
                double next = Math.Min(AgeProbes.After(age, set.Scale), bound);
                double mass = (next - age)
                    * Math.Max(Math.Abs(shape.At((age + next) / 2)), Math.Abs(shape.At(age * (1 + Beside))));
                (largest, largestDensity) = mass > largest ? (mass, mass / (next - age)) : (largest, largestDensity);
                oldest = mass > Nobody * largest ? next : oldest;
                age = next;
            }
        }

        if (oldest == end && end < set.End && shape.At(end) * end > tolerance * largest)
        {
            throw shape.Refusal(end, "a density of initial ages must fall away with age. Give it an oldest age");
        }

        // A pole holds next to nobody.
        double beforePole = oldest * (1 - BeforePole);
        return oldest == set.End && set.Survival(beforePole) < PoleSurvival ? beforePole : oldest;
    }
}
