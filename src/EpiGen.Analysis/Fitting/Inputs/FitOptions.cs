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
    /// How many searches to run in each round. Further rounds follow while the best fit is in doubt. With 1, there is
    /// only a local search from the model's own values. Unless this is set, a model whose runs are costly gets that
    /// search first, and rounds of 8 only if it leaves more than Poisson noise.
    /// </summary>
    public int Starts { get => GivenStarts ?? 8; init => GivenStarts = value; }

    /// <summary>The options of each simulation. A tolerance looser than 1e-8 is tightened to it.</summary>
    public SolverOptions? Solver { get; init; }

    internal int? GivenStarts { get; init; }

    /// <summary>The work of a run, in steps times slots, from which a thorough fit would take minutes.</summary>
    internal long CostlyWork { get; init; } = 100_000;

    /// <summary>Is told the share of the work that is done, from any thread.</summary>
    internal Action<double>? Progress { get; init; }
}
