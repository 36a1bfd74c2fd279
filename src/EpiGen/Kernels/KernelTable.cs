using static EpiGen.Kernels.TableTuning;

namespace EpiGen.Kernels;

/// <summary>An interval of age on which each kernel is one polynomial in z = (age − Start) · ToZ − 1.</summary>
/// <param name="Start">Its first age.</param>
/// <param name="End">Its last.</param>
/// <param name="ToZ">2 over its length.</param>
/// <param name="Survival">The survival at <paramref name="Start"/>.</param>
internal readonly record struct KernelPiece(double Start, double End, double ToZ, double Survival);

/// <summary>
/// A set's kernels as polynomials of degree 15 on pieces of age, each within a relative tolerance everywhere. Pieces
/// are added as a run needs them, and never depend on what was asked for.
/// </summary>
internal sealed class KernelTable
{
    readonly KernelSampler sampler;
    readonly List<double> bounds = [];
    KernelPiece[] pieces = new KernelPiece[32];
    ChebyshevVector[] coefficients = [];
    int pieceCount, kernelCount, nextBound;
    double nextLength, lastBound;
    bool hasWidenedTooFar;

    public KernelTable(Aligned<Block> scratch, WorkCounts counts)
    {
        (Scratch, Counts) = (scratch, counts);
        (sampler, Weights, Matrices, Smoothness) = (new(Set), new(this), new(this), new(this));
    }

    public WorkCounts Counts { get; }

    /// <summary>Working memory for one quadrature at a time, which all tables of a run share.</summary>
    public Aligned<Block> Scratch { get; }

    public KernelSet Set { get; } = new();

    public WeightEnvelope Envelope { get; } = new();

    public StepWeights Weights { get; }

    public PastMatrices Matrices { get; }

    public KernelSmoothness Smoothness { get; }

    /// <summary>The histories of the run that use it.</summary>
    public int Users { get; set; }

    /// <summary>The pieces reach this age; it is infinite once the kernels have ended.</summary>
    public double Covered { get; private set; }

    public ReadOnlySpan<KernelPiece> Pieces => pieces.AsSpan(0, pieceCount);

    /// <inheritdoc cref="KernelSampler.Onsets"/>
    public List<double> Onsets => sampler.Onsets;

    /// <summary>Starts over, after <see cref="Set"/> has been defined.</summary>
    public void Reset(double tolerance)
    {
        bounds.Clear();
        bounds.AddRange(Set.Edges);
        foreach (ref readonly Sojourn sojourn in Set.Sojourns.Span())
        {
            sojourn.AddSeams(bounds);
        }

        bounds.KeepDistinctBetween(0, double.PositiveInfinity);
        sampler.Reset(tolerance, bounds.Count > 0 ? bounds[0] : double.PositiveInfinity);
        bounds.AddRange(Onsets);
        bounds.KeepDistinctBetween(0, double.PositiveInfinity);
        Smoothness.Reset(tolerance, lastBound = bounds.Count > 0 ? bounds[^1] : 0);
        bounds.Add(double.PositiveInfinity);
        Envelope.Sample(Set);
        Weights.Reset();
        Matrices.Reset();
        (pieceCount, kernelCount, nextBound, nextLength, hasWidenedTooFar) = (0, Set.Count, 0, Set.Scale, false);
        Covered = sampler.Survival > 0 ? 0 : double.PositiveInfinity;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref ChebyshevVector Coefficients(int piece, int kernel) => ref coefficients[piece * kernelCount + kernel];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<ChebyshevVector> Coefficients(int piece, int first, int count) =>
        coefficients.AsSpan(piece * kernelCount + first, count);

    /// <summary>Whether a piece at an index starts with at least this survival. The next is added if so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Reaches(int index, double leastSurvival)
    {
        if (index < pieceCount)
        {
            return !(pieces[index].Survival < leastSurvival);
        }

        if (Covered == double.PositiveInfinity || sampler.Survival < leastSurvival)
        {
            return false;
        }

        AddPiece();
        return true;
    }

    /// <summary>The survival at an age, which is 0 only past the last piece. An index moves on to its piece.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SurvivalAt(double age, ref int index)
    {
        Cover(age);
        index = index < pieceCount && age < pieces[index].End ? index : Find(age);
        if (index == pieceCount)
        {
            return 0;
        }

        ref readonly KernelPiece piece = ref pieces[index];
        Lanes z = Vector512.Create((age - piece.Start) * piece.ToZ - 1);
        return Math.Abs(Coefficients(index, 0).Polynomial(z).ToScalar()) + FitRounding * piece.Survival;
    }

    /// <summary>The largest term of a kernel's polynomial on the first piece.</summary>
    public double FirstTerms(int kernel) => pieceCount > 0 ? Coefficients(0, kernel).LargestSize : 0;

    /// <summary>Adds pieces until they reach past an age.</summary>
    public void Cover(double age)
    {
        while (Covered <= age)
        {
            AddPiece();
        }
    }

    /// <summary>The piece that holds an age, or the number of pieces where it is past them all.</summary>
    public int Find(double age)
    {
        int low = 0, high = pieceCount;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = pieces[middle].End <= age ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>An upper bound on the survival at an age, from the pieces that there are.</summary>
    public double SurvivalBound(double age) => Find(age) is int piece && piece < pieceCount ? pieces[piece].Survival
        : Covered < double.PositiveInfinity ? sampler.Survival
        : 0;

    /// <summary>Whether a kernel may jump at some age in a range.</summary>
    public bool HasBound(double low, double high) => low <= lastBound
        && bounds.Span().BinarySearch(low) is int place && bounds[place >= 0 ? place : ~place] <= high;

    public bool HasAtom(double low, double high)
    {
        foreach (ref readonly KernelAtom atom in Set.Atoms.Span())
        {
            if (atom.Age >= low && atom.Age <= high)
            {
                return true;
            }
        }

        return false;
    }

    void AddPiece()
    {
        if (pieceCount == MostPieces)
        {
            throw new ComputationException(
                Text.Of($"A waiting time or age weight is too rough to tabulate past age {Covered:G6}."));
        }

        Buffers.Grow(ref pieces, pieceCount + 1);
        Buffers.Grow(ref coefficients, (pieceCount + 1) * kernelCount);
        Span<ChebyshevVector> kernels = coefficients.AsSpan(pieceCount * kernelCount, kernelCount);
        double start = Covered, bound = bounds[nextBound], end, error;
        for (int tries = 0; ; tries++)
        {
            end = start + Stretch * nextLength >= bound ? bound : start + nextLength;
            end = Math.Max(Math.BitIncrement(start), end);
            error = sampler.Fit(start, end, Envelope.Mass, kernels);
            Counts.KernelSamples += ChebyshevVector.Count * kernelCount;
            if (error <= 1 || end < ShortestPiece * Set.Scale)
            {
                break;
            }

            // A second failure suggests a singularity at age 0.
            nextLength = (end - start) * Math.Max(DeepestCut, SafetyAfterFailure * Growth(error));
            hasWidenedTooFar |= start > Set.Scale;
            nextLength = tries > 0 && start > 0 ? Math.Min(nextLength, BySingularity * start) : nextLength;
        }

        pieces[pieceCount++] = new(start, end, 2 / (end - start), sampler.Survival);
        sampler.Accept();
        double widening = start > 0 && !hasWidenedTooFar ? Math.Min(end / start, MostGrowth) : 1;
        double wanted = (end - start) * Math.Min(MostGrowth, Safety * Growth(error))
            * (end < Set.Scale ? widening : Math.Sqrt(widening));
        nextLength = end != bound ? wanted : Onsets.Contains(end) ? PastOnset * end : Math.Max(wanted, nextLength);
        nextBound += end == bound ? 1 : 0;
        Covered = end >= Set.End || sampler.Survival < Vanished || end > OldestAge ? double.PositiveInfinity : end;
    }

    // The error goes as the 16th power of the length.
    static double Growth(double error) => Math.Sqrt(ApproximateRoot.InverseEighth(error));
}
