using EpiGen.Contract;
using EpiGen.Numerics;

namespace EpiGen.Transforms;

/// <summary>Makes the kernels of stays, and keeps them for other groups and for neighbouring parameter values.</summary>
internal sealed class KernelStore
{
    const int Capacity = 512;

    readonly Dictionary<(Race, int), Kernel> waits = [];
    readonly Dictionary<(Race, AgeFunction), Weighting> weights = [];
    readonly EdgeFinder finder = new();

    /// <summary>The chance of still being there, by age.</summary>
    public Kernel Survival(Race race) => Exit(race, -1);

    /// <summary>The density of leaving by one of the runners.</summary>
    public Kernel Exit(Race race, int runner)
    {
        if (!waits.TryGetValue((race, runner), out Kernel? kernel))
        {
            kernel = race.Runners is [{ FamilyName: "gamma", AtomCount: 0 } gamma]
                ? new GammaKernel(gamma.Mean, gamma.GetParameter("Shape"), isSurvival: runner < 0)
                : TabulateWait(race, runner);
            kernel = Keep(waits, (race, runner), race.Rate > 0 ? new DiscountedKernel(kernel, race.Rate) : kernel);
        }

        return kernel;
    }

    /// <summary>
    /// A weight times the survival. Where nobody leaves, the weight's value at great ages is split off as the level,
    /// which counts for everyone present.
    /// </summary>
    public (Kernel Kernel, double Level) Weighted(Race race, ModelSystem system, AgeFunction weight)
    {
        List<double> declared = [];
        system.AddEdges(weight, declared);
        if (!weights.TryGetValue((race, weight), out Weighting? known) || !known.Declared.SequenceEqual(declared)
            || !Array.TrueForAll(known.Samples, sample => Weight(sample.Age).Equals(sample.Value)))
        {
            known = Keep(weights, (race, weight), TabulateWeight(race, Weight, declared));
        }

        return (known.Kernel, known.Level);

        double Weight(double age) => system.AtAge(weight, age);
    }

    static TValue Keep<TKey, TValue>(Dictionary<TKey, TValue> store, TKey key, TValue value)
        where TKey : notnull
    {
        if (store.Count >= Capacity)
        {
            store.Clear();
        }

        return store[key] = value;
    }

    static TabulatedKernel TabulateWait(Race race, int runner)
    {
        (List<double> edges, List<double> seams, double end) = Outline(race);
        Sojourn own = runner < 0 ? default : race.Runners[runner];
        Func<double, double> function = runner < 0
            ? age => race.Survival(age)
            : age => own.ContinuousDensity(age) * race.Survival(age, runner);
        Atom[] atoms = [.. Enumerable.Range(0, runner < 0 ? 0 : own.AtomCount).Select(own.AtomAt)
            .Select(atom => atom with { Mass = atom.Mass * race.Survival(atom.Age, runner) })];
        var extent = KernelExtent.Of(function, race.Runners.Min(wait => wait.Scale), end, edges, race.IsHeavy);
        KernelPiece[] pieces =
            KernelTabulator.Build(function, extent, [.. edges, .. seams], runner < 0 ? null : own.Cumulative);
        extent = extent with
        {
            Limit =
            Math.Max(extent.Limit, -600 / atoms.Select(atom => atom.Age).DefaultIfEmpty().Max())
        };
        return new(pieces, atoms, extent, Sharpness(race, edges, end));
    }

    static (List<double> Edges, List<double> Seams, double End) Outline(Race race)
    {
        List<double> edges = [], seams = [];
        double end = KernelExtent.Horizon * race.Runners.Select(runner => runner.Scale).DefaultIfEmpty(race.Scale).Min();
        foreach (Sojourn runner in race.Runners)
        {
            runner.AddEdges(edges);
            runner.AddSeams(seams);
            end = Math.Min(end, Math.Min(runner.End, 1.5 * runner.Reach(KernelExtent.Depth)));
        }

        return (edges, seams, end);
    }

    // A wait with little spread is as sharp as an edge.
    static double Sharpness(Race race, List<double> edges, double end) => race.Runners
        .Where(runner => runner.Survival(0.7 * runner.Scale) > 0.9).Select(runner => runner.Scale).Concat(edges)
        .Where(age => age <= end && race.Survival(0.99 * age) > 1e-6).DefaultIfEmpty().Max();

    Weighting TabulateWeight(Race race, Func<double, double> weight, List<double> declared)
    {
        (List<double> edges, List<double> seams, double end) = Outline(race);
        end = Math.Min(end, -2 * Math.Log(KernelExtent.Depth) / race.Rate);
        double level = race is { Rate: 0, Runners: [] } && weight(end) is double last && double.IsFinite(last)
            && last == weight(end / 7) ? last : 0;
        edges.AddRange(declared);
        var extent = KernelExtent.Of(Function, race.Scale, end, edges, isHeavy: false);
        finder.Find(new DelegateFunction(weight), extent.End, extent.Scale, edges);
        KernelPiece[] pieces = KernelTabulator.Build(Function, extent, [.. edges, .. seams], null);

        // These samples tell whether another instance has the same weight: an edge that moves passes one of them.
        double[] ages = [end, .. pieces.SelectMany(piece =>
            new[] { piece.Start * (1 + 1e-11), (piece.Start + piece.End) / 2, piece.End * (1 - 1e-11) })];
        return new(
            new TabulatedKernel(pieces, [], extent, Sharpness(race, edges, extent.End)),
            level,
            declared,
            Array.ConvertAll(ages, age => (age, weight(age))));

        double Function(double age) =>
            race.Survival(age) * Math.Exp(-race.Rate * age) is > 0 and double survival
                ? survival * (weight(age) - level)
                : 0;
    }

    sealed record Weighting(Kernel Kernel, double Level, List<double> Declared, (double Age, double Value)[] Samples);
}
