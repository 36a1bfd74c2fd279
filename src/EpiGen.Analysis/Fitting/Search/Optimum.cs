namespace EpiGen.Fitting;

/// <summary>The best trial of a fit, with the profile of each variable and of R0 around it.</summary>
internal sealed class Optimum
{
    // Limits for a ridge that rises for ever: fresh starts from higher ground, and rounds of the two last climbs.
    const int MaxRestarts = 4, RefiningRounds = 8, FinalRounds = 4;

    // How often the profiles are checked against each other, and from how many trials of a kind each limit is refitted.
    const int MaxChecks = 3, MaxRemote = 3;

    // Peaks that differ by less log-likelihood are equally high.
    const double Tie = 1e-3;

    // Searches that end this much apart in log-likelihood have found different peaks.
    const double Apart = 0.02;

    // R0 is profiled on the scale ln(R0 + offset), which is finite at 0.
    const double R0Offset = 1e-6;

    // The share of the work on the intervals that is done before they are checked against each other.
    const double FollowingShare = 0.9;

    // A step in coordinates that leaves a bound, and is too short for the data to notice even far along a ridge.
    const double StepOffBound = 1e-10;

    // A trial must beat the top by this much log-likelihood, well above the error of refits, to restart the fit.
    const double Improvement = 0.005;

    // In log-likelihood. The second leaves an estimate within a seventieth of its standard error.
    const double Precision = 1e-9, CostlyPrecision = 1e-4;

    readonly Memo<double?> r0s = new();
    readonly Trial[] peaks;
    readonly double? r0;
    ProfileSide[] sides;

    Optimum(FitProblem problem, Trial start, Trial[] peaks, Action<double> progress, CancellationToken cancellation)
    {
        this.peaks = peaks;
        problem = problem.Allowing(start.Log.Steps);
        double precision = problem.IsCostly ? CostlyPrecision : Precision;
        Top = new LocalSearch(SearchScales.At(problem, start, cancellation), cancellation) { Precision = precision }
            .From(start, RefiningRounds, isNear: true);
        Problem = problem = SearchScales.At(problem, Top, cancellation);
        LocalSearch climb = new(problem, cancellation) { Precision = precision };
        Top = climb.From(OntoBounds(Top, cancellation), FinalRounds, isNear: true);
        problem.RequireCounts(Top);
        HasConverged = climb.HasConverged;
        var local = Quadratic.At(problem, Top, held: null, cancellation);
        (Information, Covariance) = (local.Information, local.Covariance());

        List<Profile> profiles =
            [.. problem.Variables.Select((_, index) => Profile.Of(problem, Top, local, index))];
        Profile? ofR0 = Profile.Of(problem, Top, local, LevelOfR0(cancellation));
        if (ofR0 is not null)
        {
            profiles.Add(ofR0);
            r0 = R0At(Top.Values, cancellation);
        }

        sides = EachSide(
            (profile, side, _) => profile.Follow(side, cancellation), share => progress(FollowingShare * share));

        HashSet<Trial> checkedFrom = [];
        for (int check = 0; check < MaxChecks && Higher() is null; check++)
        {
            // The far end of an open side is where the other unknowns are most likely to be free as well.
            Trial[] fresh = [.. Plausible.Where(checkedFrom.Add)];
            IEnumerable<Trial> farEnds =
                sides.Where(side => side.Limit is null).SelectMany(side => side.Inside.TakeLast(1)).Intersect(fresh);
            Trial[] remote = [.. farEnds.Take(MaxRemote), .. check == 0 ? LowerPeaks.Take(MaxRemote) : []];

            // On a bound R0 may be 0/0, or be blind to an unknown that it follows just inside.
            Trial[] OffBounds(Trial[] trials) =>
                r0 is null ? trials : [.. trials, .. trials.SelectMany(trial => JustInside(trial, cancellation))];
            (Trial[] freshForR0, Trial[] remoteForR0) = (OffBounds(fresh), OffBounds(remote));
            sides = EachSide((profile, side, index) => profile == ofR0
                ? profile.Widen(side, sides[index], freshForR0, remoteForR0, cancellation)
                : profile.Widen(side, sides[index], fresh, remote, cancellation));
        }

        Rival = PlausiblePeaks.FirstOrDefault(peak => IsSeparate(peak, cancellation));

        ProfileSide[] EachSide(Func<Profile, int, int, ProfileSide> work, Action<double>? report = null) =>
            ParallelWork.Run(
                2 * profiles.Count,
                index => work(profiles[index / 2], index % 2 == 0 ? -1 : 1, index),
                report,
                cancellation);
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
    public Trial? Rival { get; }

    IEnumerable<Trial> PlausiblePeaks => peaks.Where(peak => Profile.Distance(Top, peak) < Profile.WellInside)
        .OrderByDescending(peak => peak.LogLikelihood);

    // Those that the data do not reject, one of each height.
    IEnumerable<Trial> LowerPeaks => PlausiblePeaks
        .DistinctBy(peak => Math.Floor((Top.LogLikelihood - peak.LogLikelihood) / Apart))
        .Where(peak => Top.LogLikelihood - peak.LogLikelihood >= Apart);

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
        SearchVariable variable = Problem.Variables[index];
        double End(ProfileSide side, double bound) =>
            side.Limit is { } limit && !(bound == 0 && variable.IsNegligible(limit)) ? variable.ValueAt(limit) : bound;
        (double lower, double upper) = (End(sides[2 * index], variable.Min), End(sides[2 * index + 1], variable.Max));
        return new(variable.Path.Name, Top.Values[index], lower, upper);
    }

    static double? FromLog(double? level) => level is { } known ? Math.Exp(known) - R0Offset : null;

    // An unknown that takes R0 away as soon as it leaves its bound, as an importation does, stays there for R0 alone.
    Func<double[], double[]?> LevelOfR0(CancellationToken cancellation)
    {
        bool[] stays = [.. Problem.Variables.Select((variable, index) => variable.IsBound(Top.Values[index])
            && LogR0([.. Top.Values[..index], variable.Inward(Top.Values[index], 1), .. Top.Values[(index + 1)..]],
                cancellation) is null)];
        return values =>
            LogR0([.. values.Select((value, index) => stays[index] ? Top.Values[index] : value)], cancellation);
    }

    // The trial with each value that is on a bound moved off it, and with all of them.
    IEnumerable<Trial> JustInside(Trial trial, CancellationToken cancellation)
    {
        double[] inside =
            [.. Problem.Variables.Zip(trial.Values, (variable, value) => variable.Inward(value, StepOffBound))];
        int[] moved = [.. Enumerable.Range(0, inside.Length).Where(index => inside[index] != trial.Values[index])];
        return moved.Select(index => Problem.Try(trial.Values, index, inside[index], cancellation))
            .Append(moved.Length > 1 ? Problem.Try(inside, cancellation) : null)
            .OfType<Trial>();
    }

    // A peak outside the intervals is no news if it only repeats the top, as a phase does a year later. Then the same
    // shift once more, either way, leads to a third copy. A mirror image has none.
    bool IsSeparate(Trial peak, CancellationToken cancellation)
    {
        int[] outside =
            [.. Enumerable.Range(0, peak.Values.Length).Where(index => !EstimateOf(index).Covers(peak.Values[index]))];
        if (outside is not [int only] || Top.LogLikelihood - peak.LogLikelihood >= Tie)
        {
            return outside.Length > 0;
        }

        (SearchVariable variable, double shift) = (Problem.Variables[only], peak.Values[only] - Top.Values[only]);
        return !new[] { Top.Values[only] - shift, peak.Values[only] + shift }.Any(third =>
            third >= variable.Min && third <= variable.Max
            && Profile.Distance(Top, Problem.Try(peak.Values, only, third, cancellation)) < Profile.WellInside);
    }

    double[]? LogR0(double[] values, CancellationToken cancellation) =>
        R0At(values, cancellation) is >= 0 and < double.PositiveInfinity and double value
            ? [Math.Log(value + R0Offset)]
            : null;

    double? R0At(double[] values, CancellationToken cancellation) =>
        r0s.Get(values, _ => Attempt.OrNull(() => Reproduction.Find(Problem.ModelAt(values), null, cancellation)));

    Trial? Higher() => Plausible.Where(trial => trial.LogLikelihood > Top.LogLikelihood + Improvement)
        .MaxBy(trial => trial.LogLikelihood);

    // A search only creeps toward a bound at 0. A logarithmic scale says that the data reject 0.
    Trial OntoBounds(Trial trial, CancellationToken cancellation)
    {
        foreach ((int index, _) in Problem.Variables.Index().Where(pair =>
            (pair.Item.Min == 0 || pair.Item.Max == 0) && !(Problem.IsCostly && pair.Item.IsLogarithmic)))
        {
            trial = Problem.Try(trial.Values, index, 0, cancellation) is { } onBound
                && onBound.LogLikelihood > trial.LogLikelihood
                ? onBound
                : trial;
        }

        return trial;
    }
}
