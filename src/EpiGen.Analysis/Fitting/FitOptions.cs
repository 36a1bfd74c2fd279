namespace EpiGen;

/// <summary>How observations scatter around the model's values.</summary>
public enum Noise
{
    /// <summary>Counts whose variance is their mean.</summary>
    Poisson,

    /// <summary>Counts whose variance is mean + mean² / k, with k estimated for each series.</summary>
    NegativeBinomial,

    /// <summary>Least squares, with a standard deviation estimated for each series.</summary>
    Normal,
}

/// <summary>The choices of a fit.</summary>
public sealed record FitOptions
{
    /// <summary>The noise of the observations; Poisson by default.</summary>
    public Noise Noise { get; init; }

    /// <summary>
    /// How many searches to run: one from the model's own values, the rest from points spread around them.
    /// </summary>
    public int Starts { get; init; } = 8;

    /// <summary>The options of each simulation. A tolerance looser than 1e-8 is tightened to it.</summary>
    public SolverOptions? Solver { get; init; }
}
