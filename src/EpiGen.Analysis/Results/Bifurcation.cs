namespace EpiGen;

/// <summary>How a root crosses the imaginary axis.</summary>
public enum BifurcationKind
{
    /// <summary>Two branches cross, as where R0 passes 1 or a second strain begins to invade.</summary>
    Transcritical,

    /// <summary>Two equilibria meet and vanish.</summary>
    Fold,

    /// <summary>A pair of roots crosses, and cycles begin or end.</summary>
    Hopf,
}

/// <summary>A value of the parameter at which an equilibrium gains or loses an unstable root.</summary>
/// <typeparam name="TState">The model's generated state.</typeparam>
public sealed record Bifurcation<TState>
    where TState : struct, IModelState<TState>
{
    internal Bifurcation(BifurcationKind kind, double value, double? frequency, BranchPoint<TState> equilibrium) =>
        (Kind, Value, Frequency, Equilibrium) = (kind, value, frequency, equilibrium);

    /// <summary>How the root crosses.</summary>
    public BifurcationKind Kind { get; }

    /// <summary>The parameter.</summary>
    public double Value { get; }

    /// <summary>For a Hopf point, the angular frequency: 2π over the period.</summary>
    public double? Frequency { get; }

    /// <summary>The equilibrium there.</summary>
    public BranchPoint<TState> Equilibrium { get; }
}
