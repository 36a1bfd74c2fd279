namespace EpiGen.Stepping;

/// <summary>How much faster each held gap moves once each switch opens, and the inverse of that.</summary>
internal sealed class GainMatrix
{
    /// <summary>A pivot under this share of its row is rounding.</summary>
    const double LeastPivot = 1e-9;

    double[] gains = [], inverse = [];
    int count;

    /// <summary>The entries to fill, row by row, all 0.</summary>
    public Span<double> Reset(int size) => Buffers.Cleared(ref gains, (count = size) * size);

    public double Of(int gap, int by) => gains[gap * count + by];

    public double InverseOf(int row, int column) => inverse[row * count + column];

    /// <summary>The most by which opening any one switch changes the rate of a gap.</summary>
    public double Largest(int gap)
    {
        double largest = 0;
        foreach (double gain in gains.AsSpan(gap * count, count))
        {
            largest = Math.Max(largest, Math.Abs(gain));
        }

        return largest;
    }

    /// <summary>
    /// Gauss–Jordan elimination. Opening must lower a gap, so it returns the first pivot that is not negative, or −1.
    /// </summary>
    public int Invert()
    {
        Span<double> matrix = Buffers.Cleared(ref inverse, count * count);
        gains.AsSpan(0, matrix.Length).CopyTo(matrix);
        for (int pivot = 0; pivot < count; pivot++)
        {
            Span<double> row = matrix.Slice(pivot * count, count);
            double value = row[pivot];
            if (!(value < -LeastPivot * Largest(pivot)))
            {
                return pivot;
            }

            row[pivot] = 1;
            foreach (ref double entry in row)
            {
                entry /= value;
            }

            for (int other = 0; other < count; other++)
            {
                Span<double> target = matrix.Slice(other * count, count);
                if (other != pivot && target[pivot] is not 0 and double factor)
                {
                    for (int column = 0; column < count; column++)
                    {
                        target[column] = (column == pivot ? 0 : target[column]) - factor * row[column];
                    }
                }
            }
        }

        return -1;
    }
}
