namespace EpiGen;

/// <summary>What becomes of a small disturbance of an equilibrium.</summary>
public enum Stability
{
    /// <summary>The roots could not be counted.</summary>
    Unknown,

    /// <summary>It dies away: every root lies left of the imaginary axis.</summary>
    Stable,

    /// <summary>A root lies on the axis, so the linearisation does not decide.</summary>
    Marginal,

    /// <summary>It grows: some root lies right of the axis.</summary>
    Unstable,
}
