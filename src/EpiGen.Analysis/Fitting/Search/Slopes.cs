using MathNet.Numerics.LinearAlgebra;

namespace EpiGen.Fitting;

/// <summary>Derivatives by the coordinates, from central differences.</summary>
internal static class Slopes
{
    /// <summary>The derivative of each value by one coordinate, or null where the function fails beside the point.</summary>
    /// <param name="variables">The variables.</param>
    /// <param name="point">Where to differentiate.</param>
    /// <param name="index">By which coordinate.</param>
    /// <param name="centre">The function at the point.</param>
    /// <param name="function">Gives null where it fails.</param>
    public static double[]? Along(Variable[] variables, double[] point, int index, double[] centre, Func<double[], double[]?> function)
    {
        Variable variable = variables[index];
        (double Value, double[] Results) Beside(double step)
        {
            double[] moved = [.. point];
            moved[index] = variable.Clamp(point[index] + step);
            return moved[index] != point[index] && function(moved) is { } results
                ? (variable.ValueAt(moved[index]), results)
                : (variable.ValueAt(point[index]), centre);
        }

        // The step is resized until its effect is well above the solver's error and well below any curvature.
        double step = 1e-4, floor = 1e-6 * centre.Max(Math.Abs) + double.Epsilon;
        for (int attempt = 0; ; attempt++)
        {
            ((double low, double[] below), (double high, double[] above)) = (Beside(-step), Beside(step));
            if (low == high)
            {
                return null;
            }

            double effect = above.Zip(below, (first, second) => Math.Abs(first - second) / (Math.Abs(first) + floor)).Max();
            if (attempt == 2 || effect is >= 1e-6 and <= 0.02)
            {
                double factor = variable.Slope(point[index]) / (high - low);
                return [.. above.Zip(below, (first, second) => (first - second) * factor)];
            }

            step *= effect < 1e-6 ? 50 : 0.05;
        }
    }
}

/// <summary>The log-likelihood near a trial, as a quadratic in the coordinates.</summary>
/// <param name="Score">Its gradient.</param>
/// <param name="Curvature">The Gauss–Newton estimate of its negative Hessian, for the search.</param>
/// <param name="Information">Fisher's information, for the uncertainty.</param>
/// <param name="IsComplete">False where the model failed on both sides of a coordinate.</param>
internal sealed record Quadratic(Vector<double> Score, Matrix<double> Curvature, Matrix<double> Information, bool IsComplete)
{
    /// <summary>Differentiates by every coordinate but one that is held.</summary>
    public static Quadratic At(FitProblem problem, Trial trial, int? held, CancellationToken cancellation)
    {
        static double[]? Flat(double[][]? means) => means is null ? null : [.. means.SelectMany(series => series)];
        double[] means = Flat(trial.Means)!;
        double[]?[] columns =
        [
            .. problem.Variables.Select((_, index) => index == held
                ? new double[means.Length]
                : Slopes.Along(problem.Variables, trial.Coordinates, index, means, point => Flat(problem.MeansAt(point, cancellation)))),
        ];
        Matrix<double> slopes = CreateMatrix.DenseOfColumnArrays(columns.Select(column => column ?? new double[means.Length]));

        double[] Each(Func<Scatter, double, double, double> term) =>
        [
            .. problem.Series.SelectMany((series, index) =>
                series.Values.Zip(trial.Means[index], (value, mean) => term(trial.Scatters[index], value, mean))),
        ];
        Matrix<double> Weighted(double[] weights) => slopes.TransposeThisAndMultiply(slopes.MapIndexed((row, _, slope) => weights[row] * slope));
        return new(
            slopes.TransposeThisAndMultiply(CreateVector.Dense(Each((scatter, value, mean) => scatter.Score(value, mean)))),
            Weighted(Each((scatter, value, mean) => scatter.Curvature(value, mean))),
            Weighted(Each((scatter, _, mean) => 1 / scatter.Variance(mean))),
            IsComplete: !columns.Contains(null));
    }

    /// <summary>The inverse of the information. A coordinate that the data leave free gets a deviation of 10, not infinity.</summary>
    public Matrix<double> Covariance() => Regularised(Information, 0.01).Inverse();

    /// <summary>Adds to the diagonal, and enough more that rounding leaves the matrix positive definite.</summary>
    public static Matrix<double> Regularised(Matrix<double> matrix, double ridge) =>
        matrix.MapIndexed((row, column, entry) => row == column ? entry * (1 + 1e-13) + ridge : entry);
}
