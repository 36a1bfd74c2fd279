using MathNet.Numerics.LinearAlgebra;

namespace EpiGen.Fitting;

/// <summary>One side of a profile likelihood.</summary>
/// <param name="Limit">The quantity's level where the likelihood has fallen to the threshold; null if it never does.</param>
/// <param name="Inside">The trials on the way that the data do not reject.</param>
internal sealed record ProfileSide(double? Limit, List<Trial> Inside);

/// <summary>Moves one quantity away from its estimate, refitting all else, until the data reject it at 95%.</summary>
internal sealed class Profile
{
    /// <summary>The square root of the 95% point of χ² with one degree of freedom.</summary>
    public const double Threshold = 1.959963984540054;

    // Levels are logarithmic, so the quantity is followed until it is about 150 times its estimate or its guess.
    const double Farthest = 5;
    const int MaxPoints = 50;

    readonly FitProblem problem;
    readonly Trial top;
    readonly Func<double[], double[]?> level;
    readonly int? coordinate;

    // How the coordinates move with the level near the top, and the level's standard error there.
    readonly double[] ridge;
    readonly double error;

    Profile(FitProblem problem, Trial top, Matrix<double> covariance, Func<double[], double[]?> level, int? coordinate)
    {
        (this.problem, this.top, this.level, this.coordinate) = (problem, top, level, coordinate);
        Vector<double> gradient = coordinate is null
            ? new Slopes(problem.Variables, top.Coordinates, level(top.Coordinates)!, level).Matrix.Row(0)
            : CreateVector.Dense(covariance.RowCount, index => index == coordinate ? 1.0 : 0);
        Vector<double> direction = covariance * gradient;
        error = Math.Sqrt(Math.Max(gradient * direction, 0));
        ridge = [.. direction / (error * error)];
    }

    /// <summary>The profile of one variable. Its level is its coordinate.</summary>
    public static Profile Of(FitProblem problem, Trial top, Matrix<double> covariance, int index) =>
        new(problem, top, covariance, point => [point[index]], index);

    /// <summary>The profile of a function of the coordinates, or null where it has no value at the top.</summary>
    public static Profile? Of(FitProblem problem, Trial top, Matrix<double> covariance, Func<double[], double[]?> level) =>
        level(top.Coordinates) is null ? null : new(problem, top, covariance, level, null);

    /// <summary>
    /// How many standard errors a trial is from the top, by its likelihood. It is nearly linear in a level.
    /// </summary>
    public static double Distance(Trial top, Trial? trial) =>
        trial is null ? double.PositiveInfinity : Math.Sqrt(2 * Math.Max(top.LogLikelihood - trial.LogLikelihood, 0));

    /// <summary>Follows the profile down (−1) or up (1).</summary>
    public ProfileSide Follow(int side, CancellationToken cancellation)
    {
        double origin = level(top.Coordinates)![0], reach = Reach(origin, side);
        List<Trial> inside = [];
        if (!(error > 1e-12))
        {
            return new(origin, inside);
        }

        Stop inner = new(0, origin, 0, top);
        Stop? previous = null, outer = null;
        for (int count = 0; count < MaxPoints && inner.Pull < reach; count++)
        {
            // A refit from afar may have missed the ridge, so the far end of a closed bracket is tried again from nearby.
            bool isClosed = outer?.Pull - inner.Pull < (outer?.Trial is null ? 0.02 : 1e-3) * outer?.Pull;
            double pull = isClosed ? outer!.Pull
                : outer is null ? Math.Min(Outward(inner, previous), reach)
                : Between(inner, outer, count);
            Stop stop = Refit(pull, origin + side * pull, side, inner, previous, cancellation);
            if (Math.Abs(stop.Distance - Threshold) < 1e-3)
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
        bool isHeldBack = coordinate is null && outer is null && side * (inner.Level - origin) < reach - 1;
        return new(isHeldBack ? inner.Level : outer?.Trial is null ? null : outer.Level, inside);
    }

    double Reach(double origin, int side)
    {
        if (coordinate is not { } index)
        {
            return Farthest;
        }

        Variable variable = problem.Variables[index];
        double toEnd = side * ((side < 0 ? variable.Low : variable.High) - origin);
        return double.IsFinite(side < 0 ? variable.Min : variable.Max)
            ? toEnd
            : Math.Min(toEnd, Farthest + Math.Max(side * (problem.Guess[index] - origin), 0) + Math.Max(-side * origin, 0));
    }

    double Outward(Stop inner, Stop? previous)
    {
        if (previous is null)
        {
            return Math.Min(Threshold * error, 0.3);
        }

        double last = inner.Pull - previous.Pull, rise = Math.Max(inner.Distance - previous.Distance, 0);
        return inner.Pull + Math.Min(last * (Threshold - inner.Distance) / rise, Math.Min(3 * inner.Pull, 1.5));
    }

    // False position, with a halving now and then so that neither end sticks.
    static double Between(Stop inner, Stop outer, int count) => double.Lerp(
        inner.Pull, outer.Pull, outer.Trial is null || count % 4 == 3 ? 0.5 : Math.Max(Share(inner, outer), 0.01));

    static double Share(Stop inner, Stop outer) => (Threshold - inner.Distance) / (outer.Distance - inner.Distance);

    Stop Refit(double pull, double target, int side, Stop inner, Stop? previous, CancellationToken cancellation)
    {
        double[] from = inner.Trial!.Coordinates;
        double[] slopes = previous is null
            ? Array.ConvertAll(ridge, slope => side * slope)
            : [.. from.Zip(previous.Trial!.Coordinates, (now, before) => (now - before) / (inner.Pull - previous.Pull))];
        Trial? Start(double trust)
        {
            double[] point = problem.Clamp(
                from.Zip(slopes, (at, slope) => at + trust * Math.Clamp(slope * (pull - inner.Pull), -2, 2)));
            if (coordinate is { } index)
            {
                point[index] = problem.Variables[index].Clamp(target);
            }

            return problem.Try(point, cancellation);
        }

        // A tethered optimum lies exactly on the profile, at whatever level it reaches.
        Climb climb = new(problem, cancellation)
        {
            Held = coordinate,
            Tether = coordinate is null ? new(level, target, Math.Min(error / 5, 0.02)) : null,
            Precision = 1e-4,
        };
        Trial? start = Start(1);
        start = coordinate is null ? start ?? inner.Trial : new[] { start, Start(0) }.MinBy(trial => Distance(top, trial));
        Trial? refit = start is null ? null : climb.From(start, rounds: 2, isNear: true);
        return refit is not null && level(refit.Coordinates) is [double reached]
            ? new(pull, reached, Distance(top, refit), refit)
            : new(pull, target, double.PositiveInfinity, null);
    }

    /// <summary>
    /// A point of the profile: how far the quantity was pulled, the level that it took, and its distance.
    /// </summary>
    sealed record Stop(double Pull, double Level, double Distance, Trial? Trial);
}
