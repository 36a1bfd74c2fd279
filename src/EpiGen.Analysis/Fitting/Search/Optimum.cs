using EpiGen.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace EpiGen.Fitting;

/// <summary>The best trial of a fit, with the profile of each variable and of R0 around it.</summary>
internal sealed class Optimum
{
    const int MaxRestarts = 4;

    // How often the profiles are checked against each other, and from how many trials of a kind each limit is refitted.
    const int MaxChecks = 3, MaxRemote = 3;

    // Peaks that differ by less log-likelihood are equally high.
    const double Tie = 1e-3;

    // Searches that end this much apart in log-likelihood have found different peaks.
    const double Apart = 0.02;

    // R0 is profiled on the scale ln(R0 + offset), which is finite at 0.
    const double R0Offset = 1e-6;

    readonly Trial[] peaks;
    readonly double? r0;
    ProfileSide[] sides;

    Optimum(FitProblem problem, Trial start, Trial[] peaks, Action<double> progress, CancellationToken cancellation)
    {
        this.peaks = peaks;
        problem = problem.Allowing(start.Log.Steps);
        Top = new Climb(Scales.At(problem, start, cancellation), cancellation).From(start, rounds: 8, isNear: true);
        Problem = problem = Scales.At(problem, Top, cancellation);
        Climb climb = new(problem, cancellation);
        Top = climb.From(OntoBounds(Top, cancellation), rounds: 4, isNear: true);
        problem.RequireCounts(Top);
        HasConverged = climb.HasConverged;
        var local = Quadratic.At(problem, Top, held: null, cancellation);
        (Information, Covariance) = (local.Information, local.Covariance());

        List<Profile> profiles = [.. problem.Variables.Select((_, index) => Profile.Of(problem, Top, Covariance, index))];
        if (Profile.Of(problem, Top, Covariance, values => LogR0(values, cancellation)) is { } ofR0)
        {
            profiles.Add(ofR0);
            r0 = Reproduction.R0(problem.ModelAt(Top.Values));
        }

        int done = 0;
        sides = EachSide((profile, side, _) =>
        {
            ProfileSide found = profile.Follow(side, cancellation);
            progress(Interlocked.Increment(ref done) / (2.0 * profiles.Count + 1));
            return found;
        });

        HashSet<Trial> checkedFrom = [];
        for (int check = 0; check < MaxChecks && Higher() is null; check++)
        {
            // The far end of an open side is where the other unknowns are most likely to be free as well.
            Trial[] fresh = [.. Plausible.Where(checkedFrom.Add)];
            IEnumerable<Trial> farEnds =
                sides.Where(side => side.Limit is null).SelectMany(side => side.Inside.TakeLast(1)).Intersect(fresh);
            Trial[] remote = [.. farEnds.Take(MaxRemote), .. check == 0 ? LowerPeaks.Take(MaxRemote) : []];
            sides = EachSide((profile, side, index) => profile.Widen(side, sides[index], fresh, remote, cancellation));
        }

        ProfileSide[] EachSide(Func<Profile, int, int, ProfileSide> work) => Work.InParallel(
            2 * profiles.Count, index => work(profiles[index / 2], index % 2 == 0 ? -1 : 1, index), cancellation);
    }

    public FitProblem Problem { get; }

    public Trial Top { get; }

    public bool HasConverged { get; private set; }

    public Matrix<double> Information { get; }

    public Matrix<double> Covariance { get; }

    /// <summary>Trials along the profiles that the data do not reject.</summary>
    public IEnumerable<Trial> Plausible => sides.SelectMany(side => side.Inside);

    /// <summary>Null where the model has no R0.</summary>
    public Estimate? R0 => r0 is { } value
        ? new(
            "R0",
            value,
            Math.Clamp(FromLog(sides[^2].Limit) ?? 0, 0, value),
            Math.Max(FromLog(sides[^1].Limit) ?? double.PositiveInfinity, value))
        : null;

    /// <summary>The best of the peaks that the data do not reject, and that the intervals leave out.</summary>
    public Trial? Rival => Rivals.FirstOrDefault();

    // Those that the data do not reject, one of each height.
    IEnumerable<Trial> LowerPeaks => peaks.Where(peak => Profile.Distance(Top, peak) < Profile.WellInside)
        .OrderByDescending(peak => peak.LogLikelihood)
        .DistinctBy(peak => Math.Floor((Top.LogLikelihood - peak.LogLikelihood) / Apart))
        .Where(peak => Top.LogLikelihood - peak.LogLikelihood >= Apart);

    // An equal height at another value of just one unknown is a symmetry, such as the same phase a year later.
    IEnumerable<Trial> Rivals =>
        from peak in peaks
        let outside = peak.Values.Where((value, index) => !EstimateOf(index).Covers(value)).Count()
        where Profile.Distance(Top, peak) < Profile.WellInside
            && outside > (Top.LogLikelihood - peak.LogLikelihood < Tie ? 1 : 0)
        orderby peak.LogLikelihood descending
        select peak;

    /// <summary>Refines the highest of some peaks, and of equal ones that nearest to the user's own guess.</summary>
    public static Optimum Among(
        FitProblem problem, Trial[] peaks, Action<double> progress, CancellationToken cancellation)
    {
        double highest = peaks.Max(peak => peak.LogLikelihood);
        Trial start = peaks.Where(peak => peak.LogLikelihood >= highest - Tie).MinBy(problem.DecadesFromGuess)!;
        Optimum optimum = new(problem, start, peaks, progress, cancellation);

        // A profile may come upon higher ground, above all along a narrow ridge.
        for (int restart = 0; optimum.Higher() is { } higher; restart++)
        {
            if (restart == MaxRestarts)
            {
                optimum.HasConverged = false;
                break;
            }

            optimum = new(problem, higher, peaks, _ => { }, cancellation);
        }

        return optimum;
    }

    /// <summary>A side on which the data reject nothing ends at the variable's bound.</summary>
    public Estimate EstimateOf(int index)
    {
        Variable variable = Problem.Variables[index];
        double End(ProfileSide side, double bound) =>
            side.Limit is { } limit && !(bound == 0 && variable.IsNegligible(limit)) ? variable.ValueAt(limit) : bound;
        (double lower, double upper) = (End(sides[2 * index], variable.Min), End(sides[2 * index + 1], variable.Max));
        return new(variable.Path.Name, Top.Values[index], lower, upper);
    }

    static double? FromLog(double? level) => level is { } known ? Math.Exp(known) - R0Offset : null;

    double[]? LogR0(double[] values, CancellationToken cancellation) => FitProblem.Attempt(() =>
        Reproduction.Find(Problem.ModelAt(values), null, cancellation)
            is >= 0 and < double.PositiveInfinity and double value
            ? new[] { Math.Log(value + R0Offset) }
            : null);

    Trial? Higher() =>
        Plausible.Where(trial => trial.LogLikelihood > Top.LogLikelihood + 0.005).MaxBy(trial => trial.LogLikelihood);

    // A search only creeps toward a bound at 0.
    Trial OntoBounds(Trial trial, CancellationToken cancellation)
    {
        foreach ((int index, _) in Problem.Variables.Index().Where(pair => pair.Item.Min == 0 || pair.Item.Max == 0))
        {
            trial = Problem.Try(trial.Values, index, 0, cancellation) is { } onBound
                && onBound.LogLikelihood > trial.LogLikelihood
                ? onBound
                : trial;
        }

        return trial;
    }
}
