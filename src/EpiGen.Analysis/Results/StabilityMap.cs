namespace EpiGen;

/// <summary>Which equilibria are stable at one place of a map.</summary>
public enum Regime
{
    /// <summary>A search did not converge, or no equilibrium was found.</summary>
    Unknown,

    /// <summary>Only the disease-free state is stable.</summary>
    DiseaseFree,

    /// <summary>The disease invades, but there is no endemic state: it passes, or the population does.</summary>
    Outbreak,

    /// <summary>One other equilibrium is stable.</summary>
    Endemic,

    /// <summary>Several equilibria are stable, so the outcome depends on the start.</summary>
    Bistable,

    /// <summary>No equilibrium is stable: expect cycles.</summary>
    Unstable,
}

/// <summary>A point of a curve of bifurcations.</summary>
/// <param name="X">The first parameter.</param>
/// <param name="Y">The second.</param>
/// <param name="Frequency">On a Hopf curve, the angular frequency.</param>
public readonly record struct MapPoint(double X, double Y, double? Frequency);

/// <summary>A curve of bifurcations in the plane of two parameters.</summary>
public sealed record MapCurve
{
    internal MapCurve(BifurcationKind kind, IReadOnlyList<MapPoint> points) => (Kind, Points) = (kind, points);

    /// <summary>What happens across it. The threshold R0 = 1 is transcritical.</summary>
    public BifurcationKind Kind { get; }

    /// <summary>Where it crosses the lines of the grid, in order.</summary>
    public IReadOnlyList<MapPoint> Points { get; }
}

/// <summary>Stability over a grid of two parameters, with the curves at which it changes.</summary>
public sealed class StabilityMap
{
    readonly Regime[][] rows;

    internal StabilityMap(ParameterRange x, ParameterRange y, Regime[][] rows) => (X, Y, this.rows) = (x, y, rows);

    /// <summary>The first parameter.</summary>
    public ParameterRange X { get; }

    /// <summary>The second parameter.</summary>
    public ParameterRange Y { get; }

    /// <summary>The grid's values of the first parameter.</summary>
    public IReadOnlyList<double> XValues { get; internal init; } = [];

    /// <summary>The grid's values of the second.</summary>
    public IReadOnlyList<double> YValues { get; internal init; } = [];

    /// <summary>The threshold, fold and Hopf curves. Their points are exact; straight lines join them.</summary>
    public IReadOnlyList<MapCurve> Curves { get; internal init; } = [];

    /// <summary>Whether every search ran to its end.</summary>
    public bool IsComplete { get; internal init; }

    /// <summary>Sentences that say what could not be found and why.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The regime at places in <see cref="XValues"/> and <see cref="YValues"/>.</summary>
    public Regime this[int x, int y] => rows[y][x];
}
