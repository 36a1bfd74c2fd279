using EpiGen.Kernels;

namespace EpiGen.Transforms;

/// <summary>Makes the kernels of stays, and keeps them for other groups and neighbouring parameter values.</summary>
internal sealed class KernelStore
{
    // A scan or a fit meets new waits for ever, so a store this full is emptied.
    const int Capacity = 512;

    // Narrow peaks of a weight are sought within this factor of the typical stay, which costs 3,700 samples.
    const double PeakReach = 1e4;

    // A weight is level at great ages if it is the same this factor earlier: an odd one, which no period should share.
    const double Earlier = 7;

    const double Inset = PeakLandmarks.Inset;

    readonly Dictionary<Race, Kernel[]> waits = [];
    readonly Dictionary<(Race, AgeFunction), Weighting> weights = [];
    readonly EdgeFinder finder = new();

    /// <summary>The chance of still being there, by age.</summary>
    public Kernel Survival(Race race) => Exit(race, -1);

    /// <summary>The density of leaving by one of the runners.</summary>
    public Kernel Exit(Race race, int runner) => (waits.GetValueOrDefault(race) ?? Keep(waits, race, Array.ConvertAll(
        RaceKernels.Of(race), kernel => race.Rate > 0 ? new DiscountedKernel(kernel, race.Rate) : kernel)))[runner + 1];

    /// <summary>
    /// A weight times the survival. Where nobody leaves, the weight's value at great ages is split off as the level,
    /// which counts for everyone present.
    /// </summary>
    /// <remarks>The weight may be made of the <paramref name="sojourns"/>, as a generation time's density is.</remarks>
    public (Kernel Kernel, double Level) Weighted(Race race, AgeProfile weight, IEnumerable<Sojourn> sojourns)
    {
        List<double> edges = [], marks = [];
        weight.AddEdges(edges);
        foreach (Sojourn sojourn in sojourns)
        {
            PeakLandmarks.Add(sojourn, marks);
        }

        if (!weights.TryGetValue((race, weight.Function), out Weighting? known)
            || !known.Declared.SequenceEqual(edges.Concat(marks))
            || !Array.TrueForAll(known.Samples, sample => weight.At(sample.Age).Equals(sample.Value)))
        {
            known = Keep(weights, (race, weight.Function), TabulateWeight(race, weight, edges, marks));
        }

        return (known.Kernel, known.Level);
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

    Weighting TabulateWeight(Race race, AgeProfile weight, List<double> edges, List<double> marks)
    {
        var outline = AgeOutline.Of(race);
        double end = Math.Min(outline.End, -2 * Math.Log(KernelExtent.Depth) / race.Rate);
        double level = race is { Rate: 0, Runners: [] } && weight.At(end) is double last && double.IsFinite(last)
            && last == weight.At(end / Earlier) ? last : 0;
        outline = outline with { Scale = race.Scale, End = end };
        outline.Edges.AddRange(edges);
        outline.Marks.AddRange(marks);
        List<double> peaks = [];
        PeakLandmarks.Add(weight.At, outline.Scale / PeakReach, Math.Min(end, PeakReach * outline.Scale), peaks);
        edges.FindAll(edge => edge > 0 && edge < end).ForEach(edge => PeakLandmarks.AddAtEdge(weight.At, edge, peaks));
        outline.Marks.AddRange(peaks);
        var extent = KernelExtent.Of(Function, outline, isHeavy: false);
        if (extent.Undefined is double undefined && !double.IsInfinity(weight.At(undefined)))
        {
            throw weight.Refusal(undefined, "must be a finite number");
        }

        finder.Find(weight, extent.End, extent.Scale, outline.Edges);
        KernelPiece[] pieces = KernelTabulator.Build(Function, extent, outline.Cuts, null);

        // These samples tell whether another instance has the same weight: an edge that moves passes one of them.
        double[] ages = [end, .. pieces.SelectMany(piece =>
            new[] { piece.Start * (1 + Inset), (piece.Start + piece.End) / 2, piece.End * (1 - Inset) })];

        // A peak is as sharp as an edge where it holds a good part of the mass within a small part of its age.
        double mass = pieces.Sum(piece => piece.Mass);
        double sharp = peaks.Concat(marks).Where(age => age * Math.Abs(Function(age)) > 2 * mass).Append(0).Max();
        return new(
            new TabulatedKernel(pieces, [], extent, Math.Max(sharp, outline.Sharpness(extent.End))),
            level,
            [.. edges, .. marks],
            Array.ConvertAll(ages, age => (age, weight.At(age))));

        double Function(double age) =>
            race.Survival(age) * Math.Exp(-race.Rate * age) is > 0 and double survival
                ? survival * (weight.At(age) - level)
                : 0;
    }

    sealed record Weighting(Kernel Kernel, double Level, double[] Declared, (double Age, double Value)[] Samples);
}
