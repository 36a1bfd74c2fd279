using System.Runtime.ExceptionServices;
using EpiGen.Numerics;

namespace EpiGen.Ensembles;

/// <summary>
/// Runs many models on all cores. Each thread computes the next batch, waits for its turn and reports it, so results
/// come in order and memory does not grow with their number.
/// </summary>
internal sealed class Ensemble
{
    readonly object gate = new();
    readonly TrajectoryBuffer forLarge = new();
    int nextBatch = -1, sleepers;
    volatile int turn;
    volatile ExceptionDispatchInfo? failure;

    /// <param name="count">The number of runs.</param>
    /// <param name="modelAt">Makes the model of a run, on any thread.</param>
    /// <param name="until">The end of each run.</param>
    /// <param name="every">The interval between rows.</param>
    /// <param name="options">The tolerance and the number of threads.</param>
    /// <param name="onRun">Gets each run or its failure, one at a time and in order. The run is valid until it returns.</param>
    /// <param name="cancellation">Stops all threads.</param>
    public static void Run(
        int count, Func<int, IModel> modelAt, double until, double every, SolverOptions? options,
        Action<int, IModel?, Trajectory, Exception?> onRun, CancellationToken cancellation)
    {
        options ??= SolverOptions.Default;
        int threads = Math.Clamp(count, 1, Math.Min(options.MaxThreads, Environment.ProcessorCount));
        int size = Math.Clamp(count / threads, 1, Block.Size);
        Ensemble ensemble = new();
        Task[] helpers = [.. Enumerable.Range(1, threads - 1).Select(_ => Task.Run(Work, CancellationToken.None))];
        Work();
        Task.WaitAll(helpers, CancellationToken.None);
        ensemble.failure?.Throw();

        void Work()
        {
            try
            {
                Batch batch = new(until, every, options, cancellation);
                while (Interlocked.Increment(ref ensemble.nextBatch) is int index && (long)index * size < count)
                {
                    batch.Compute(index * size, Math.Min(size, count - index * size), modelAt);
                    if (!ensemble.AwaitTurn(index))
                    {
                        return;
                    }

                    batch.Report(onRun, ensemble.forLarge);
                    Interlocked.Increment(ref ensemble.turn);
                    ensemble.Wake();
                }
            }
            catch (Exception thrown)
            {
                Interlocked.CompareExchange(ref ensemble.failure, ExceptionDispatchInfo.Capture(thrown), null);
                ensemble.Wake();
            }
        }
    }

    bool AwaitTurn(int batch)
    {
        // A batch in lanes takes less time than waking a thread does.
        for (int spin = 0; spin < 2000 && turn != batch && failure is null; spin++)
        {
            Thread.SpinWait(1);
        }

        if (turn != batch)
        {
            lock (gate)
            {
                Interlocked.Increment(ref sleepers);
                while (turn != batch && failure is null)
                {
                    Monitor.Wait(gate);
                }

                Interlocked.Decrement(ref sleepers);
            }
        }

        return failure is null;
    }

    void Wake()
    {
        if (Volatile.Read(ref sleepers) > 0)
        {
            lock (gate)
            {
                Monitor.PulseAll(gate);
            }
        }
    }
}
