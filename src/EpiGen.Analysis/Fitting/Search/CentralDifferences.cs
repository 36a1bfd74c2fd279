namespace EpiGen.Fitting;

/// <summary>The derivatives of a function of the variables by their coordinates, from central differences.</summary>
internal sealed class CentralDifferences
{
    // Over a step, a smooth function's second difference is a far smaller share of its first.
    const double LeastKink = 0.01;

    // The step is resized until its relative effect is well above the solver's error and well below any curvature.
    const double FirstStep = 1e-4, LeastEffect = 1e-6, MostEffect = 0.02, Longer = 50, Shorter = 0.05;
    const int MaxResizings = 2;

    // Slopes that miss a change by this share of it put a refit off by under a thousandth of a standard error.
    const double MostMiss = 0.01;

    readonly SearchVariable[] variables;
    readonly double[] point;
    readonly double[] centre;
    readonly Func<double[], double[]?> function;

    /// <summary>At a point, where the function is <paramref name="centre"/>. It gives null where it fails.</summary>
    /// <remarks>The derivatives by a held coordinate are left at 0.</remarks>
    public CentralDifferences(SearchVariable[] variables, double[] point, double[] centre,
        Func<double[], double[]?> function, int? held = null)
    {
        (this.variables, this.point, this.centre, this.function) = (variables, point, centre, function);
        double[] zeros = new double[centre.Length];
        double[]?[] columns =
            [.. variables.Select((variable, index) => index == held ? zeros : Along(variable, index))];
        Matrix = CreateMatrix.DenseOfColumnArrays(columns.Select(column => column ?? zeros));
        IsComplete = !columns.Contains(null);
    }

    /// <summary>A row for each value, and a column for each coordinate.</summary>
    public Matrix<double> Matrix { get; }

    /// <summary>False where the function failed on both sides of a coordinate, whose column is then 0.</summary>
    public bool IsComplete { get; }

    /// <summary>The coordinates whose slopes differ on the two sides, as a date's do at an observation.</summary>
    public List<int> Kinks { get; } = [];

    /// <summary>Whether the function is so straight from here to another point that the slopes hold there.</summary>
    /// <param name="scales">The variables, on the scales by which slopes are wanted.</param>
    /// <param name="values">The other point.</param>
    /// <param name="results">The function there.</param>
    /// <param name="weights">What the square of each result counts for.</param>
    /// <param name="stake">How many times the usual harm a wrong slope does.</param>
    public bool HoldAt(SearchVariable[] scales, double[] values, double[] results, double[] weights, double stake)
    {
        Vector<double> step = CreateVector.Dense(point.Length, index =>
            variables[index].CoordinateOf(values[index]) - variables[index].CoordinateOf(point[index]));
        Vector<double> change = CreateVector.Dense(centre.Length, row => results[row] - centre[row]);
        double Size(Vector<double> vector) => Math.Sqrt(vector.PointwisePower(2) * CreateVector.Dense(weights));
        return IsComplete && scales.SequenceEqual(variables)
            && stake * Size(change - Matrix * step) < MostMiss * Size(change);
    }

    double[]? Along(SearchVariable variable, int index)
    {
        double coordinate = variable.CoordinateOf(point[index]);
        (double Value, double[] Results) Beside(double step)
        {
            double[] moved = [.. point];
            moved[index] = variable.ValueAt(variable.Clamp(coordinate + step));
            return moved[index] != point[index] && function(moved) is { } results
                ? (moved[index], results)
                : (point[index], centre);
        }

        double step = FirstStep, floor = SeriesNoise.Faint * centre.Max(Math.Abs) + double.Epsilon;
        for (int attempt = 0; ; attempt++)
        {
            ((double low, double[] below), (double high, double[] above)) = (Beside(-step), Beside(step));
            if (low == high)
            {
                return null;
            }

            double effect =
                above.Zip(below, (first, second) => Math.Abs(first - second) / (Math.Abs(first) + floor)).Max();
            if (attempt == MaxResizings || effect is >= LeastEffect and <= MostEffect)
            {
                double bend = above.Select((value, row) => Math.Abs(value - 2 * centre[row] + below[row])).Sum();
                if (low < point[index] && point[index] < high
                    && bend > LeastKink * above.Zip(below, (first, second) => Math.Abs(first - second)).Sum())
                {
                    Kinks.Add(index);
                }

                double factor = variable.Slope(coordinate) / (high - low);
                return [.. above.Zip(below, (first, second) => (first - second) * factor)];
            }

            step *= effect < LeastEffect ? Longer : Shorter;
        }
    }
}
