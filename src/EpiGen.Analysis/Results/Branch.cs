namespace EpiGen;

/// <summary>A curve of equilibria. It may turn back at folds.</summary>
/// <typeparam name="TState">The model's generated state.</typeparam>
public sealed record Branch<TState>
    where TState : struct, IModelState<TState>
{
    internal Branch(bool isDiseaseFree, IReadOnlyList<BranchPoint<TState>> points) =>
        (IsDiseaseFree, Points) = (isDiseaseFree, points);

    /// <summary>Whether nobody is infected along it.</summary>
    public bool IsDiseaseFree { get; }

    /// <summary>In order along the curve, its bifurcations included.</summary>
    public IReadOnlyList<BranchPoint<TState>> Points { get; }
}

/// <summary>One equilibrium of a branch.</summary>
/// <typeparam name="TState">The model's generated state.</typeparam>
public sealed class BranchPoint<TState>
    where TState : struct, IModelState<TState>
{
    readonly Snapshot snapshot;

    internal BranchPoint(double value, Snapshot snapshot, Stability stability, int? unstableRoots) =>
        (Value, this.snapshot, Stability, UnstableRoots) = (value, snapshot, stability, unstableRoots);

    /// <summary>The parameter.</summary>
    public double Value { get; }

    /// <inheritdoc cref="Equilibrium{TState}.State"/>
    public TState State => snapshot.As<TState>();

    /// <inheritdoc cref="Equilibrium{TState}.Sizes"/>
    public IReadOnlyDictionary<string, double> Sizes => snapshot.Sizes;

    /// <inheritdoc cref="Equilibrium{TState}.Infected"/>
    public double Infected => snapshot.Infected;

    /// <summary>Local stability. At a bifurcation it is marginal.</summary>
    public Stability Stability { get; }

    /// <inheritdoc cref="Equilibrium{TState}.IsStable"/>
    public bool IsStable => Stability == Stability.Stable;

    /// <summary>How many roots lie right of the axis; null without infection, at a bifurcation or if unknown.</summary>
    public int? UnstableRoots { get; }

    /// <summary>Whether it is a disease-free state with R0 above 1.</summary>
    internal bool IsInvaded { get; init; }
}
