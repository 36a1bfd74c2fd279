namespace EpiGen.Steady;

/// <summary>Reads extremes from evenly spaced rows of a run.</summary>
internal static class RunRows
{
    /// <summary>The rows at which the values have fallen from a peak by more than the noise.</summary>
    public static IEnumerable<int> PeakEnds(IEnumerable<double> values, double noise)
    {
        (double extreme, int direction) = (double.NegativeInfinity, 1);
        foreach ((int row, double value) in values.Index())
        {
            double advance = direction * (value - extreme);
            extreme = advance > 0 || advance < -noise ? value : extreme;
            if (advance < -noise && (direction = -direction) < 0)
            {
                yield return row;
            }
        }
    }

    /// <summary>The vertex of the parabola through an extreme row and its neighbours, in rows from it.</summary>
    public static (double Offset, double Value) RefinePeak(double[] values, int row)
    {
        if (row == 0 || row == values.Length - 1)
        {
            return (0, values[row]);
        }

        double slope = (values[row + 1] - values[row - 1]) / 2;
        double bend = values[row + 1] - 2 * values[row] + values[row - 1];
        return bend == 0 ? (0, values[row]) : (-slope / bend, values[row] - slope * slope / (2 * bend));
    }
}
