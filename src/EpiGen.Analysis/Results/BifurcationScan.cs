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

    /// <summary>Where runs end up at some values past a Hopf point. This is simulated evidence, not proof.</summary>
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
