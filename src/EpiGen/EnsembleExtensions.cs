using EpiGen.Ensembles;

namespace EpiGen;

/// <summary>Runs many instances of a model.</summary>
public static class EnsembleExtensions
{
    /// <summary>Simulates each model, in SIMD lanes and on all cores. No run's result depends on another.</summary>
    /// <param name="models">The instances.</param>
    /// <param name="until">The clock time at which each run ends.</param>
    /// <param name="every">The interval between rows.</param>
    /// <param name="onRun">
    /// Gets each run with its index, one at a time and in order, on any thread. The run's memory is reused, so copy
    /// what you need before returning.
    /// </param>
    /// <param name="options">The tolerance, and the number of threads.</param>
    /// <param name="onFailure">Gets each run that is invalid or fails, in its turn.</param>
    /// <param name="cancellationToken">Stops the ensemble.</param>
    /// <exception cref="ComputationException">
    /// Runs failed and there is no <paramref name="onFailure"/>. All others were reported.
    /// </exception>
    public static void SimulateEach<TModel, TState, TRun>(
        this IEnumerable<IModel<TModel, TState, TRun>> models, double until, double every, Action<int, TRun> onRun,
        SolverOptions? options = null, Action<int, Exception>? onFailure = null,
        CancellationToken cancellationToken = default)
        where TModel : class, IModel<TModel, TState, TRun>
        where TState : struct, IModelState<TState>
        where TRun : struct, IModelRun<TRun>
    {
        ArgumentNullException.ThrowIfNull(models);
        ArgumentNullException.ThrowIfNull(onRun);
        OutputTimes.Every(until, until, every);
        IReadOnlyList<IModel> list = models as IReadOnlyList<IModel> ?? [.. models];
        (int Index, Exception Cause)? firstFailure = null;
        int failures = 0;
        Ensemble.Run(list.Count, index => list[index], until, every, options, Report, cancellationToken);
        if (firstFailure is var (first, cause))
        {
            throw new ComputationException(
                $"{failures} of {list.Count} runs failed; pass onFailure to get each. Run {first}: {cause.Message}",
                cause);
        }

        void Report(int index, IModel? model, Trajectory run, Exception? failure)
        {
            if (failure is null)
            {
                onRun(index, TRun.Create(run));
            }
            else if (onFailure is not null)
            {
                onFailure(index, failure);
            }
            else
            {
                (firstFailure, failures) = (firstFailure ?? (index, failure), failures + 1);
            }
        }
    }
}
