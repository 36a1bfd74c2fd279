namespace EpiGen.Roots;

/// <summary>What is known of the roots of a characteristic equation.</summary>
/// <param name="Found">The roots found, with Im ≥ 0.</param>
/// <param name="Unstable">
/// How many lie right of the imaginary axis, a pair counting as two; null if that is not known.
/// </param>
/// <param name="IsMarginal">Whether one lies on the axis, to within rounding.</param>
/// <param name="Floor">No root with at least this real part is missing.</param>
internal sealed record Spectrum(Complex[] Found, int? Unstable, bool IsMarginal, double Floor)
{
    // The error of eigenvalues, as a share of the largest. A root within it of an axis lies on that axis.
    // A repeated real root splits into a pair by more, so an imaginary part is allowed this many times that error.
    const double Rounding = 1e-14, PairRoundings = 10;

    // A root that was found right of the axis by this share of its size is unstable, even if the count failed.
    const double ClearOfAxis = 1e-9;

    public static Spectrum Unknown { get; } = new([], null, false, double.PositiveInfinity);

    /// <summary>The roots down to the floor, rightmost first.</summary>
    public Complex[] Rightmost => [.. Found.Where(root => root.Real >= Floor).OrderBy(at => (-at.Real, at.Imaginary))];

    public Stability Stability =>
        Unstable > 0 || Found.Any(root => root.Real > ClearOfAxis * root.Magnitude && !IsMarginal) ? Stability.Unstable
        : Unstable is null ? Stability.Unknown
        : IsMarginal ? Stability.Marginal
        : Stability.Stable;

    /// <summary>Finds so many of the rightmost roots of each block; with 0, only those near the axis.</summary>
    public static Spectrum Of(IEnumerable<CharacteristicMatrix> matrices, int wanted, CancellationToken cancellation) =>
        OfBlocks(matrices.SelectMany(matrix => matrix.Blocks()), wanted, cancellation);

    public static Spectrum OfBlocks(
        IEnumerable<CharacteristicMatrix> blocks, int wanted, CancellationToken cancellation) =>
        blocks.Select(block => OfBlock(block, wanted, cancellation)).Aggregate(
            new Spectrum([], 0, false, double.NegativeInfinity),
            (all, part) => new([.. all.Found, .. part.Found], all.Unstable + part.Unstable,
                all.IsMarginal || part.IsMarginal, Math.Max(all.Floor, part.Floor)));

    /// <summary>The stability of two parts together.</summary>
    public static Stability Worse(Stability first, Stability second) =>
        Array.Find([Stability.Unstable, Stability.Unknown, Stability.Marginal, Stability.Stable],
            worst => worst == first || worst == second);

    static Spectrum OfBlock(CharacteristicMatrix block, int wanted, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (!block.IsFinite)
        {
            return Unknown;
        }

        if (block.HasMemory)
        {
            return new RootSearch(block, cancellation)
                .Run(block.Size > RootSearch.LargeBlock ? Math.Min(wanted, 1) : wanted);
        }

        try
        {
            Complex[] all = Eigenvalues.Of(block.Jacobian());
            double rounding = Rounding * all.Select(Complex.Abs).Append(block.Pace * (all.Length > 1 ? 1 : 0)).Max();
            Complex[] roots =
                Array.ConvertAll(all, root => Math.Abs(root.Imaginary) <= PairRoundings * rounding ? root.Real : root);
            return new(
                [.. roots.Where(root => root.Imaginary >= 0)],
                roots.Count(root => root.Real > rounding),
                roots.Any(root => Math.Abs(root.Real) <= rounding),
                double.NegativeInfinity);
        }
        catch (ComputationException)
        {
            return Unknown;
        }
    }
}
