using EpiGen.Contract;

namespace EpiGen.Fitting;

/// <summary>The model at one set of coordinates, held against the data.</summary>
/// <param name="Coordinates">One for each variable.</param>
/// <param name="Means">The model's value for each observation of each series.</param>
/// <param name="Scatters">The noise of each series.</param>
/// <param name="LogLikelihood">Of all series together.</param>
internal sealed record Trial(double[] Coordinates, double[][] Means, Scatter[] Scatters, double LogLikelihood);

/// <summary>
/// A model, its unknowns and the data: the likelihood as a function of coordinates. Threads may share it.
/// </summary>
internal sealed class FitProblem
{
    // Derivatives are differences of runs, so the runs must be far more accurate than any data.
    const double LoosestTolerance = 1e-8;

    readonly IModel model;
    readonly NumberPath[] paths;
    readonly Reading[] readings;
    readonly Predictor searcher;

    public FitProblem(
        IModel model,
        IReadOnlyList<Observations> observations,
        IReadOnlyList<Unknown> unknowns,
        FitOptions options,
        CancellationToken cancellation)
    {
        this.model = model;
        Noise = options.Noise;
        Variables = [.. unknowns.Select(unknown => new Variable(model, unknown))];
        paths = [.. Variables.Select(variable => variable.Path)];
        Guess = [.. Variables.Select(variable => variable.CoordinateOf(variable.Guess))];
        ModelLayout layout = new BoundModel(model).Layout;
        double? start = MovesStart(layout.StartTime) ? null : layout.StartTime;
        Series = [.. observations.Select(data => new ObservedSeries(data, layout.Shape, start))];
        readings = [.. Series.Select(series => series.Reading)];
        Check(options);

        // A search strays to absurd values, whose runs would take most of its time. They are cut short.
        SolverOptions solver = options.Solver ?? new();
        solver = solver with { Tolerance = Math.Min(solver.Tolerance, LoosestTolerance) };
        Predictor = new(solver);
        long steps = 0;
        GuessFailure = Failure(() => Predictor.Read(ModelAt(Guess), readings, out steps, cancellation));
        searcher = new(solver with { MaxSteps = Math.Min(solver.MaxSteps, 1000 + 20 * steps) });
    }

    public Noise Noise { get; }

    public Variable[] Variables { get; }

    public ObservedSeries[] Series { get; }

    /// <summary>The coordinates of the model as given.</summary>
    public double[] Guess { get; }

    /// <summary>Why the model as given cannot be run, if it cannot.</summary>
    public Exception? GuessFailure { get; }

    /// <summary>Runs the model to any time, without the search's limit on steps.</summary>
    public Predictor Predictor { get; }

    public int ObservationCount => Series.Sum(series => series.Values.Length);

    /// <summary>The unknowns, and the parameters of the noise.</summary>
    public int ParameterCount => Variables.Length + (Noise == Noise.Poisson ? 0 : Series.Length);

    /// <summary>The result, or null where the model refuses its values or cannot be computed at them.</summary>
    public static T? Attempt<T>(Func<T?> compute)
        where T : class
    {
        T? result = null;
        return Failure(() => result = compute()) is null ? result : null;
    }

    public IModel ModelAt(double[] coordinates) =>
        NumberPath.SetAll(
            model, paths, [.. Variables.Zip(coordinates, (variable, coordinate) => variable.ValueAt(coordinate))]);

    public double[] Clamp(IEnumerable<double> coordinates) =>
        [.. Variables.Zip(coordinates, (variable, coordinate) => variable.Clamp(coordinate))];

    public double[][]? MeansAt(double[] coordinates, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return Attempt(() => searcher.Read(ModelAt(coordinates), readings, cancellation));
    }

    /// <summary>Null at a bad point.</summary>
    public Trial? Try(double[] coordinates, CancellationToken cancellation)
    {
        if (MeansAt(coordinates, cancellation) is not { } means)
        {
            return null;
        }

        Scatter[] scatters = [.. Series.Select((series, index) => Scatter.Best(Noise, series.Values, means[index]))];
        double logLikelihood =
            Series.Select((series, index) => scatters[index].LogLikelihood(series.Values, means[index])).Sum();
        return double.IsFinite(logLikelihood) ? new(coordinates, means, scatters, logLikelihood) : null;
    }

    static Exception? Failure(Action compute)
    {
        try
        {
            compute();
            return null;
        }
        catch (Exception failure) when (failure is ModelException or ComputationException)
        {
            return failure;
        }
    }

    bool MovesStart(double start) => Variables.Index().Any(pair => ((double[])[-0.1, 0.1]).Any(nudge =>
    {
        double[] nudged = [.. Guess];
        nudged[pair.Index] = pair.Item.Clamp(nudged[pair.Index] + nudge);
        return Attempt(() => new BoundModel(ModelAt(nudged))) is { } bound && bound.Layout.StartTime != start;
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
                ? Text.Of($"{negative.Data.Name} has the negative count {negative.Values.Min()}. ")
                    + "Correct it, or use normal noise."
            : null;
        if (fault is not null)
        {
            throw new ModelException(fault);
        }
    }
}
