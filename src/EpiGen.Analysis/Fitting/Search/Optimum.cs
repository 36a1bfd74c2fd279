using EpiGen.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace EpiGen.Fitting;

/// <summary>The best trial of a fit, with the profile of each variable and of R0 around it.</summary>
internal sealed class Optimum
{
    const int DrawsPerUnknown = 12;
    const int MaxRestarts = 4;

    // R0 is profiled on the scale ln(R0 + offset), which is finite at 0.
    const double R0Offset = 1e-6;

    readonly ProfileSide[] sides;
    readonly double? r0;

    Optimum(FitProblem problem, Trial start, CancellationToken cancellation)
    {
        Problem = problem;
        Climb climb = new(problem, cancellation);
        Top = climb.From(start, rounds: 10, isNear: true);
        Top = climb.From(OntoBounds(Top, cancellation), rounds: 2, isNear: true);
        HasConverged = climb.HasConverged && !Enumerable.Range(0, problem.Variables.Length).Any(HasRunAway);
        var local = Quadratic.At(problem, Top, held: null, cancellation);
        (Information, Covariance) = (local.Information, local.Covariance());

        List<Profile> profiles = [.. problem.Variables.Select((_, index) => Profile.Of(problem, Top, Covariance, index))];
        if (Profile.Of(problem, Top, Covariance, point => LogR0(point, cancellation)) is { } ofR0)
        {
            profiles.Add(ofR0);
            r0 = Reproduction.R0(problem.ModelAt(Top.Coordinates));
        }

        sides = Work.InParallel(
            2 * profiles.Count,
            index => profiles[index / 2].Follow(index % 2 == 0 ? -1 : 1, cancellation),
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

    public static Optimum Find(FitProblem problem, int starts, CancellationToken cancellation)
    {
        Trial?[] peaks = Work.InParallel(
            starts,
            index => Start(problem, index, cancellation) is { } start
                ? new Climb(problem, cancellation) { Precision = 1e-4 }.From(start, rounds: 2, isNear: false)
                : null,
            cancellation);

        // Of peaks that the data cannot tell apart, the first is the one nearest to the user's own guess.
        double highest = peaks.Max(peak => peak?.LogLikelihood) ?? throw Unrunnable(problem);
        Optimum optimum = new(problem, peaks.First(peak => peak?.LogLikelihood >= highest - 1e-3)!, cancellation);

        // A profile may come upon higher ground, above all along a narrow ridge.
        for (int restart = 0; optimum.Higher() is { } higher; restart++)
        {
            if (restart == MaxRestarts)
            {
                optimum.HasConverged = false;
                break;
            }

            optimum = new(problem, higher, cancellation);
        }

        return optimum;
    }

    /// <summary>A side on which the data reject nothing ends at the variable's bound.</summary>
    public Estimate EstimateOf(int index)
    {
        Variable variable = Problem.Variables[index];
        double End(ProfileSide side, double bound) => side.Limit is { } limit ? variable.ValueAt(limit) : bound;
        return new(
            variable.Path.Name,
            variable.ValueAt(Top.Coordinates[index]),
            End(sides[2 * index], variable.Min),
            End(sides[2 * index + 1], variable.Max));
    }

    // The guess, or the best of a seeded batch of draws. Later batches range more widely.
    static Trial? Start(FitProblem problem, int index, CancellationToken cancellation)
    {
        if (index == 0 && problem.Try(problem.Guess, cancellation) is { } guess)
        {
            return guess;
        }

        Random random = new(index);
        double decades = 1 + index % 4;
        double duration =
            problem.Series.Max(series => series.Data.Times[^1]) - problem.Series.Min(series => series.Data.Times[0]);
        double[] Draw() => [.. problem.Variables.Select(variable => variable.Draw(random, decades, duration))];
        return Enumerable.Range(0, DrawsPerUnknown * problem.Variables.Length)
            .Select(_ => problem.Try(Draw(), cancellation))
            .MaxBy(trial => trial?.LogLikelihood);
    }

    static Exception Unrunnable(FitProblem problem)
    {
        string message =
            $"The model could not be held against the data at any of the values tried. {problem.GuessFailure?.Message}";
        return problem.GuessFailure is ModelException ? new ModelException(message) : new ComputationException(message);
    }

    static double? FromLog(double? level) => level is { } known ? Math.Exp(known) - R0Offset : null;

    double[]? LogR0(double[] coordinates, CancellationToken cancellation) => FitProblem.Attempt(() =>
        Reproduction.Find(Problem.ModelAt(coordinates), null, cancellation) is >= 0 and < double.PositiveInfinity and double value
            ? new[] { Math.Log(value + R0Offset) }
            : null);

    Trial? Higher() =>
        Plausible.Where(trial => trial.LogLikelihood > Top.LogLikelihood + 0.005).MaxBy(trial => trial.LogLikelihood);

    bool HasRunAway(int index)
    {
        Variable variable = Problem.Variables[index];
        double coordinate = Top.Coordinates[index], value = variable.ValueAt(coordinate);
        return (coordinate == variable.Low && value != variable.Min)
            || (coordinate == variable.High && value != variable.Max);
    }

    // On a logarithmic scale, a search only creeps toward a bound at 0.
    Trial OntoBounds(Trial trial, CancellationToken cancellation)
    {
        foreach ((int index, Variable variable) in Problem.Variables.Index().Where(pair => pair.Item.Min == 0))
        {
            double[] point = [.. trial.Coordinates];
            point[index] = variable.Low;
            trial = Problem.Try(point, cancellation) is { } onBound && onBound.LogLikelihood > trial.LogLikelihood
                ? onBound
                : trial;
        }

        return trial;
    }
}
