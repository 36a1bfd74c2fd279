using EpiGen.Contract;

namespace EpiGen;

/// <summary>The memory of a <see cref="Trajectory"/>, column by column. Ensembles reuse it from run to run.</summary>
internal sealed class TrajectoryBuffer
{
    double[] times = [];
    double[] cells = [];

    public ModelShape Shape { get; private set; } = null!;

    public int Generation { get; private set; }

    public ReadOnlySpan<double> Times => times;

    public Span<double> Column(int column) => cells.AsSpan(column * times.Length, times.Length);

    /// <summary>Writes neighbouring columns of one row.</summary>
    public void Write(int row, int firstColumn, ReadOnlySpan<double> values)
    {
        for (int index = 0; index < values.Length; index++)
        {
            cells[(firstColumn + index) * times.Length + row] = values[index];
        }
    }

    /// <summary>Makes room for a run, whose every cell the caller then writes. The times are kept, not copied.</summary>
    public void Reset(ModelShape shape, double[] rowTimes)
    {
        long count = (long)shape.ColumnCount * rowTimes.Length;
        if (count > Limits.OutputValues)
        {
            throw new ModelException(
                $"{rowTimes.Length} rows of {shape.ColumnCount} columns are over the limit of {Limits.OutputValues} values. Ask for fewer times.");
        }

        if (cells.Length < count)
        {
            cells = new double[count];
        }

        (Shape, times) = (shape, rowTimes);
        Expire();
    }

    /// <summary>Makes every trajectory on this buffer stale.</summary>
    public void Expire() => Generation++;
}
