namespace EpiGen.Bifurcations;

/// <summary>
/// Scans one parameter. All equilibria are sought at a spread of values and on both sides of each transcritical point,
/// and the branch through each new one is followed.
/// </summary>
internal sealed class Scanner
{
    public const int MaxAttractors = 1000;
    public const int MaxWaves = 100_000;

    // Each seed costs a search for all equilibria, so a model with many stocks gets few. Branches add their own.
    const int Seeds = 7, FewSeeds = 2, ManyStocks = 100, MaxSeeds = 200;

    // Uneven shares keep clear of the round values at which a model is special.
    const double UnevenMiddle = 0.618, UnevenStart = 0.013, UnevenSpan = 0.029;

    // A range wider than this in the coordinate is seeded evenly in that too, short of where the others crowd.
    const double WideRange = 4, Crowded = 0.9;

    // Above the error of locating them: points that differ by this share are one; this share of a step is none.
    const double SamePoint = 1e-7, LeastShare = 1e-6;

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
        SteadyModel middle = family.At(double.Lerp(family.Low, family.High, UnevenMiddle));
        if (middle.HasInfected)
        {
            DiseaseFreePath.Find(family, out string? gap).ForEach(Add);
            notes.Add(gap);
        }

        if (middle.Jumps is [int jump, ..])
        {
            notes.Add(Switches.Caveat(middle, jump));
        }

        int count = middle.Count > ManyStocks ? FewSeeds : Seeds;
        for (int index = 0; index < count; index++)
        {
            double share = (index + UnevenStart) / (count - 1 + UnevenSpan);
            seeds.Enqueue(family.Coordinate(double.Lerp(family.Value(family.Low), family.Range.To, share)));
            if (family.High - family.Low > WideRange && share < Crowded)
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
        [
            .. branches.Where(branch => branch.Marks.Count > 0).Select(branch => new Branch<TState>(
                branch.Path is DiseaseFreePath, branch.Marks.ConvertAll(mark => Describe(mark, branch.Path)))),
        ];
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

        BranchPoint<TState> Describe(MarkedSample mark, IBranchPath path)
        {
            BranchSample sample = mark.Sample;
            double value = family.Reported(sample.Point.Parameter);
            if (mark.Kind is not { } kind)
            {
                int? unstable = path is EndemicPath ? sample.Spectrum.Unstable : null;
                bool isInvaded = sample.Reproduction is [> 1, ..];
                return new(value, sample.Snapshot, sample.Stability, unstable) { IsInvaded = isInvaded };
            }

            BranchPoint<TState> point = new(value, sample.Snapshot, Stability.Marginal, null);
            if (!points.Exists(other =>
                other.Kind == kind && Same(other.Value, value) && Same(other.Frequency ?? 0, mark.Frequency ?? 0)))
            {
                points.Add(new(kind, value, mark.Frequency, point));
            }

            return point;
        }

        static bool Same(double first, double second) => Math.Abs(first - second) <= SamePoint * Math.Abs(first);
    }

    // At the samples nearest to evenly spaced values of the stretch that has an unstable pair.
    Attractor[] Attractors(ScanOptions options, Action<double> progress)
    {
        BranchSample[] unstable = [.. branches.SelectMany(branch => branch.Marks)
            .Where(mark => mark is { Kind: null, Sample: { Spectrum.Unstable: > 0, Snapshot.Infected: > 0 } })
            .Select(mark => mark.Sample).Where(sample => sample.Pairs.Any(root => root.Real > 0))];
        if (unstable.Length == 0)
        {
            return [];
        }

        (double least, double most) = (unstable.Min(ValueOf), unstable.Max(ValueOf));
        BranchSample[] chosen = [.. Enumerable.Range(1, options.Attractors)
            .Select(index => Toward(double.Lerp(least, most, (double)index / options.Attractors)))
            .DistinctBy(ValueOf)];
        Attractor? Run(int at) => AttractorRun.Find(chosen[at], ValueOf(chosen[at]), options, family.Cancellation);
        Attractor?[] found = ParallelWork.Run(chosen.Length, Run, progress, family.Cancellation);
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
            foreach ((BranchSample from, BranchSample to) in marks.Select(mark => mark.Sample).Neighbours())
            {
                double share =
                    (family.Coordinate(value) - from.Point.Parameter) / (to.Point.Parameter - from.Point.Parameter);
                if (share is > LeastShare and < 1 - LeastShare && unstable.Contains(from) && unstable.Contains(to)
                    && path.Between(from, to, share) is { Pairs: [_, ..] } between)
                {
                    return between;
                }
            }

            return nearest;
        }
    }
}
