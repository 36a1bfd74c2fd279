namespace EpiGen.Fitting;

/// <summary>
/// The envelope of the curves whose values the data do not reject. Each is a real run, so the band never goes
/// negative or above the population. The runs are those of the profiles, which follow curved ridges, and for each time
/// the one that moves its value furthest by a linear estimate.
/// </summary>
internal static class PredictionBand
{
    // Each direction costs several runs, and a smooth curve has few that differ.
    const int MaxDirections = 60;

    // A direction this correlated with a known one repeats it. A few runs along one bring it close to the threshold.
    const double SameDirection = 0.99;
    const int MaxAttempts = 8;

    // An edge is this close to the threshold, as a share. The likelihood may bend, so a step changes within factors.
    const double EdgeTolerance = 0.005, LeastFactor = 0.2, MostFactor = 1.3;

    public static Prediction[] Around(Optimum optimum, SeriesReading reading, CancellationToken cancellation)
    {
        FitProblem problem = optimum.Problem;
        double[] CurveAt(double[] at) => problem.Predictor.Read(problem.ModelAt(at), [reading], cancellation).Means[0];
        double[]? TryCurveAt(double[] at) => Attempt.OrNull(() => CurveAt(at));

        double[] top = optimum.Top.Values, centre = CurveAt(top);
        Matrix<double> slopes = new CentralDifferences(problem.Variables, top, centre, TryCurveAt).Matrix;
        IEnumerable<Trial> extremes = Directions(slopes, optimum.Covariance)
            .SelectMany(direction => new[] { direction, -direction })
            .Select(direction => Edge(optimum, direction, cancellation));
        IEnumerable<double[]?> others = extremes.Concat(optimum.Plausible).Select(trial => TryCurveAt(trial.Values));
        double[][] curves = [centre, .. others.OfType<double[]>()];
        return
        [
            .. reading.Ends.Select((time, row) =>
                new Prediction(time, centre[row], curves.Min(curve => curve[row]), curves.Max(curve => curve[row]))),
        ];
    }

    // Steps of one standard error, without those that nearly repeat another.
    static List<Vector<double>> Directions(Matrix<double> slopes, Matrix<double> covariance)
    {
        List<Vector<double>> directions = [];
        foreach (Vector<double> gradient in slopes.EnumerateRows())
        {
            Vector<double> direction = covariance * gradient;
            double error = Math.Sqrt(gradient * direction);
            if (error > 0 && directions.Count < MaxDirections
                && directions.TrueForAll(known => Math.Abs(gradient * known) < SameDirection * error))
            {
                directions.Add(direction / error);
            }
        }

        return directions;
    }

    // The farthest trial along a direction that is not rejected.
    static Trial Edge(Optimum optimum, Vector<double> direction, CancellationToken cancellation)
    {
        Trial edge = optimum.Top;
        Vector<double> top = CreateVector.DenseOfArray(optimum.Problem.CoordinatesOf(edge.Values));
        double length = Math.Min(Profile.Threshold, 2 / direction.InfinityNorm()), reached = 0;
        for (int attempt = 0; attempt < MaxAttempts && reached < (1 - EdgeTolerance) * Profile.Threshold; attempt++)
        {
            Trial? trial = optimum.Problem.Try(optimum.Problem.ValuesAt(top + length * direction), cancellation);
            double distance = Profile.Distance(optimum.Top, trial);
            if (distance <= (1 + EdgeTolerance) * Profile.Threshold && distance >= reached)
            {
                (edge, reached) = (trial!, distance);
            }

            length *= Math.Clamp(Profile.Threshold / distance, LeastFactor, MostFactor);
        }

        return edge;
    }
}
