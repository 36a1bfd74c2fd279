namespace EpiGen.Bifurcations;

/// <summary>An equilibrium along a branch, with its linearisation.</summary>
/// <remarks>
/// The last coordinate of its point is the parameter's. The matrices are the parts whose roots are watched.
/// </remarks>
internal sealed class BranchSample(CurvePoint point, IModel instance, Snapshot snapshot,
    CharacteristicMatrix[] matrices, CancellationToken cancellation)
{
    readonly CharacteristicMatrix[] blocks = [.. matrices.SelectMany(matrix => matrix.Blocks())];

    public CurvePoint Point => point;

    public IModel Instance => instance;

    public Snapshot Snapshot => snapshot;

    /// <summary>On the disease-free branch, each separate infection's reproduction number, largest first.</summary>
    public double[] Reproduction { get; init; } = [];

    public Spectrum Spectrum => field ??= Spectrum.OfBlocks(blocks, 0, cancellation);

    /// <summary>The roots near the axis that oscillate.</summary>
    public Complex[] Pairs => field ??= [.. Spectrum.Found.Where(root => root.Imaginary > 0)];

    /// <summary>Whether the number of unstable roots can be relied on.</summary>
    public bool IsCounted => Spectrum is { Unstable: not null, IsMarginal: false };

    public Stability Stability =>
        Spectrum.Worse(Spectrum.Stability, Reproduction is [> 1, ..] ? Stability.Unstable : Stability.Stable);

    /// <summary>The largest size of λ that is typical of any part.</summary>
    public double Pace => blocks.Select(block => block.Pace).DefaultIfEmpty(1).Max();

    public Complex? RootNear(Complex guess) => blocks
        .SelectMany(block => !block.HasMemory ? Spectrum.OfBlocks([block], 0, cancellation).Found
            : new RootSearch(block, cancellation).Near(guess) is { } root ? [root]
            : [])
        .OrderBy(root => (root - guess).Magnitude).FirstOrNull();
}

/// <summary>A branch of equilibria that can be visited anywhere between its samples.</summary>
internal interface IBranchPath
{
    /// <summary>In order along the branch.</summary>
    IReadOnlyList<BranchSample> Samples { get; }

    BranchSample? Between(BranchSample from, BranchSample to, double share);
}
