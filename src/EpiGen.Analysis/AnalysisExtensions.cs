namespace EpiGen;

/// <summary>The analysis of any model at its own parameters.</summary>
public static class AnalysisExtensions
{
    /// <summary>
    /// R0, the equilibria with their roots, the end of a single outbreak, and what is proved of global stability.
    /// </summary>
    /// <exception cref="ModelException">The instance has a bad value, or is too large.</exception>
    public static ModelAnalysis<TState> Analyze<TModel, TState, TRun>(
        this IModel<TModel, TState, TRun> model, CancellationToken cancellationToken = default)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun> => Analyzer<TState>.Run(model, followsOutbreak: true, cancellationToken);

    /// <summary>Starts a simulation at an equilibrium, with its ages and its past.</summary>
    /// <param name="model">The model to run. Its parameters may differ from those that gave the equilibrium.</param>
    /// <param name="from">The equilibrium.</param>
    /// <param name="disturbance">
    /// The share by which the infected are raised, such as 0.01; where there are none, the share of the susceptibles
    /// that is infected. Conserved totals are kept.
    /// </param>
    /// <param name="options">The solver's options.</param>
    public static Simulation<TModel, TState> Start<TModel, TState, TRun>(
        this IModel<TModel, TState, TRun> model, Equilibrium<TState> from, double disturbance = 0,
        SolverOptions? options = null)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun>
    {
        ArgumentNullException.ThrowIfNull(from);
        RunDriver driver = new(model, options);
        driver.Restart(model, Disturbance.Apply(new(model), from.Snapshot, disturbance));
        return new(driver);
    }

    /// <summary>The effective reproduction number along a run. The model may depend on the clock.</summary>
    /// <param name="model">The model.</param>
    /// <param name="until">The clock at the last row.</param>
    /// <param name="every">The time between rows.</param>
    /// <param name="options">The solver's options.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public static ReproductionSeries EffectiveReproduction(
        this IModel model, double until, double every = 1, SolverOptions? options = null,
        CancellationToken cancellationToken = default) =>
        CurrentReproduction.Along(model, OutputTimes.Every(new BoundModel(model).Layout.StartTime, until, every),
            options, cancellationToken);
}
