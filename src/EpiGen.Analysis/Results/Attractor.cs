namespace EpiGen;

/// <summary>What a run does in the end.</summary>
public enum AttractorKind
{
    /// <summary>
    /// It was still changing when the run had to stop, or a trough was too deep to follow; the minimum is then 0.
    /// </summary>
    NotSettled,

    /// <summary>It comes to rest at another equilibrium.</summary>
    Steady,

    /// <summary>It repeats itself.</summary>
    Cycle,

    /// <summary>It keeps its range, but shows no period of up to 16 waves: chaos, or two frequencies at once.</summary>
    Aperiodic,
}

/// <summary>Where a run goes from beside an equilibrium that has an unstable pair of roots.</summary>
/// <param name="Value">The parameter.</param>
/// <param name="Kind">What it does.</param>
/// <param name="Minimum">The least number infected, late in the run.</param>
/// <param name="Maximum">The greatest.</param>
/// <param name="Period">A cycle's period.</param>
/// <param name="PeaksPerPeriod">A cycle's number of peaks. It doubles where the period does.</param>
public sealed record Attractor(double Value, AttractorKind Kind, double Minimum, double Maximum, double? Period,
    int? PeaksPerPeriod);

/// <summary>How much work a scan puts into the attractors.</summary>
public sealed record ScanOptions
{
    /// <summary>At how many values past Hopf points the attractor is simulated; 0 for none.</summary>
    public int Attractors { get; init; } = 6;

    /// <summary>The most waves that one such run follows. Near a Hopf point, a cycle takes many to settle.</summary>
    public int MaxWaves { get; init; } = 300;

    /// <summary>The solver's options for those runs.</summary>
    public SolverOptions? Solver { get; init; }
}
