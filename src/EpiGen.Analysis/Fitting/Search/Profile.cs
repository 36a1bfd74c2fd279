namespace EpiGen.Fitting;

/// <summary>One side of a profile likelihood.</summary>
/// <param name="Limit">The quantity's level where the likelihood falls to the threshold; null if it never does.</param>
/// <param name="Inside">The trials on the way that the data do not reject.</param>
internal sealed record ProfileSide(double? Limit, List<Trial> Inside);

/// <summary>Moves one quantity away from its estimate, refitting all else, until the data reject it at 95%.</summary>
internal sealed class Profile
{
    /// <summary>The square root of the 95% point of χ² with one degree of freedom.</summary>
    public const double Threshold = 1.959963984540054;

    /// <summary>A trial this far out is safely inside an interval, whatever the error of refits.</summary>
    public const double WellInside = Threshold - 0.02;

    // Levels are logarithmic, so a side without a bound is followed to about 150 times the estimate and the guess.
    const double Farthest = 5;

    // It is followed further while the distance, once above the error of refits, grows by this factor a step.
    const double StillRising = 1.2, Noticeable = 0.05;

    // Far more refits than a side takes, unless its likelihood is noisy.
    const int MaxPoints = 60;

    // A limit is found to this many standard errors, for which refits need this precision in log-likelihood.
    const double LimitTolerance = 1e-3, RefitPrecision = 1e-4;

    // Shares of the pull at which a bracket is closed. One that ends where the model fails needs no exact limit.
    const double ClosedBracket = 1e-5, ClosedAtFailure = 0.02;

    // Levels: a smaller standard error is none, and a step is never shorter than the second.
    const double NoError = 1e-12, LeastStep = 1e-9;

    // Steps outward stay short enough for a refit to follow the ridge: the first, their growth, and the later ones.
    const double LongestFirstStep = 0.3, MostGrowth = 4, LongestStep = 1.5;

    // A step within a bracket goes this share of the way at least, and a trial this near a limit is as good as on it.
    const double LeastShare = 0.01;

    // A tether's slack is this part of a standard error, within bounds that keep the refit well conditioned.
    const double SlackParts = 5, LeastSlack = 1e-6, MostSlack = 0.02;

    readonly FitProblem problem;
    readonly Trial top;
    readonly Func<double[], double[]?> level;
    readonly int? coordinate;
    readonly double origin;

    // How the coordinates move with the level near the top, and the level's standard error there.
    readonly double[] ridge;
    readonly double error;

    // Where runs are costly, the slopes at the top of the means and of the level. Most refits can do with them.
    readonly CentralDifferences? meanSlopes, levelSlopes;

    Profile(FitProblem problem, Trial top, Quadratic local, Func<double[], double[]?> level, int? coordinate)
    {
        (this.problem, this.top, this.level, this.coordinate) = (problem, top, level, coordinate);
        origin = level(top.Values)![0];
        CentralDifferences? slopes = coordinate is null ? new(problem.Variables, top.Values, [origin], level) : null;
        (meanSlopes, levelSlopes) = problem.IsCostly ? (local.Slopes, slopes) : default;
        Vector<double> gradient =
            slopes?.Matrix.Row(0) ?? CreateVector.Dense(top.Values.Length, index => index == coordinate ? 1.0 : 0);
        Vector<double> direction = local.Covariance() * gradient;
        error = Math.Sqrt(Math.Max(gradient * direction, 0));
        ridge = [.. error > 0 ? direction / (error * error) : direction];
    }

    /// <summary>The profile of one variable. Its level is its coordinate.</summary>
    public static Profile Of(FitProblem problem, Trial top, Quadratic local, int index) =>
        new(problem, top, local, values => [problem.Variables[index].CoordinateOf(values[index])], index);

    /// <summary>The profile of a function of the variables, or null where it has no value at the top.</summary>
    public static Profile? Of(FitProblem problem, Trial top, Quadratic local, Func<double[], double[]?> level) =>
        level(top.Values) is null ? null : new(problem, top, local, level, null);

    /// <summary>How many standard errors a trial is from the top, by likelihood: nearly linear in a level.</summary>
    public static double Distance(Trial top, Trial? trial) =>
        trial is null ? double.PositiveInfinity : Math.Sqrt(2 * Math.Max(top.LogLikelihood - trial.LogLikelihood, 0));

    /// <summary>Follows the profile down (−1) or up (1).</summary>
    public ProfileSide Follow(int side, CancellationToken cancellation) => coordinate is null && error < NoError
        ? new(origin, [])
        : Follow(side, new(0, origin, 0, top), [], cancellation);

    /// <summary>Checks a limit, whose refits may have kept to one of several ridges, and goes on if wrong.</summary>
    /// <remarks>
    /// None of the <paramref name="plausible"/> trials, from other profiles, may lie beyond the limit; and a refit from
    /// a <paramref name="remote"/> one, far from the top, may do better. The side so far is returned if it stands.
    /// </remarks>
    public ProfileSide Widen(
        int side, ProfileSide found, Trial[] plausible, Trial[] remote, CancellationToken cancellation)
    {
        if (found.Limit is not { } limit)
        {
            return found;
        }

        double pull = side * (limit - origin);
        Stop? StopAt(Trial trial) =>
            level(trial.Values) is [double at] ? new(side * (at - origin), at, Distance(top, trial), trial) : null;
        bool Refutes(Stop? stop) =>
            stop?.Distance < WellInside && side * (stop.Level - origin) > (1 - LeastShare) * pull + LeastStep;
        Stop? beyond = plausible.Except(found.Inside).Select(StopAt).Where(Refutes).MaxBy(stop => stop!.Pull)
            ?? remote.Select(trial => StopAt(trial) is { } from ? Refit(pull, side, from, from, cancellation) : null)
                .FirstOrDefault(Refutes);
        ProfileSide? wider =
            beyond is null ? null : Follow(side, beyond, [.. found.Inside, beyond.Trial!], cancellation);
        return wider is null || side * (wider.Limit - limit) <= 0 ? found : wider;
    }

    ProfileSide Follow(int side, Stop inner, List<Trial> inside, CancellationToken cancellation)
    {
        (double reach, double end) = Reach(side);
        Stop? previous = null, outer = null;
        bool GoesOn() => inner.Pull < end && (inner.Pull < reach || outer is not null
            || inner.Distance > Math.Max(Noticeable, StillRising * (previous?.Distance ?? 0)));
        for (int count = 0; count < MaxPoints && GoesOn(); count++)
        {
            // A refit from afar may have missed the ridge, so the far end of a closed bracket is retried from nearby.
            bool isClosed =
                outer?.Pull - inner.Pull < (outer?.Trial is null ? ClosedAtFailure : ClosedBracket) * outer?.Pull;
            double pull = isClosed ? outer!.Pull
                : outer is null ? Math.Min(Outward(inner, previous), end)
                : Between(inner, outer, count);
            Stop stop = Refit(pull, side, inner, previous, cancellation);
            if (Math.Abs(stop.Distance - Threshold) < LimitTolerance)
            {
                return new(double.Lerp(inner.Level, stop.Level, Share(inner, stop)), [.. inside, stop.Trial!]);
            }

            if (stop.Distance < Threshold)
            {
                (previous, inner, outer) = (inner, stop, isClosed ? null : outer);
                inside.Add(stop.Trial!);
            }
            else
            {
                outer = stop;
                if (isClosed)
                {
                    break;
                }
            }
        }

        // A function may stop short of where it is pulled, when the variables behind it meet their bounds.
        bool isHeldBack = coordinate is null && outer is null && side * (inner.Level - origin) < inner.Pull - 1;
        return new(isHeldBack ? inner.Level : outer?.Trial is null ? null : outer.Level, inside);
    }

    // How far a flat profile is followed, and how far any can be.
    (double Reach, double End) Reach(int side)
    {
        double Past(double landmark) => Farthest + Math.Max(side * (landmark - origin), 0);
        if (coordinate is not { } index)
        {
            return (Past(0), double.PositiveInfinity);
        }

        SearchVariable variable = problem.Variables[index];
        double end = side * ((side < 0 ? variable.Low : variable.High) - origin);
        return double.IsFinite(side < 0 ? variable.Min : variable.Max)
            ? (end, end)
            : (Math.Max(Past(0), Past(variable.CoordinateOf(variable.Guess))), end);
    }

    // To where a straight profile would meet the threshold, by steps that grow with the way already gone.
    double Outward(Stop inner, Stop? previous)
    {
        if (previous is null)
        {
            return inner.Pull + Math.Clamp(Threshold * error, LeastStep, LongestFirstStep);
        }

        double last = inner.Pull - previous.Pull, rise = Math.Max(inner.Distance - previous.Distance, 0);
        double longest = Math.Min(MostGrowth * last, Math.Max(LongestStep, inner.Pull / 2));
        return inner.Pull + Math.Min(last * (Threshold - inner.Distance) / rise, longest);
    }

    // False position, with a halving before a cliff, and now and then so that neither end sticks.
    static double Between(Stop inner, Stop outer, int count) => double.Lerp(
        inner.Pull,
        outer.Pull,
        outer.Distance > 2 * Threshold || count % 4 == 3 ? 0.5 : Math.Max(Share(inner, outer), LeastShare));

    static double Share(Stop inner, Stop outer) => (Threshold - inner.Distance) / (outer.Distance - inner.Distance);

    Stop Refit(double pull, int side, Stop inner, Stop? previous, CancellationToken cancellation)
    {
        double target = origin + side * pull, step = pull - inner.Pull, farthest = 2 * Math.Max(1, Math.Abs(step));

        // A tethered optimum lies exactly on the profile, at whatever level it reaches.
        double slack = Math.Clamp(error / SlackParts, LeastSlack, MostSlack);
        LocalSearch On(FitProblem scaled) => new(scaled, cancellation)
        {
            Held = coordinate,
            Tether = coordinate is null ? new(level, target, slack, levelSlopes) : null,
            Known = meanSlopes,
            Precision = RefitPrecision,
        };

        Trial? RefitOn(FitProblem scaled)
        {
            double[] from = scaled.CoordinatesOf(inner.Trial!.Values);
            double[] slopes = previous is null ? Array.ConvertAll(ridge, slope => side * slope)
                : previous.Pull == inner.Pull ? new double[from.Length]
                : [.. from.Zip(scaled.CoordinatesOf(previous.Trial!.Values))
                    .Select(pair => (pair.First - pair.Second) / (inner.Pull - previous.Pull))];
            Trial? Start(double trust) => scaled.Try(
                scaled.ValuesAt(from.Select((at, index) =>
                    index == coordinate ? target : at + trust * Math.Clamp(slopes[index] * step, -farthest, farthest))),
                cancellation);

            // The climb starts and stays where the function has a value, so a gap is not taken for an open side.
            LocalSearch climb = On(scaled);
            Trial? onRidge = Start(1);
            bool isNear = problem.IsCostly && Distance(top, onRidge) < Threshold + 1;
            Trial? start = new[] { onRidge, coordinate is null ? inner.Trial : isNear ? null : Start(0) }
                .OfType<Trial>().MinBy(climb.Penalised);
            return start is null ? null : climb.From(start, rounds: 2, isNear: true);
        }

        // A function may turn on the ratio of values that are too near 0 for their linear scales to resolve.
        SearchVariable[] finer =
            [.. problem.Variables.Zip(inner.Trial!.Values, (variable, at) => variable.Resolving(at))];
        Trial? refit = coordinate is not null || finer.SequenceEqual(problem.Variables)
            ? RefitOn(problem)
            : new[] { problem, problem with { Variables = finer } }
                .Select(RefitOn).OfType<Trial>().MinBy(On(problem).Penalised);
        return refit is not null && level(refit.Values) is [double reached]
            ? new(pull, reached, Distance(top, refit), refit)
            : new(pull, target, double.PositiveInfinity, null);
    }

    /// <summary>A profile's point: how far the quantity was pulled, the level it took, and its distance.</summary>
    sealed record Stop(double Pull, double Level, double Distance, Trial? Trial);
}
