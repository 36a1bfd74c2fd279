namespace EpiGen.Runs;

/// <summary>
/// Drivers whose run is over, for later calls with the same class and options. Their tables and matrices then serve
/// again, which changes no result. Each full garbage collection lets go of those that have lain idle since the last.
/// </summary>
internal static class SpareDrivers
{
    /// <summary>Enough for a thread on each core, and a few models in turn.</summary>
    static readonly int Most = Environment.ProcessorCount + 4;

    // The longest idle first.
    static readonly List<(RunDriver Driver, int Collections)> Spares = [];
    static readonly Lock Gate = new();
    static bool isWatched;

    /// <summary>A driver at the start of a run, which is the caller's alone.</summary>
    public static RunDriver Start(IModel model, SolverOptions? options)
    {
        ArgumentNullException.ThrowIfNull(model);
        RunDriver? spare = Take(model.Info, options ?? SolverOptions.Default);
        spare?.Restart(model);
        return spare ?? new(model, options);
    }

    public static void Return(RunDriver driver)
    {
        lock (Gate)
        {
            if (Spares.Count == Most)
            {
                Spares.RemoveAt(0);
            }

            Spares.Add((driver, GC.CollectionCount(GC.MaxGeneration)));
            if (!isWatched)
            {
                _ = new Watch();
                isWatched = true;
            }
        }
    }

    static RunDriver? Take(ModelInfo info, SolverOptions options)
    {
        lock (Gate)
        {
            for (int index = Spares.Count - 1; index >= 0; index--)
            {
                if (Spares[index].Driver is var spare && spare.Shape.Info == info && spare.Options == options)
                {
                    Spares.RemoveAt(index);
                    return spare;
                }
            }

            return null;
        }
    }

    /// <summary>Nothing refers to it, so it is finalized at each collection of its generation.</summary>
    sealed class Watch
    {
        ~Watch()
        {
            lock (Gate)
            {
                Spares.RemoveAll(static spare => GC.CollectionCount(GC.MaxGeneration) > spare.Collections + 1);
                if (isWatched = Spares.Count > 0)
                {
                    GC.ReRegisterForFinalize(this);
                }
            }
        }
    }
}
