namespace EpiGen.Fitting;

/// <summary>The model at one value for each variable, held against all the data.</summary>
/// <remarks>Each series has its own noise, and a mean, the model's value, for each of its observations.</remarks>
internal sealed record Trial(double[] Values, double[][] Means, SeriesNoise[] Noises, double LogLikelihood, RunLog Log);

/// <summary>
/// A model, its unknowns and the data: the likelihood as a function of values, or of their coordinates. Copies differ
/// in their scales. Threads may share it.
/// </summary>
internal sealed record FitProblem
{
    // Derivatives are differences of runs, so the runs must be far more accurate than any data.
    const double LoosestTolerance = 1e-8;

    // A search strays to absurd values, whose runs would take most of its time. They are cut short at this many steps,
    // and so many times those of a sensible run.
    const long SpareSteps = 1000, StepsFactor = 20;

    // The work of a run is its steps times its slots, of which a step has so many more as overhead.
    const long StepOverhead = 50;

    // A step in a coordinate that is sure to move the start, if the start depends on it at all.
    const double Nudge = 0.1;

    readonly IModel model;
    readonly MemberPath[] paths;
    readonly SeriesReading[] readings;
    readonly SolverOptions solver;

    public FitProblem(
        IModel model,
        IReadOnlyList<Observations> observations,
        IReadOnlyList<Unknown> unknowns,
        FitOptions options,
        CancellationToken cancellation)
    {
        this.model = model;
        Noise = options.Noise;
        Variables = [.. unknowns.Select(unknown => new SearchVariable(model, unknown))];
        paths = [.. Variables.Select(variable => variable.Path)];
        Guess = [.. Variables.Select(variable => variable.Guess)];
        ModelLayout layout = new BoundModel(model).Layout;
        double? start = MovesStart(layout.StartTime) ? null : layout.StartTime;
        Series = [.. observations.Select(data => new ObservedSeries(data, layout.Shape, start))];
        readings = [.. Series.Select(series => series.Reading)];
        Span = (Math.Min(layout.StartTime, Series.Select(series => series.Data.Times[0]).DefaultIfEmpty().Min()),
            Series.Select(series => series.Data.Times[^1]).DefaultIfEmpty().Max());
        Check(options);

        solver = options.Solver ?? new();
        solver = solver with { Tolerance = Math.Min(solver.Tolerance, LoosestTolerance) };
        Predictor = new(solver);
        RunLog log = default;
        GuessFailure = Attempt.Failure(() => log = Predictor.Read(ModelAt(Guess), readings, cancellation).Log);
        Searcher = SearcherFor(log.Steps);
        IsCostly = log.Steps * (layout.SlotCount + StepOverhead) > options.CostlyWork;
    }

    public Noise Noise { get; }

    public SearchVariable[] Variables { get; init; }

    /// <summary>Whether the likelihood is <see cref="SeriesNoise.Logarithmic"/> and not the stated one.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>Whether runs are so dear that the fit does without those that would only confirm what it has.</summary>
    public bool IsCostly { get; }

    public ObservedSeries[] Series { get; }

    public ModelInfo Info => model.Info;

    /// <summary>From the start of the model as given to the last observation.</summary>
    public (double From, double To) Span { get; }

    /// <summary>The values of the model as given.</summary>
    public double[] Guess { get; }

    /// <summary>Why the model as given cannot be run, if it cannot.</summary>
    public Exception? GuessFailure { get; }

    /// <summary>Runs the model to any time, without the search's limit on steps.</summary>
    public Predictor Predictor { get; }

    public int ObservationCount => Series.Sum(series => series.Values.Length);

    /// <summary>The unknowns, and the parameters of the noise.</summary>
    public int ParameterCount => Variables.Length + (Noise == Noise.Poisson ? 0 : Series.Length);

    Predictor Searcher { get; init; }

    Memo<(double[][]? Means, RunLog Log)> Runs { get; init; } = new();

    /// <summary>The same problem on scales that suit a trial.</summary>
    public FitProblem Around(Trial trial) =>
        this with { Variables = [.. Variables.Zip(trial.Values, (variable, value) => variable.Around(value))] };

    /// <summary>The same problem where a sensible run takes this many steps.</summary>
    public FitProblem Allowing(long steps) => this with { Searcher = SearcherFor(steps), Runs = new() };

    public IModel ModelAt(double[] values) => MemberPath.SetNumbers(model, paths, values);

    /// <summary>The values at coordinates, which are first brought within their bounds.</summary>
    public double[] ValuesAt(IEnumerable<double> coordinates) =>
        [.. Variables.Zip(coordinates, (variable, coordinate) => variable.ValueAt(variable.Clamp(coordinate)))];

    public double[] CoordinatesOf(double[] values) =>
        [.. Variables.Zip(values, (variable, value) => variable.CoordinateOf(value))];

    /// <summary>About how many powers of ten a trial's values lie from the guess, all together.</summary>
    public double DecadesFromGuess(Trial trial) => Variables.Zip(trial.Values, (variable, value) =>
    {
        SearchVariable first = variable.Around(variable.Guess);
        return Math.Abs(first.CoordinateOf(value) - first.CoordinateOf(variable.Guess)) / Math.Log(10);
    }).Sum();

    public double[][]? MeansAt(double[] values, CancellationToken cancellation) => Run(values, cancellation).Means;

    /// <summary>Null at bad values.</summary>
    public Trial? Try(double[] values, CancellationToken cancellation) =>
        Run(values, cancellation) is ({ } means, var log) ? Judge(new(values, means, [], 0, log)) : null;

    /// <summary>The same with one value changed.</summary>
    public Trial? Try(double[] values, int index, double value, CancellationToken cancellation) =>
        Try([.. values[..index], value, .. values[(index + 1)..]], cancellation);

    /// <summary>The run of a trial under this problem's likelihood, or null where that is not finite.</summary>
    public Trial? Judge(Trial trial)
    {
        SeriesNoise[] noises = [.. Series.Zip(trial.Means, (series, means) =>
            IsLogarithmic
                ? SeriesNoise.Logarithmic(series.Values, means)
                : SeriesNoise.Best(Noise, series.Values, means))];
        double logLikelihood =
            Series.Select((series, index) => noises[index].LogLikelihood(series.Values, trial.Means[index])).Sum();
        return double.IsFinite(logLikelihood) ? trial with { Noises = noises, LogLikelihood = logLikelihood } : null;
    }

    /// <summary>Refuses to take for the mean of a count what falls below 0 in a trial.</summary>
    public void RequireCounts(Trial trial)
    {
        foreach ((ObservedSeries series, double[] means) in Series.Zip(trial.Means))
        {
            int row = Array.IndexOf(means, means.Min());
            if (Noise != Noise.Normal && means[row] < -SeriesNoise.Faint * Math.Max(means.Max(), 1))
            {
                throw new ModelException(
                    Text.Of($"{series.Data.Member} is {means[row]:G6} at time {series.Reading.Ends[row]:G6} ")
                    + $"in the best fit, so it is not a count. Fit {series.Data.Name} with normal noise, "
                    + "or keep it from falling below 0.");
            }
        }
    }

    Predictor SearcherFor(long steps) =>
        new(solver with { MaxSteps = Math.Min(solver.MaxSteps, SpareSteps + StepsFactor * steps) });

    (double[][]? Means, RunLog Log) Run(double[] values, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return Runs.Get(values, _ => Attempt.OrNull(() => Searcher.Read(ModelAt(values), readings, cancellation)));
    }

    bool MovesStart(double start) => Variables.Index().Any(pair => ((double[])[-Nudge, Nudge]).Any(nudge =>
    {
        double[] nudged = CoordinatesOf(Guess);
        nudged[pair.Index] += nudge;
        return Attempt.OrNull(() => new BoundModel(ModelAt(ValuesAt(nudged)))) is { } bound
            && bound.Layout.StartTime != start;
    }));

    void Check(FitOptions options)
    {
        string? fault =
            Series.Length == 0 ? "A fit needs at least one series of observations."
            : paths.Length is 0 or > Limits.FitUnknowns
                ? $"A fit needs from 1 to {Limits.FitUnknowns} numbers to estimate, but has {paths.Length}."
            : paths.CountBy(path => path.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice
                ? $"{twice} is estimated twice. Name it once."
            : options.Starts is < 1 or > Limits.FitStarts
                ? $"A fit needs from 1 to {Limits.FitStarts} starts, but has {options.Starts}."
            : !Enum.IsDefined(Noise) ? $"There is no noise {Noise}."
            : ObservationCount < ParameterCount
                ? $"{ObservationCount} observations cannot determine {ParameterCount} numbers, the noise's included. "
                    + "Estimate fewer."
            : Noise != Noise.Normal && Array.Find(Series, series => series.Values.Min() < 0) is { } negative
                ? Text.Of($"{negative.Data.Name} has the negative value {negative.Values.Min()}, ")
                    + "which no count can be. Correct it, or use normal noise."
            : null;
        if (fault is not null)
        {
            throw new ModelException(fault);
        }
    }
}
