namespace EpiGen.Stepping;

/// <summary>
/// A method that takes a run forward. It reads the <see cref="RunState"/> and keeps all else to itself. Stops, events,
/// slides, jumps and output times are no concern of its own: they work on the <see cref="IDenseStep"/> that it returns.
/// </summary>
internal interface IStepper
{
    /// <summary>The step that was tried last.</summary>
    IDenseStep Step { get; }

    /// <summary>Whether that step was found, but is almost as short as the clock allows.</summary>
    bool IsNearlyStuck { get; }

    /// <summary>Takes up a run at its committed time, from slots that have been evaluated.</summary>
    void Start();

    /// <summary>
    /// Finds a step that meets the tolerance, with each switch fixed at its position or its held share. False if this
    /// method has none, whereupon the next takes over.
    /// </summary>
    /// <param name="limit">The time not to pass.</param>
    /// <param name="isAtOnset">Whether the first of a cohort now begin to leave, which is a steep rise from 0.</param>
    bool TryStep(double limit, bool isAtOnset);

    /// <summary>Adds the step as far as θ, which is the time given, to <see cref="HistorySet.Stepped"/>.</summary>
    void Commit(double theta, double end);

    /// <summary>Why no step was found. Only the last method is asked.</summary>
    ComputationException Explain();
}
