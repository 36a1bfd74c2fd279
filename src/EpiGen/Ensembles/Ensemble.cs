namespace EpiGen.Ensembles;

/// <summary>
/// Runs many models on all cores. Each thread computes batches and reports them in their turn, so results come in order
/// and memory does not grow with their number.
/// </summary>
internal static class Ensemble
{
    /// <summary>
    /// The unreported batches that a thread may hold. With one, the slowest core or the costliest batch sets the pace.
    /// </summary>
    const int MostHeld = 3;

    /// <param name="count">The number of runs.</param>
    /// <param name="modelAt">Makes the model of a run, on any thread.</param>
    /// <param name="until">The end of each run.</param>
    /// <param name="every">The interval between rows.</param>
    /// <param name="options">The tolerance and the number of threads.</param>
    /// <param name="onRun">Gets each run or its failure, singly and in order. A run is valid until it returns.</param>
    /// <param name="cancellation">Stops all threads.</param>
    public static void Run(
        int count, Func<int, IModel> modelAt, double until, double every, SolverOptions? options,
        Action<int, IModel?, Trajectory, Exception?> onRun, CancellationToken cancellation)
    {
        options ??= SolverOptions.Default;
        int threads = Math.Clamp(count, 1, Math.Min(options.MaxThreads, Environment.ProcessorCount));
        int size = Math.Clamp(count / threads, 1, Block.Size);
        int batches = (int)(((long)count + size - 1) / size);
        Turns turns = new();
        TrajectoryBuffer forLarge = new();
        Task[] helpers = [.. Enumerable.Range(1, threads - 1).Select(_ => Task.Run(Work, CancellationToken.None))];
        Work();
        Task.WaitAll(helpers, CancellationToken.None);
        turns.Failure?.Throw();

        void Work()
        {
            try
            {
                SingleSolver singles = new(options, cancellation);
                ComputeAndReport(singles, new(options, until, cancellation));
                singles.Finish();
            }
            catch (Exception thrown)
            {
                turns.Fail(thrown);
            }
        }

        void ComputeAndReport(SingleSolver singles, LaneSolver lanes)
        {
            Queue<(int Ticket, Batch Batch)> held = new(MostHeld);
            Stack<Batch> spare = new(MostHeld);
            while (turns.Failure is null)
            {
                bool mayGoOn = !held.TryPeek(out var oldest) || (held.Count < MostHeld && !turns.IsDue(oldest.Ticket));
                if (mayGoOn && turns.Take() is int ticket && ticket < batches)
                {
                    Batch batch = spare.Count > 0 ? spare.Pop() : new(until, every, singles, lanes, cancellation);
                    batch.Compute(ticket * size, Math.Min(size, count - ticket * size), modelAt);
                    held.Enqueue((ticket, batch));
                }
                else if (held.Count > 0 && turns.Await(oldest.Ticket))
                {
                    oldest.Batch.Report(onRun, forLarge);
                    turns.Pass();
                    spare.Push(held.Dequeue().Batch);
                }
                else
                {
                    return;
                }
            }
        }
    }
}
