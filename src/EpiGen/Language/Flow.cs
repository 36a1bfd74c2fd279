namespace EpiGen;

/// <summary>Reads one flow of a model inside another expression.</summary>
public static class Flow
{
    /// <summary>
    /// The individuals per time that a flow, rate or sojourn moves now; 0 as plain C#. Its jumps (cohorts and pulses)
    /// count only inside <see cref="History.Delayed"/>.
    /// </summary>
    /// <param name="member">The member's name, by <c>nameof</c>.</param>
    /// <param name="indices">Which element. Without them, the total over all elements.</param>
    public static double Of(string member, params ReadOnlySpan<int> indices) => 0;
}
