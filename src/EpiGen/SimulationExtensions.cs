namespace EpiGen;

/// <summary>Runs a model. These are extension methods, so they take no names from the model's class.</summary>
public static class SimulationExtensions
{
    /// <summary>Runs to a clock time, with a row at the start, after each interval, and at the end.</summary>
    /// <exception cref="ModelException">The model or the request is invalid.</exception>
    /// <exception cref="ComputationException">The model blows up, or drives a compartment negative.</exception>
    public static TRun Simulate<TModel, TState, TRun>(
        this IModel<TModel, TState, TRun> model, double until, double every = 1, SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun>
    {
        RunDriver driver = SpareDrivers.Start(model, options);
        return TRun.Create(Finish(driver, OutputTimes.Every(driver.Time, until, every), cancellationToken));
    }

    /// <summary>
    /// Runs through increasing clock times, with a row at each. The first row's flows count from the start.
    /// </summary>
    /// <exception cref="ModelException">The model or the request is invalid.</exception>
    /// <exception cref="ComputationException">The model blows up, or drives a compartment negative.</exception>
    public static TRun Simulate<TModel, TState, TRun>(
        this IModel<TModel, TState, TRun> model, ReadOnlySpan<double> at, SolverOptions? options = null,
        CancellationToken cancellationToken = default)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun> =>
        TRun.Create(Finish(SpareDrivers.Start(model, options), at.ToArray(), cancellationToken));

    /// <summary>Begins a run that you advance, read and change yourself.</summary>
    /// <exception cref="ModelException">The model is invalid.</exception>
    public static Simulation<TModel, TState> Start<TModel, TState, TRun>(this IModel<TModel, TState, TRun> model,
        SolverOptions? options = null)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun>
    {
        // The restart sets up the spare memory that later restarts and changes use.
        RunDriver driver = new(model, options);
        driver.Restart(model);
        return new(driver);
    }

    /// <summary>The differential equations of a model without memory, for your own solver.</summary>
    /// <exception cref="ModelException">The model is invalid, or has memory.</exception>
    public static ModelEquations Equations(this IModel model) => new(model);

    static Trajectory Finish(RunDriver driver, double[] times, CancellationToken cancellation)
    {
        Trajectory run = driver.Record(times, cancellation);
        SpareDrivers.Return(driver);
        return run;
    }
}
