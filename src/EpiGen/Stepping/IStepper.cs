namespace EpiGen.Stepping;

/// <summary>
/// A method that takes a run forward. Stops, events, jumps, output times, and the beginning and end of slides are no
/// concern of its own: they work on the <see cref="IDenseStep"/> that it returns.
/// </summary>
internal interface IStepper
{
    /// <summary>The step that was tried last.</summary>
    IDenseStep Step { get; }

    /// <summary>Whether that step was found, but is almost as short as the clock allows.</summary>
    bool IsNearlyStuck { get; }

    /// <summary>Takes up a run at its committed time, from slots that have been evaluated.</summary>
    /// <param name="lastLength">That of the method before, which may have neared a jump; or infinity.</param>
    void Start(double lastLength);

    /// <summary>
    /// Finds a step that meets the tolerance, with each switch fixed at its position. It either finds the shares of
    /// any <see cref="HeldSwitches"/>, or has no step. False if it has none, whereupon the next method takes over.
    /// </summary>
    /// <param name="limit">The time not to pass.</param>
    /// <param name="isAtOnset">Whether the first of a cohort now begin to leave, which is a steep rise from 0.</param>
    bool TryStep(double limit, bool isAtOnset);

    /// <summary>Adds the step as far as θ, which is the time given, to <see cref="HistorySet.Stepped"/>.</summary>
    /// <remarks>θ may be 0. The state is still at the step's start, and the step is read again afterwards.</remarks>
    void Commit(double theta, double end);

    /// <summary>Why no step was found. Only the last method is asked.</summary>
    ComputationException Explain();
}
