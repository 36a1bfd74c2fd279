namespace EpiGen.Fitting;

/// <summary>The log-likelihood near a trial, as a quadratic in the coordinates.</summary>
/// <param name="Score">Its gradient.</param>
/// <param name="Curvature">The Gauss–Newton estimate of its negative Hessian, for the search.</param>
/// <param name="Information">Fisher's information, for the uncertainty.</param>
/// <param name="Slopes">The derivatives of the means, from which these follow.</param>
internal sealed record Quadratic(
    Vector<double> Score, Matrix<double> Curvature, Matrix<double> Information, CentralDifferences Slopes)
{
    // A coordinate that the data leave free gets this information, and so a deviation of 10, not infinity.
    const double LeastInformation = 0.01;

    // This share more on the diagonal outweighs the rounding of the rest.
    const double Rounding = 1e-13;

    /// <summary>Differentiates by every coordinate but one that is held, unless the known slopes still hold.</summary>
    public static Quadratic At(
        FitProblem problem, Trial trial, int? held, CancellationToken cancellation, CentralDifferences? known = null)
    {
        static double[]? Flat(double[][]? means) => means is null ? null : [.. means.SelectMany(series => series)];
        double[] means = Flat(trial.Means)!, information = Each((noise, _, mean) => noise.Information(mean));

        // The score is the slopes times the residuals, so large residuals ask for better slopes.
        double Scatter() => Math.Sqrt(Math.Max(Each((noise, value, mean) => noise.Deviance(value, mean)).Average(), 1));
        CentralDifferences differences =
            known?.HoldAt(problem.Variables, trial.Values, means, information, Scatter()) == true
            ? known
            : new(problem.Variables, trial.Values, means, values => Flat(problem.MeansAt(values, cancellation)), held);
        Matrix<double> slopes = differences.Matrix;

        double[] Each(Func<SeriesNoise, double, double, double> term) =>
        [
            .. problem.Series.SelectMany((series, index) =>
                series.Values.Zip(trial.Means[index], (value, mean) => term(trial.Noises[index], value, mean))),
        ];
        Matrix<double> Weighted(double[] weights) =>
            slopes.TransposeThisAndMultiply(slopes.MapIndexed((row, _, slope) => weights[row] * slope));
        return new(
            slopes.TransposeThisAndMultiply(CreateVector.Dense(Each((noise, value, mean) => noise.Score(value, mean)))),
            Weighted(Each((noise, value, mean) => noise.Curvature(value, mean))),
            Weighted(information),
            differences);
    }

    public Matrix<double> Covariance() => Regularised(Information, LeastInformation).Inverse();

    /// <summary>Adds to the diagonal, and enough more that rounding leaves the matrix positive definite.</summary>
    public static Matrix<double> Regularised(Matrix<double> matrix, double ridge) =>
        matrix.MapIndexed((row, column, entry) => row == column ? entry * (1 + Rounding) + ridge : entry);
}
