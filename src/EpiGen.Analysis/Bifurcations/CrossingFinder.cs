namespace EpiGen.Bifurcations;

/// <summary>A sample, and the bifurcation at it if there is one.</summary>
internal sealed record MarkedSample(BranchSample Sample, BifurcationKind? Kind = null, double? Frequency = null);

/// <summary>
/// Finds where roots cross the imaginary axis along a branch. Every change in the count of unstable roots must be
/// explained by a crossing, or the stretch is halved; and it is halved wherever a root bends towards the axis, since
/// a narrow window of instability leaves the counts at its two sides the same.
/// </summary>
internal sealed class CrossingFinder
{
    // A bend is followed to 1/4000 of its stretch, and a change in the count until rounding takes over.
    const int MaxBendHalvings = 12, MaxCountHalvings = 34;

    // Of the real part to the imaginary. The search for roots with memory keeps to pairs below 1.
    const double LightDamping = 0.3;

    // A change that this many halvings have not explained is a jump, and no longer a crossing that was missed.
    const int JumpHalvings = 20;

    // The work on one branch is bounded, since noise in the roots would ask for halvings everywhere.
    const int MaxHalvings = 3000;

    // Well above the error of locating them: crossings that differ by a smaller share are one.
    const double SameCrossing = 1e-7;

    // Shares of |λ|: within which a pair at the next sample is the same one, and within which two pairs are a repeat.
    const double SamePair = 0.5, RepeatedPair = 1e-6;

    // Rounding: of a real part against the pace, of a located root against its size, and of a reproduction number.
    const double DampingRounding = 1e-12, RootRounding = 1e-11, ReproductionRounding = 1e-13;

    // A located crossing misses by less than this share, or it is a jump; and its pair keeps this much frequency.
    const double MostMiss = 1e-6, LeastFrequency = 1e-3;

    // In a stretch that cannot be halved, a root is on the axis within these shares of the pace, or of its frequency.
    const double RealOnAxis = 1e-7, PairOnAxis = 1e-8;

    // Shares of the stretch on each side of a fold. Nearer than the last, its root is lost in the error of its place.
    static readonly double[] FoldDistances = [0.2, 1e-2, 1e-4];

    readonly IBranchPath path;
    int halvingsLeft = MaxHalvings;

    public CrossingFinder(IBranchPath path)
    {
        this.path = path;
        Marks = path.Samples is [var first, ..] ? [new(first)] : [];
        SurveyAll(path.Samples);
        Doubt ??= Marks.Find(mark => mark.Kind is null && mark.Sample.Spectrum.Unstable is null)?.Sample;
    }

    /// <summary>The samples in order, with the bifurcations among them.</summary>
    public List<MarkedSample> Marks { get; }

    /// <summary>A sample near which a bifurcation may have been missed.</summary>
    public BranchSample? Doubt { get; private set; }

    /// <summary>Samples at which the stability changes with no root on the axis, as at a kink in a rate.</summary>
    public List<BranchSample> Jumps { get; } = [];

    static Complex? Nearest(BranchSample sample, Complex root) =>
        sample.Pairs.OrderBy(other => (other - root).Magnitude).FirstOrNull() is { } nearest
        && (nearest - root).Magnitude < SamePair * root.Magnitude ? nearest : null;

    // The parabola through three values of one sign comes near 0.
    static bool Bends(double first, double middle, double last) => first * middle > 0 && middle * last > 0
        && Math.Sign(middle) * (first + last - 2 * middle) is > 0 and double bend
        && Math.Abs(last - first) < 3 * bend
        && Math.Min(Math.Abs(middle), Math.Min(Math.Abs(first), Math.Abs(last))) < bend;

    // A lightly damped pair that is not there at the next sample has moved too fast for its bend to show.
    static bool IsUnmatched(BranchSample sample, BranchSample next) =>
        sample.Pairs.Any(root => Math.Abs(root.Real) < LightDamping * root.Imaginary && Nearest(next, root) is null);

    // The slope of the branch bends towards 0 where two folds lie close together, near a cusp.
    static bool Bends(BranchSample from, BranchSample middle, BranchSample to) =>
        (Math.Abs(from.Point.Slope - middle.Point.Slope) > CurveFollower.SlopeNoise
            && Bends(from.Point.Slope, middle.Point.Slope, to.Point.Slope))
        || IsUnmatched(from, middle) || IsUnmatched(middle, from) || IsUnmatched(middle, to) || IsUnmatched(to, middle)
        || middle.Pairs.Any(root => Nearest(from, root) is { } first && Nearest(to, root) is { } last
            && Bends(first.Real, root.Real, last.Real))
        || from.Reproduction.Zip(middle.Reproduction, to.Reproduction)
            .Any(each => Bends(each.First - 1, each.Second - 1, each.Third - 1));

    void Survey(BranchSample from, BranchSample to, int halvings)
    {
        if (CurveFollower.IsCorner(from.Point, to.Point) && from.Point.Slope * to.Point.Slope < 0)
        {
            Marks.Add(new(from, BifurcationKind.Fold));
        }
        else if (path.Between(from, to, 0.5) is not { } middle || middle.Point == from.Point
            || middle.Point == to.Point)
        {
            Approach(from, to);
        }
        else if (halvings < MaxBendHalvings && Bends(from, middle, to) && halvingsLeft-- > 0)
        {
            Survey(from, middle, halvings + 1);
            Survey(middle, to, halvings + 1);
        }
        else
        {
            Approach(from, middle);
            Reach(middle);
            Approach(middle, to);
        }

        Reach(to);
    }

    // A fold changes the count by 1 in either direction, which hides a Hopf point beside it: 2 − 1 looks like 1. And
    // the roots change fastest there. So it is shut in by samples of its own, and the stretches outside are surveyed.
    void Approach(BranchSample from, BranchSample to)
    {
        if (halvingsLeft-- <= 0 || Fold(from, to) is not var (turn, _))
        {
            Explain(from, to, 0);
            return;
        }

        BranchSample[] before = [from, .. Samples(FoldDistances.Select(distance => turn * (1 - distance)))];
        BranchSample[] after =
            [.. Samples(FoldDistances.Reverse().Select(distance => turn + (1 - turn) * distance)), to];
        SurveyAll(before);
        Explain(before[^1], after[0], 0);
        Reach(after[0]);
        SurveyAll(after);

        IEnumerable<BranchSample> Samples(IEnumerable<double> shares) => shares
            .Select(share => path.Between(from, to, share)).OfType<BranchSample>()
            .Where(sample => Math.Abs(sample.Point.Slope) > CurveFollower.SlopeNoise && sample.IsCounted);
    }

    void SurveyAll(IEnumerable<BranchSample> samples) =>
        samples.Neighbours().ForEach(pair => Survey(pair.First, pair.Second, 0));

    void Reach(BranchSample sample)
    {
        if (Marks[^1].Sample != sample)
        {
            Marks.Add(new(sample));
        }
    }

    (double Share, BranchSample Sample)? Fold(BranchSample from, BranchSample to) =>
        CurveFollower.Folds(from.Point, to.Point) ? Locate(from, to, (sample, _) => sample.Point.Slope) : null;

    // Adds the bifurcations between two samples.
    void Explain(BranchSample from, BranchSample to, int halvings)
    {
        List<(double Share, MarkedSample Mark)> found = [];
        int unexplained = from.IsCounted && to.IsCounted
            ? to.Spectrum.Unstable!.Value - from.Spectrum.Unstable!.Value
            : 0;
        foreach (Complex first in from.Pairs)
        {
            if (Nearest(to, first) is { } last && (first.Real > 0) != (last.Real > 0)
                && Hopf(from, to, first, last) is var (share, mark)
                && !found.Exists(other =>
                    Math.Abs(other.Share - share) < SameCrossing
                    && Math.Abs(other.Mark.Frequency / mark.Frequency - 1 ?? 0) < SameCrossing
                    && from.Pairs.Count(root => (root - first).Magnitude < RepeatedPair * first.Magnitude) == 1))
            {
                found.Add((share, mark));
                unexplained -= last.Real > 0 ? 2 : -2;
            }
        }

        if (Fold(from, to) is var (turn, fold))
        {
            found.Add((turn, new(fold, BifurcationKind.Fold)));
            unexplained -= Math.Sign(unexplained) * (unexplained & 1);
        }

        if (unexplained != 0 && halvings < MaxCountHalvings && halvingsLeft-- > 0
            && path.Between(from, to, 0.5) is { IsCounted: true } middle)
        {
            Explain(from, middle, halvings + 1);
            Explain(middle, to, halvings + 1);
            return;
        }

        found.AddRange(Thresholds(from, to));
        if (unexplained != 0 && Remainder(from, to, halvings) is { } crossing)
        {
            found.Add((0.5, crossing));
        }

        Marks.AddRange(found.OrderBy(each => each.Share).Select(each => each.Mark));
    }

    (double Share, MarkedSample Mark)? Hopf(BranchSample from, BranchSample to, Complex first, Complex last)
    {
        // Damping that is lost in rounding has no sign.
        double change = Math.Abs(first.Real - last.Real);
        return !(change < DampingRounding * from.Pace)
            && Locate(from, to, (sample, share) => Root(sample, share)?.Real ?? double.NaN) is var (found, at)
            && Root(at, found) is { } root && Math.Abs(root.Real) < MostMiss * change + RootRounding * root.Magnitude
            && root.Imaginary > LeastFrequency * first.Imaginary
            ? (found, new(at, BifurcationKind.Hopf, root.Imaginary))
            : null;

        Complex? Root(BranchSample sample, double share) => sample.RootNear(first + share * (last - first));
    }

    IEnumerable<(double, MarkedSample)> Thresholds(BranchSample from, BranchSample to)
    {
        for (int rank = 0; rank < Math.Min(from.Reproduction.Length, to.Reproduction.Length); rank++)
        {
            if (from.Reproduction[rank] > 1 == to.Reproduction[rank] > 1
                || Math.Abs(from.Reproduction[rank] - to.Reproduction[rank]) < ReproductionRounding)
            {
                continue;
            }

            double Excess(BranchSample sample) => sample.Reproduction.ElementAtOrDefault(rank) - 1;
            if (Locate(from, to, (sample, _) => Excess(sample)) is not var (share, at))
            {
                Doubt ??= from;
            }
            else if (Math.Abs(Excess(at)) < MostMiss)
            {
                yield return (share, new(at, BifurcationKind.Transcritical));
            }
            else
            {
                Jumps.Add(at);
            }
        }
    }

    // A change of the count within a stretch that cannot be halved again.
    MarkedSample? Remainder(BranchSample from, BranchSample to, int halvings)
    {
        BranchSample at = path.Between(from, to, 0.5) ?? from;
        if (at.RootNear(RealOnAxis * at.Pace) is { } zero && zero.Magnitude < RealOnAxis * at.Pace
            && (halvings > JumpHalvings || at.Spectrum.IsMarginal))
        {
            return new(at, BifurcationKind.Transcritical);
        }

        if (from.Pairs.Select(at.RootNear)
            .FirstOrDefault(root => Math.Abs(root?.Real ?? 1) < PairOnAxis * root?.Imaginary) is { } pair)
        {
            return new(at, BifurcationKind.Hopf, pair.Imaginary);
        }

        if (halvings > JumpHalvings)
        {
            Jumps.Add(at);
        }
        else
        {
            Doubt ??= at;
        }

        return null;
    }

    (double Share, BranchSample Sample)? Locate(
        BranchSample from, BranchSample to, Func<BranchSample, double, double> test)
    {
        BranchSample? At(double share) => share == 0 ? from : share == 1 ? to : path.Between(from, to, share);
        double? zero = LineSearch.Zero(share => At(share) is { } sample ? test(sample, share) : double.NaN, 0, 1);
        return zero is double found && path.Between(from, to, found) is { } at ? (found, at) : null;
    }
}
