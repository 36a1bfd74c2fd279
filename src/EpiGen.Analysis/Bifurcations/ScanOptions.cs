namespace EpiGen;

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
