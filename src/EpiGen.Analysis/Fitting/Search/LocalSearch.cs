using MathNet.Numerics.Optimization;

namespace EpiGen.Fitting;

/// <summary>A penalty that holds a function of the variables near a target, as one more observation would.</summary>
/// <param name="Function">Gives one value, or null where it fails.</param>
/// <param name="Target">The value to stay near.</param>
/// <param name="Slack">The distance that costs half a unit of log-likelihood.</param>
/// <param name="Known">The function's slopes at some point, to use where they still hold.</param>
internal sealed record Tether(
    Func<double[], double[]?> Function, double Target, double Slack, CentralDifferences? Known);

/// <summary>
/// A local search for the greatest likelihood, by Levenberg–Marquardt. The minimiser sees −2 log-likelihood as a sum
/// of squares. It knows nothing of bounds: points are clamped to them, and a coordinate pressed against one is held.
/// </summary>
internal sealed class LocalSearch(FitProblem problem, CancellationToken cancellation) : IObjectiveModel
{
    // In coordinates: a longer step leaps to absurd values, and a shorter one than the second moves nothing.
    const double LongestStep = 2, LeastStep = 1e-12;

    // Ridges on the curvature: one that only keeps it regular, and one that holds a step to about unit length.
    const double LeastRidge = 1e-9, UnitStepRidge = 1e-3;

    // The damping goes stale, so the minimiser is started afresh after so many steps.
    const int IterationsPerRound = 40;

    // A whole round that gains less log-likelihood than this is creeping along a flat ridge.
    const double Stalled = 1e-3;

    // Near the top, steps are all but Newton's. From afar they start damped.
    const double NearDamping = 1e-10, FarDamping = 1e-3;

    Trial best = null!;
    double bestValue;
    Quadratic? local;
    double remainingGain;
    List<int> creases = [];

    /// <summary>A coordinate that stays as it is.</summary>
    public int? Held { get; init; }

    public Tether? Tether { get; init; }

    /// <summary>The slopes of the means at some point, to use where they still hold.</summary>
    public CentralDifferences? Known { get; init; }

    /// <summary>The gain in log-likelihood that is not worth another step.</summary>
    public required double Precision { get; init; }

    /// <summary>Whether the search stopped because it could gain no more.</summary>
    public bool HasConverged { get; private set; }

    public double Value { get; private set; }

    // The minimiser asks for derivatives only at the best point so far. A zero gradient tells it to stop.
    public Vector<double> Point => CreateVector.DenseOfArray(problem.CoordinatesOf(best.Values));

    public Vector<double> Gradient => Local.Score * (remainingGain < Precision ? 0 : -1);

    public Matrix<double> Hessian => Quadratic.Regularised(Local.Curvature, LeastRidge);

    Vector<double> IObjectiveModelEvaluation.ObservedY => throw new NotSupportedException();

    Vector<double> IObjectiveModelEvaluation.ModelValues => throw new NotSupportedException();

    Matrix<double> IObjectiveModelEvaluation.Weights => throw new NotSupportedException();

    int IObjectiveModelEvaluation.FunctionEvaluations { get; set; }

    int IObjectiveModelEvaluation.JacobianEvaluations { get; set; }

    int IObjectiveModelEvaluation.DegreeOfFreedom => 0;

    bool IObjectiveModelEvaluation.IsGradientSupported => true;

    bool IObjectiveModelEvaluation.IsHessianSupported => true;

    Quadratic Local => local ??= Expand();

    /// <summary>Climbs in rounds, each with fresh damping, until one gains nothing.</summary>
    /// <param name="start">Where to begin.</param>
    /// <param name="rounds">The most rounds to take.</param>
    /// <param name="isNear">Whether the start is near the top, so that the first steps can be bold.</param>
    public Trial From(Trial start, int rounds, bool isNear)
    {
        (best, bestValue, local, HasConverged) = (start, Penalised(start), null, false);
        for (int round = 0; round < rounds && !HasConverged && double.IsFinite(bestValue); round++)
        {
            double before = bestValue, damping = isNear || round > 0 ? NearDamping : FarDamping;
            Minimise(damping);

            // Steps across a crease all fail, so the rest of the way is along it.
            if (Local.Slopes.Kinks.Count > 0 && remainingGain > Precision)
            {
                (creases, local) = (Local.Slopes.Kinks, null);
                Minimise(damping);
                creases = [];
            }

            HasConverged = remainingGain < Precision || before - bestValue < 2 * Stalled;
        }

        HasConverged = HasConverged && Local.Slopes.IsComplete;
        return best;
    }

    /// <summary>What the climb makes least.</summary>
    public double Penalised(Trial trial) => -2 * trial.LogLikelihood + (Tether is null ? 0
        : Tether.Function(trial.Values) is [double value] ? Math.Pow((value - Tether.Target) / Tether.Slack, 2)
        : double.PositiveInfinity);

    public void EvaluateAt(Vector<double> parameters)
    {
        // What does not move keeps its exact value.
        double[] from = problem.CoordinatesOf(best.Values), values = problem.ValuesAt(parameters);
        values = [.. values.Select((value, index) => parameters[index] == from[index] ? best.Values[index] : value)];
        double step = problem.CoordinatesOf(values).Zip(from, (to, at) => Math.Abs(to - at)).Max();
        Value = step == 0 ? bestValue : double.PositiveInfinity;
        if (parameters.Any(double.IsNaN))
        {
            Value = double.NaN;
        }
        else if (step is > 0 and <= LongestStep && problem.Try(values, cancellation) is { } trial
            && (Value = Penalised(trial)) < bestValue)
        {
            (best, bestValue, local) = (trial, Value, null);
        }
    }

    void IObjectiveModel.SetParameters(Vector<double> initialGuess, List<bool> isFixed)
    {
    }

    IObjectiveModel IObjectiveModelEvaluation.CreateNew() => throw new NotSupportedException();

    IObjectiveModel IObjectiveModel.Fork() => throw new NotSupportedException();

    IObjectiveFunction IObjectiveModel.ToObjectiveFunction() => throw new NotSupportedException();

    void Minimise(double damping) =>
        new LevenbergMarquardtMinimizer(damping, 0, LeastStep, double.NegativeInfinity, IterationsPerRound)
            .FindMinimum(this, Point);

    Quadratic Expand()
    {
        Quadratic free = Quadratic.At(problem, best, Held, cancellation, Known);
        (Vector<double> score, Matrix<double> curvature) = (free.Score, free.Curvature);
        if (Tether?.Function(best.Values) is [double value] centre)
        {
            CentralDifferences slopes = Tether.Known?.HoldAt(problem.Variables, best.Values, centre, [1], 1) == true
                ? Tether.Known
                : new(problem.Variables, best.Values, centre, Tether.Function);
            Vector<double> pull = slopes.Matrix.Row(0) / Tether.Slack;
            score += (Tether.Target - value) / Tether.Slack * pull;
            curvature += pull.OuterProduct(pull);
        }

        double[] ends = problem.ValuesAt(score.Select(slope => Math.CopySign(double.PositiveInfinity, slope)));
        bool IsPressed(int index) => index == Held || best.Values[index] == ends[index] || creases.Contains(index);
        foreach (int index in Enumerable.Range(0, score.Count).Where(IsPressed))
        {
            score[index] = 0;
            curvature.ClearRow(index);
            curvature.ClearColumn(index);
        }

        // What a Newton step would gain.
        remainingGain = score * Quadratic.Regularised(curvature, UnitStepRidge).Solve(score) / 2;
        return free with { Score = score, Curvature = curvature };
    }
}
