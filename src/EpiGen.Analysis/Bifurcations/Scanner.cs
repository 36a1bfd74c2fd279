using EpiGen.Equilibria;
using EpiGen.Invasion;

namespace EpiGen.Bifurcations;

/// <summary>
/// Scans one parameter. All equilibria are sought at a spread of values and on both sides of each transcritical point,
/// and the branch through each new one is followed.
/// </summary>
internal sealed class Scanner
{
    public const int MaxAttractors = 1000;
    public const int MaxWaves = 100_000;

    const int MaxSeeds = 200;

    // Branches start at a transcritical point, so seeds go this far to each side of it, in the coordinate.
    const double SeedOffset = 1e-3;

    readonly ModelFamily family;
    readonly List<(IBranchPath Path, List<MarkedSample> Marks)> branches = [];
    readonly Queue<double> seeds = [];
    readonly List<string?> notes = [];
    string? doubt;

    Scanner(ModelFamily family, Action<double>? progress)
    {
        this.family = family;
        SteadyModel middle = family.At(double.Lerp(family.Low, family.High, 0.618));
        if (middle.HasInfected)
        {
            DiseaseFreePath.Find(family, out string? gap).ForEach(Add);
            notes.Add(gap);
        }

        if (middle.Jumps is [int jump, ..])
        {
            notes.Add(Switches.Caveat(middle, jump));
        }


        // Uneven shares keep clear of the round values at which a model is special.
        int count = middle.Count > 100 ? 2 : 7;
        foreach (double share in Enumerable.Range(0, count).Select(index => (index + 0.013) / (count - 1 + 0.029)))
        {
            seeds.Enqueue(family.Coordinate(double.Lerp(family.Value(family.Low), family.Range.To, share)));
            if (family.High - family.Low > 4 && share < 0.9)
            {
                seeds.Enqueue(double.Lerp(family.Low, family.High, share));
            }
        }

        for (int sown = 0; sown < MaxSeeds && seeds.TryDequeue(out double coordinate); sown++)
        {
            progress?.Invoke((sown + 1.0) / (sown + seeds.Count + 2));
            Sow(Math.Clamp(coordinate, family.Low, family.High));
        }
    }

    public static BifurcationScan<TState> Run<TState>(IModel model, ParameterRange range, ScanOptions options,
        CancellationToken cancellation, Action<double>? progress = null)
        where TState : struct, IModelState<TState>
    {
        if (options.Attractors is < 0 or > MaxAttractors || options.MaxWaves is < 1 or > MaxWaves)
        {
            throw new ModelException(
                $"A scan takes from 0 to {MaxAttractors} attractors, of 1 to {MaxWaves} waves each.");
        }

        // The runs for attractors take about as long as the branches.
        double first = options.Attractors > 0 ? 0.5 : 1;
        return new Scanner(new(model, range, cancellation), share => progress?.Invoke(first * share))
            .Report<TState>(options, share => progress?.Invoke(double.Lerp(first, 1, share)));
    }

    void Sow(double coordinate)
    {
        SteadyModel model = family.At(coordinate);
        RestingState? rest = DiseaseFreeState.Find(model, family.Cancellation, out _);
        EquilibriumSearch search = new(model, rest?.State, family.Cancellation);
        doubt ??= search.Doubt is null
            ? null
            : $"Equilibria may have been missed at {family.Describe(coordinate)}: {search.Doubt}.";
        if (search is { Solutions: [], IsRuledOut: false } && rest is { Held: [_, ..] }
            && Aftermath.Returns(model, rest, family.Cancellation))
        {
            doubt ??= $"At {family.Describe(coordinate)} the disease invades, and may last in a state held on an edge.";
        }

        foreach (FaceSolution solution in search.Solutions)
        {
            if (!branches.Exists(branch => branch.Path is EndemicPath known && known.Holds(coordinate, solution)))
            {
                EndemicPath path = new(family, coordinate, solution);
                doubt ??= path.Stall is double stall
                    ? $"A branch could not be followed past {family.Describe(stall)}."
                    : null;
                Add(path);
            }
        }
    }

    void Add(IBranchPath path)
    {
        CrossingFinder finder = new(path);
        branches.Add((path, finder.Marks));
        doubt ??= finder.Doubt is { } unsure
            ? $"The roots could not be followed near {family.Describe(unsure.Point.Parameter)}."
            : null;
        notes.AddRange(finder.Jumps.Select(jump =>
            $"At {family.Describe(jump.Point.Parameter)} a rate has a jump or a kink, "
            + "and the stability changes with it."));
        foreach (MarkedSample mark in finder.Marks.Where(mark => mark.Kind == BifurcationKind.Transcritical))
        {
            double offset = SeedOffset * Math.Min(1, family.High - family.Low);
            seeds.Enqueue(mark.Sample.Point.Parameter + offset);
            seeds.Enqueue(mark.Sample.Point.Parameter - offset);
        }
    }

    BifurcationScan<TState> Report<TState>(ScanOptions options, Action<double> progress)
        where TState : struct, IModelState<TState>
    {
        List<Bifurcation<TState>> points = [];
        List<Branch<TState>> curves =
            [.. branches.Where(branch => branch.Marks.Count > 0).Select(branch => new Branch<TState>(
            branch.Path is DiseaseFreePath,
                [.. branch.Marks.Select(mark => Describe(mark, branch.Path is EndemicPath))]))];
        Attractor[] attractors = Attractors(options, progress);
        return new(family.Range)
        {
            Points = [.. points.OrderBy(point => point.Value)],
            Branches = curves,
            Attractors = attractors,
            IsComplete = doubt is null,
            Notes = [.. notes.Append(doubt).OfType<string>().Distinct()],
            Measure = branches.SelectMany(branch => branch.Marks).FirstOrDefault()?.Sample.Snapshot.Measure ?? "",
        };

        BranchPoint<TState> Describe(MarkedSample mark, bool isEndemic)
        {
            BranchSample sample = mark.Sample;
            double value = family.Reported(sample.Point.Parameter);
            if (mark.Kind is not { } kind)
            {
                return new(value, sample.Snapshot, sample.Stability, isEndemic ? sample.Spectrum.Unstable : null)
                {
                    IsInvaded = sample.Reproduction is [> 1, ..],
                };
            }

            BranchPoint<TState> point = new(value, sample.Snapshot, Stability.Marginal, null);
            if (!points.Exists(other =>
                other.Kind == kind && Same(other.Value, value) && Same(other.Frequency ?? 0, mark.Frequency ?? 0)))
            {
                points.Add(new(kind, value, mark.Frequency, point));
            }

            return point;
        }

        static bool Same(double first, double second) => Math.Abs(first - second) <= 1e-7 * Math.Abs(first);
    }

    // At the samples nearest to evenly spaced values of the stretch that has an unstable pair.
    Attractor[] Attractors(ScanOptions options, Action<double> progress)
    {
        BranchSample[] unstable =
            [.. branches.SelectMany(branch => branch.Marks).Where(mark => mark.Kind is null).Select(mark => mark.Sample)
            .Where(sample => sample.Spectrum.Unstable > 0 && sample.Snapshot.Infected > 0
                && sample.Pairs.Any(root => root.Real > 0))];
        if (unstable.Length == 0)
        {
            return [];
        }

        (double least, double most) = (unstable.Min(ValueOf), unstable.Max(ValueOf));
        BranchSample[] chosen = [.. Enumerable.Range(1, options.Attractors)
            .Select(index => Toward(double.Lerp(least, most, (double)index / options.Attractors)))
            .DistinctBy(ValueOf)];
        Attractor?[] found = ParallelWork.Run(
            chosen.Length, index => AttractorRun.Find(chosen[index], ValueOf(chosen[index]), options,
                family.Cancellation), progress, family.Cancellation);
        if (Array.IndexOf(found, null) is >= 0 and int failed)
        {
            notes.Add(
                $"The run that looks for the attractor failed at {family.Describe(chosen[failed].Point.Parameter)}.");
        }

        return [.. found.OfType<Attractor>()];

        double ValueOf(BranchSample sample) => family.Reported(sample.Point.Parameter);

        // Between two samples if both are unstable, so that many attractors can be asked for.
        BranchSample Toward(double value)
        {
            BranchSample nearest = unstable.MinBy(sample => Math.Abs(ValueOf(sample) - value))!;
            (IBranchPath path, List<MarkedSample> marks) =
                branches.Find(branch => branch.Marks.Exists(mark => mark.Sample == nearest));
            foreach ((BranchSample from, BranchSample to) in marks.Zip(marks.Skip(1),
                (first, second) => (first.Sample, second.Sample)))
            {
                double share =
                    (family.Coordinate(value) - from.Point.Parameter) / (to.Point.Parameter - from.Point.Parameter);
                if (share is > 1e-6 and < 1 - 1e-6 && unstable.Contains(from) && unstable.Contains(to)
                    && path.Between(from, to, share) is { Pairs: [_, ..] } between)
                {
                    return between;
                }
            }

            return nearest;
        }
    }
}
