namespace EpiGen.Bifurcations;

/// <summary>The disease-free state over a stretch of the parameter in which it exists.</summary>
internal sealed class DiseaseFreePath(ModelFamily family, IReadOnlyList<BranchSample> samples) : IBranchPath
{
    // Each costs a search for the state. These find where it ends to 1/4000 of a step.
    const int EdgeHalvings = 12;

    public IReadOnlyList<BranchSample> Samples => samples;

    /// <summary>The gap is a sentence on the first place that has no such state, or no R0 at it.</summary>
    public static List<DiseaseFreePath> Find(ModelFamily family, out string? gap)
    {
        List<DiseaseFreePath> paths = [];
        List<BranchSample>? stretch = null;
        gap = null;
        for (double at = family.Low, last = at; last < family.High;
            (last, at) = (at, Math.Min(at + family.MaxStep(at), family.High)))
        {
            BranchSample? sample = At(family, at, out string? reason);
            gap ??= reason is null ? null
                : $"At {family.Describe(at)} there is no {(sample is null ? "disease-free state" : "R0")}: {reason}.";

            // The threshold may lie between a sample and the end of its stretch.
            if (sample is null)
            {
                if (stretch is not null && Edge(family, last, at) is { } end)
                {
                    stretch.Add(end);
                }

                stretch = null;
            }
            else if (stretch is null)
            {
                stretch = at > family.Low && Edge(family, at, last) is { } start ? [start, sample] : [sample];
                paths.Add(new(family, stretch));
            }
            else
            {
                stretch.Add(sample);
            }
        }

        return paths;
    }

    public BranchSample? Between(BranchSample from, BranchSample to, double share) =>
        At(family, double.Lerp(from.Point.Parameter, to.Point.Parameter, share), out _);

    static BranchSample? Edge(ModelFamily family, double inside, double outside)
    {
        BranchSample? edge = null;
        Bisection end = new(inside, outside, width: 0);
        for (int halving = 0; halving < EdgeHalvings; halving++)
        {
            BranchSample? found = At(family, end.Middle, out _);
            end.Narrow(found is not null);
            edge = found ?? edge;
        }

        return edge;
    }

    static BranchSample? At(ModelFamily family, double coordinate, out string? reason)
    {
        SteadyModel model = family.At(coordinate);
        if (DiseaseFreeState.Find(model, family.Cancellation, out reason) is not { State: var state } rest)
        {
            return null;
        }

        var linear = Linearisation.At(model, state);
        double[,]? generation = NextGeneration.Of(linear).Matrix(out reason);
        (CharacteristicMatrix infection, CharacteristicMatrix healthy) = linear.Split();
        CharacteristicMatrix[] others = rest.Held.Length > 0 ? [] : [healthy];
        return new(
            new([coordinate], [1]),
            model.Instance,
            new(model, state, rest.IsFilling),
            generation is null ? [infection, .. others] : others,
            family.Cancellation)
        {
            Reproduction = generation is null ? [] : Eigenvalues.Radii(generation),
        };
    }
}
