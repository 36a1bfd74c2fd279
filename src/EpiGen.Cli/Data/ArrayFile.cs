namespace EpiGen.Cli.Data;

/// <summary>Reads vectors and matrices. A file's labels are matched to the axes; with none, the order counts.</summary>
internal static class ArrayFile
{
    /// <summary>Reads one row or one column of numbers, with or without labels.</summary>
    /// <remarks>Without an axis they are taken as they come. The parameter's name picks among columns.</remarks>
    public static double[] ReadVector(string path, Axis? axis, ReadOptions options, string? name = null)
    {
        var table = DataTable.Read(path, options);
        bool isRow = table.RowCount == 1 && axis?.Count != 1;
        (double[] values, string[]? labels) = isRow ? Row(table) : Column(table, axis, name);
        if (axis is not null && labels is not null && AgeBands.Sum(labels, values, axis) is { } sums)
        {
            options.Warn($"The {labels.Length} age bands of {path} are summed into the model's {axis.Count}.");
            return sums;
        }

        return [.. AxisMatch.Positions(table, labels, values.Length, axis, "values")
            .Select(position => values[position])];
    }

    /// <summary>Reads a matrix as it lies in the file: a row there is the first index.</summary>
    public static double[,] ReadMatrix(string path, Axis? rows, Axis? columns, ReadOptions options)
    {
        var table = DataTable.Read(path, options);

        // Labels that are numbers look like data, and show only as a row or a column too many.
        bool hasSpareRow = table.RowCount == rows?.Count + 1 || (rows is null && table[0, 0].IsBlank);
        int top = table.Headers.Count == 0 && hasSpareRow ? 1 : 0;
        int[] body = [.. table.RowIndices.Skip(top)];
        int[] numeric = table.NumberColumns();
        bool hasSpareColumn = numeric.Length == columns?.Count + 1 || (top == 1 && table[0, 0].IsBlank);
        int? labelColumn = numeric is not [0, ..] || hasSpareColumn ? 0
            : numeric[^1] + 1 < table.ColumnCount ? numeric[^1] + 1
            : null;
        int[] across =
            [.. table.ColumnIndices.Where(column => column != labelColumn && column <= numeric.LastOrDefault())];
        string[]? rowLabels = labelColumn is { } labels ? [.. body.Select(row => table.Text(row, labels))] : null;
        string[]? columnLabels = top == 1 ? [.. across.Select(column => table.Text(0, column))]
            : table.Headers.Count > 0 ? [.. across.Select(table.Header)] : null;

        // Labels on one side of a square matrix stand for both.
        if (rows is not null && rows.Equals(columns) && body.Length == across.Length)
        {
            (rowLabels, columnLabels) = (rowLabels ?? columnLabels, columnLabels ?? rowLabels);
        }

        int[] rowOrder = AxisMatch.Positions(table, rowLabels, body.Length, rows, "rows");
        int[] columnOrder = AxisMatch.Positions(table, columnLabels, across.Length, columns, "columns");
        double[,] matrix = new double[rowOrder.Length, columnOrder.Length];
        for (int column = 0; column < columnOrder.Length; column++)
        {
            double[] values = Complete(table, across[columnOrder[column]], body);
            for (int row = 0; row < rowOrder.Length; row++)
            {
                matrix[row, column] = values[rowOrder[row]];
            }
        }

        return matrix;
    }

    static (double[], string[]?) Row(DataTable table)
    {
        int[] columns = [.. table.ColumnIndices.Skip(table.IsNumber(0, 0) || table.ColumnCount == 1 ? 0 : 1)];
        return ([.. columns.Select(column => Complete(table, column, [0])[0])],
            table.Headers.Count > 0 ? [.. columns.Select(table.Header)] : null);
    }

    static (double[], string[]?) Column(DataTable table, Axis? axis, string? name)
    {
        int[] rows = [.. table.RowIndices];
        string[] Labels(int column) => [.. rows.Select(row => table.Text(row, column))];
        if (table.ColumnCount == 1)
        {
            return (Complete(table, 0, rows), null);
        }

        // The labels are the column that matches the axis best, else one that is not all numbers, else the first.
        HashSet<string> keys = [.. axis?.Select(Label.Key) ?? []];
        int labelColumn = table.ColumnIndices.MaxBy(column => (
            Labels(column).Select(Label.Key).ToHashSet().SetEquals(keys),
            rows.Any(row => table[row, column].Kind == CellKind.Text)
                && table.NumberColumns().Any(other => other != column),
            Labels(column).Distinct().Count() == rows.Length));
        int valueColumn = ValueColumn.Choose(table, [.. table.NumberColumns().Except([labelColumn])], name);
        return (Complete(table, valueColumn, rows), Labels(labelColumn));
    }

    static double[] Complete(DataTable table, int column, int[] rows)
    {
        double?[] numbers = table.Numbers(column);
        return Array.ConvertAll(rows, row => numbers[row]
            ?? throw table.Fail(
                row, $"{table.Describe(column)} has no value. An array needs every element; write 0 for none."));
    }
}
