namespace EpiGen.Cli.Data;

/// <summary>Settles the decimal mark of a column, which one cell such as 1.234 cannot.</summary>
internal static class NumberColumn
{
    /// <summary>A column's numbers, null where missing. Counts are likely whole, so 1.234 is more suspect.</summary>
    public static double?[] Read(DataTable table, int column, bool areCounts)
    {
        int[] written =
        [
            .. table.RowIndices.Where(row => table[row, column] is { Kind: CellKind.Number, IsStoredAsNumber: false }),
        ];
        char mark = table.Options.DecimalMark ?? ColumnMark(table, column, written)
            ?? UnprovenMark(table, column, written, areCounts);
        double?[] numbers = new double?[table.RowCount];
        foreach (int row in table.RowIndices.Where(row => !table.IsMissing(row, column)))
        {
            DataCell cell = table[row, column];
            numbers[row] = WrittenNumber.Parse(cell.Text, cell.IsStoredAsNumber ? '.' : mark) ?? throw table.Fail(
                row,
                $"{table.Quote(row, column)} is not a number" + (cell.Kind == CellKind.Number
                    ? $" with '{mark}' as the decimal mark. Write all numbers one way, or change --decimal."
                    : ". Correct it, or leave the cell blank if the value is unknown."));
        }

        return numbers;
    }

    /// <summary>The mark that every telling cell agrees on, if there is one.</summary>
    public static char? CommonMark(IEnumerable<DataCell> cells) => cells
        .Where(cell => cell is { Kind: CellKind.Number, IsStoredAsNumber: false })
        .Select(cell => WrittenNumber.ProvenMark(cell.Text)).OfType<char>().Distinct().Take(2).ToArray() is [char only]
            ? only
            : null;

    static char? ColumnMark(DataTable table, int column, int[] rows) =>
        rows.Select(row => WrittenNumber.ProvenMark(table.Text(row, column))).FirstOrDefault(mark => mark is not null);

    static char UnprovenMark(DataTable table, int column, int[] rows, bool areCounts)
    {
        bool HasMark(int row) => table.Text(row, column).AsSpan().ContainsAny('.', ',');
        int doubtful = rows.FirstOrDefault(HasMark, -1);
        if (doubtful < 0)
        {
            return '.';
        }

        string text = table.Text(doubtful, column);
        char seen = text.Contains('.', StringComparison.Ordinal) ? '.' : ',';

        // A bare 1200 shows that thousands are not grouped here; a bare 850 beside 1.200 hints that they are.
        double largestBare = table.RowIndices.Where(row => !HasMark(row))
            .Max(row => WrittenNumber.Parse(table.Text(row, column), '.')) ?? 0;
        bool looksGrouped = largestBare >= (areCounts ? 1 : 100) && largestBare < 1000;
        char? mark = table.CommonMark ?? (table.Separator, seen) switch
        {
            (',', ',') => '.',
            (not null, _) when largestBare >= 1000 => seen,
            (';' or null, _) => null,
            (_, ',') => looksGrouped && areCounts ? '.' : null,
            _ => looksGrouped ? null : '.',
        };
        (double? asPoint, double? asComma) = (WrittenNumber.Parse(text, '.'), WrittenNumber.Parse(text, ','));
        return mark ?? throw table.Fail(
            doubtful,
            Text.Of($"{table.Quote(doubtful, column)} could be {asPoint} or {asComma}. ")
            + "Add --decimal point for the first, or --decimal comma for the second.");
    }
}
