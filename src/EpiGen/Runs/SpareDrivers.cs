namespace EpiGen.Runs;

/// <summary>
/// Drivers whose run is over, for later calls with the same class and options. Their tables and matrices then serve
/// again, which changes no result. They are held weakly, so the collector takes them back, with their models.
/// </summary>
internal static class SpareDrivers
{
    /// <summary>Enough for a thread on each core, and a few models in turn.</summary>
    static readonly WeakReference<RunDriver?>[] Spares =
        [.. Enumerable.Range(0, Environment.ProcessorCount + 4).Select(_ => new WeakReference<RunDriver?>(null))];

    static readonly Lock Gate = new();
    static int next;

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
            int free = Array.FindIndex(Spares, static place => !place.TryGetTarget(out _));
            Spares[free >= 0 ? free : next = (next + 1) % Spares.Length].SetTarget(driver);
        }
    }

    static RunDriver? Take(ModelInfo info, SolverOptions options)
    {
        lock (Gate)
        {
            foreach (WeakReference<RunDriver?> place in Spares)
            {
                if (place.TryGetTarget(out RunDriver? spare) && spare.Shape.Info == info && spare.Options == options)
                {
                    place.SetTarget(null);
                    return spare;
                }
            }

            return null;
        }
    }
}
