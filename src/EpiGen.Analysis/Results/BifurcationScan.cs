using EpiGen.Contract;

namespace EpiGen;

/// <summary>How the equilibria and their stability change along one parameter.</summary>
/// <typeparam name="TState">The model's generated state.</typeparam>
public sealed class BifurcationScan<TState>
    where TState : struct, IModelState<TState>
{
    internal BifurcationScan(ParameterRange range) => Range = range;

    /// <summary>The parameter, as the model spells it, and its range.</summary>
    public ParameterRange Range { get; }

    /// <summary>Every bifurcation on every branch, by increasing value of the parameter.</summary>
    public IReadOnlyList<Bifurcation<TState>> Points { get; internal init; } = [];

    /// <summary>The curves of equilibria, the disease-free ones first.</summary>
    public IReadOnlyList<Branch<TState>> Branches { get; internal init; } = [];

    /// <summary>
    /// Where runs end up at some values past a Hopf point. These are evidence from simulation, not proof.
    /// </summary>
    public IReadOnlyList<Attractor> Attractors { get; internal init; } = [];

    /// <summary>
    /// Whether every search ran to its end. If not, <see cref="Points"/> may lack some, and <see cref="Notes"/> says
    /// where.
    /// </summary>
    public bool IsComplete { get; internal init; }

    /// <summary>Sentences that say what could not be found and why.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>What the branches and attractors measure: "infected", or a compartment's name.</summary>
    internal string Measure { get; init; } = "";
}

/// <summary>The values through which one number of a model is varied.</summary>
/// <param name="Name">Such as <c>Beta</c>, <c>Alpha[core]</c> or <c>Period.Shape</c>.</param>
/// <param name="From">The least value.</param>
/// <param name="To">The greatest.</param>
public sealed record ParameterRange(string Name, double From, double To);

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
/// <param name="Kind">How.</param>
/// <param name="Value">The parameter.</param>
/// <param name="Frequency">For a Hopf point, the angular frequency: 2π over the period.</param>
/// <param name="Equilibrium">The equilibrium there.</param>
/// <typeparam name="TState">The model's generated state.</typeparam>
public sealed record Bifurcation<TState>(BifurcationKind Kind, double Value, double? Frequency,
    BranchPoint<TState> Equilibrium)
    where TState : struct, IModelState<TState>;

/// <summary>A curve of equilibria. It may turn back at folds.</summary>
/// <param name="IsDiseaseFree">Whether nobody is infected along it.</param>
/// <param name="Points">In order along the curve, its bifurcations included.</param>
/// <typeparam name="TState">The model's generated state.</typeparam>
public sealed record Branch<TState>(bool IsDiseaseFree, IReadOnlyList<BranchPoint<TState>> Points)
    where TState : struct, IModelState<TState>;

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

    /// <summary>
    /// The number of roots right of the axis, on a branch with infection; null at a bifurcation or if unknown.
    /// </summary>
    public int? UnstableRoots { get; }

    /// <summary>Whether it is a disease-free state with R0 above 1.</summary>
    internal bool IsInvaded { get; init; }
}
