namespace EpiGen;

/// <summary>The memory of a <see cref="Trajectory"/>, column by column. Ensembles reuse it from run to run.</summary>
internal sealed class TrajectoryBuffer
{
    double[] cells = [];
    double[]? padded;
    int stride;

    public ModelShape Shape { get; private set; } = null!;

    public int Generation { get; private set; }

    /// <summary>The times of the rows, which runs may share and nothing changes.</summary>
    public double[] Times { get; private set; } = [];

    /// <summary>The same, followed by a vector of infinities.</summary>
    public double[] PaddedTimes => padded ??= [.. Times, .. Enumerable.Repeat(double.PositiveInfinity, Lanes.Count)];

    public IReadOnlyList<string> Warnings { get; set; } = [];

    /// <summary>What is told of each column that is read, if they are not all written.</summary>
    public IColumnSource? Source { get; set; }

    /// <summary>A column as it stands, for those who write it.</summary>
    public Span<double> Column(int column) => cells.AsSpan(column * stride, Times.Length);

    /// <summary>A column for a reader, which is written first if need be.</summary>
    public ReadOnlySpan<double> Finished(int column)
    {
        Source?.Fill(column);
        return Column(column);
    }

    /// <summary>Writes neighbouring columns of one row.</summary>
    public void Write(int row, int firstColumn, ReadOnlySpan<double> values)
    {
        for (int index = 0; index < values.Length; index++)
        {
            cells[(firstColumn + index) * stride + row] = values[index];
        }
    }

    /// <summary>Writes eight rows of one column. Each column has room for rows past the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int row, int column, Lanes values) =>
        values.CopyTo(cells.AsSpan(column * stride + row, Lanes.Count));

    /// <summary>Reads the first columns of one row.</summary>
    public void Read(int row, Span<double> values)
    {
        for (int column = 0; column < values.Length; column++)
        {
            values[column] = Column(column)[row];
        }
    }

    /// <summary>Makes room for a run, whose every cell the caller writes. The times are kept, not copied.</summary>
    public void Reset(ModelShape shape, double[] rowTimes)
    {
        long count = (long)shape.ColumnCount * rowTimes.Length;
        if (count > Limits.OutputValues)
        {
            throw new ModelException($"{rowTimes.Length} rows of {shape.ColumnCount} columns "
                + $"are over the limit of {Limits.OutputValues} values. Ask for fewer times.");
        }

        stride = rowTimes.Length + Lanes.Count;
        if (cells.Length < shape.ColumnCount * stride)
        {
            cells = new double[shape.ColumnCount * stride];
        }

        (padded, Shape, Times, Warnings) = (rowTimes == Times ? padded : null, shape, rowTimes, []);
        Expire();
    }

    /// <summary>Makes every trajectory on this buffer stale.</summary>
    public void Expire() => (Generation, Source) = (Generation + 1, null);
}

/// <summary>The kinds of columns that a run can do without.</summary>
[Flags]
internal enum Extras
{
    None = 0,
    Outputs = 1,
    Flows = 2,
    All = Outputs | Flows,
}

/// <summary>Writes a column of a buffer that is about to be read, unless it has done so.</summary>
internal interface IColumnSource
{
    void Fill(int column);
}
