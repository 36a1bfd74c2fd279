using EpiGen.Algebra;
using EpiGen.Equilibria;
using EpiGen.Invasion;
using EpiGen.Roots;
using EpiGen.Steady;

namespace EpiGen.Bifurcations;

/// <summary>The disease-free state over a stretch of the parameter in which it exists.</summary>
internal sealed class DiseaseFreeTrack(ModelFamily family, IReadOnlyList<Station> stations) : ITrack
{
    // Each costs a search for the state. These find where it ends to 1/4000 of a step.
    const int EdgeHalvings = 12;

    public IReadOnlyList<Station> Stations => stations;

    /// <param name="family">The model.</param>
    /// <param name="gap">A sentence on the first place at which there is no such state, or no R0 at it.</param>
    public static List<DiseaseFreeTrack> Find(ModelFamily family, out string? gap)
    {
        List<List<Station>> stretches = [[]];
        gap = null;
        for (double at = family.Low, last = at; last < family.High;
            (last, at) = (at, Math.Min(at + family.MaxStep(at), family.High)))
        {
            Station? station = At(family, at, out string? reason);
            gap ??= reason is null ? null
                : $"At {family.Describe(at)} there is no {(station is null ? "disease-free state" : "R0")}: {reason}.";
            if (at > family.Low && (station is null) != (stretches[^1].Count == 0))
            {
                // The threshold may lie between the last station and the end of the stretch.
                if ((station is null ? Edge(family, last, at) : Edge(family, at, last)) is { } edge)
                {
                    stretches[^1].Add(edge);
                }

                stretches.AddRange(station is null ? [[]] : []);
            }

            stretches[^1].AddRange(station is null ? [] : [station]);
        }

        return [.. stretches.Where(stretch => stretch.Count > 0).Select(stretch => new DiseaseFreeTrack(family, stretch))];
    }

    public Station? Between(Station from, Station to, double share) =>
        At(family, double.Lerp(from.Point.Parameter, to.Point.Parameter, share), out _);

    static Station? Edge(ModelFamily family, double inside, double outside)
    {
        Station? edge = null;
        LineSearch.Bisect(Exists, inside, outside, (_, _, halvings) => halvings < EdgeHalvings);
        return edge;

        bool Exists(double at) => At(family, at, out _) is { } found && (edge = found) is not null;
    }

    static Station? At(ModelFamily family, double coordinate, out string? reason)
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
