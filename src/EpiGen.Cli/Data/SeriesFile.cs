namespace EpiGen.Cli.Data;

/// <summary>Reads a <see cref="Series"/> from a column of times or dates and a column of values.</summary>
internal static class SeriesFile
{
    /// <summary>Skips rows without a value. The parameter's name picks among several columns.</summary>
    /// <remarks><paramref name="isLinear"/> says what joins the points, unless the options do.</remarks>
    public static Series Read(string path, ReadOptions options, string? name = null, bool isLinear = false)
    {
        var table = DataTable.Read(path, options);
        int timeColumn = TimeColumn.Find(table, table.ColumnIndices) ?? (table.ColumnCount == 2
            ? 0
            : throw new ModelException(
                $"It is not clear which column of {path} is the time. Name it 'time' or 'date'."));
        int valueColumn = ValueColumn.Choose(table, [.. table.NumberColumns().Except([timeColumn])], name);
        double?[] numbers = table.Numbers(valueColumn);
        (int Row, double Time)[] points =
            TimeColumn.Read(table, timeColumn, [.. table.RowIndices.Where(row => numbers[row] is not null)]);
        double[] times = [.. points.Select(point => point.Time)];
        double[] values = [.. points.Select(point => numbers[point.Row]!.Value)];
        return options.IsLinear ?? isLinear ? Series.Linear(times, values) : Series.Steps(times, values);
    }
}
