using EpiGen.Equilibria;
using EpiGen.Invasion;
using EpiGen.Roots;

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
        List<List<BranchSample>> stretches = [[]];
        gap = null;
        for (double at = family.Low, last = at; last < family.High;
            (last, at) = (at, Math.Min(at + family.MaxStep(at), family.High)))
        {
            BranchSample? sample = At(family, at, out string? reason);
            gap ??= reason is null ? null
                : $"At {family.Describe(at)} there is no {(sample is null ? "disease-free state" : "R0")}: {reason}.";
            if (at > family.Low && (sample is null) != (stretches[^1].Count == 0))
            {
                // The threshold may lie between the last sample and the end of the stretch.
                if ((sample is null ? Edge(family, last, at) : Edge(family, at, last)) is { } edge)
                {
                    stretches[^1].Add(edge);
                }

                stretches.AddRange(sample is null ? [[]] : []);
            }

            stretches[^1].AddRange(sample is null ? [] : [sample]);
        }

        return [.. stretches.Where(stretch => stretch.Count > 0)
            .Select(stretch => new DiseaseFreePath(family, stretch))];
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
