namespace EpiGen.Cli.Data;

/// <summary>Finds a grid's table: its header, and its rows without titles, units, totals and notes around.</summary>
internal sealed partial class TableFinder
{
    // A header is sought among so many rows, and the columns are judged by so many from the lower half.
    const int LongestPreamble = 60, SampleRows = 200;

    readonly Grid grid;
    readonly List<GridRow> rows;
    readonly int width;

    // The columns that hold numbers or dates. A header is the row that has words in them.
    readonly int[] valueColumns;

    public TableFinder(Grid grid)
    {
        this.grid = grid;
        rows = WithoutMargin(grid.Rows);
        int lastWithValues = rows.FindLastIndex(row => row.HasValues);
        GridRow[] sample = lastWithValues < 0
            ? [.. rows]
            : [.. rows.Take(lastWithValues + 1).Skip((lastWithValues + 1) / 2).Take(SampleRows)];
        width = sample.Max(row => row.Width);
        valueColumns =
        [
            .. Enumerable.Range(0, width).Where(column => sample.Count(row => row[column].IsValue) is > 0 and int values
                && values >= sample.Count(row => row[column].Kind == CellKind.Text)),
        ];
    }

    public (GridRow? Header, List<GridRow> Body) Find()
    {
        int at = HeaderIndex();
        List<GridRow> body = at >= 0
            ? [.. rows.Skip(at + 1).SkipWhile(IsUnits)]
            : [.. rows.SkipWhile(row => IsNote(row) || (!row.HasValues && row.Filled < width))];
        while (body.Count > 0 && ((IsNote(body[^1]) && valueColumns.Length > 0) || IsTotal(body[^1])))
        {
            body.RemoveAt(body.Count - 1);
        }

        GridRow? header = at >= 0 ? rows[at]
            : grid.LastComment is { HasValues: false } comment && comment.Filled == width ? comment : null;

        // R leaves out the header of its row names.
        return header is { } names && names.Cells.Length == width - 1 && grid.Separator is ' ' or '\t'
            ? (names with { Cells = [DataCell.Blank, .. names.Cells] }, body)
            : (header, body);
    }

    // A table on a sheet need not start in the first column.
    static List<GridRow> WithoutMargin(List<GridRow> rows)
    {
        int margin = rows.Where(row => row.HasValues || row.Filled > 1)
            .Min(row => (int?)Array.FindIndex(row.Cells, cell => !cell.IsBlank)) ?? 0;
        return margin == 0
            ? rows
            : [.. rows.Where(row => row.Width > margin).Select(row => row with { Cells = row.Cells[margin..] })];
    }

    int HeaderIndex()
    {
        (int Index, (int Words, int Filled) Score) best = (-1, (0, 0));
        for (int index = 0; index < Math.Min(rows.Count, LongestPreamble); index++)
        {
            GridRow row = rows[index];
            bool followsDirectly = index > 0 && rows[index - 1].Line == row.Line - 1;
            bool isAmongData = followsDirectly && rows[index - 1].HasValues && (row.HasValues || width == 1);
            if (!SpansTable(row) || isAmongData || (best.Index >= 0 && IsUnits(row)))
            {
                continue;
            }

            if (valueColumns.Length == 0)
            {
                return index;
            }

            // Of two equal rows with no data between them, the upper is a title or names groups of columns.
            int shift = row.Cells.Length == width - 1 && grid.Separator is ' ' or '\t' ? 1 : 0;
            int words = valueColumns.Count(column => column >= shift && row[column - shift].Kind == CellKind.Text);
            (int Words, int Filled) score = (words, Math.Min(row.Filled, width));
            bool followsData = best.Index >= 0 && rows[(best.Index + 1)..index].Exists(IsClean);
            if (score.Words > 0 && !followsData && score.CompareTo(best.Score) >= 0
                && !IsData(row, isBelowHeader: best.Index >= 0))
            {
                best = (index, score);
            }
        }

        return best.Index;
    }

    bool SpansTable(GridRow row) => 2 * row.Filled > width || (row.Filled == width - 1 && row[0].IsBlank);

    bool IsClean(GridRow row) =>
        row.HasValues && Array.TrueForAll(valueColumns, column => row[column].Kind != CellKind.Text);

    // A first row with a cell such as "about 3" is data to be refused, not a header to be passed over.
    bool IsData(GridRow row, bool isBelowHeader)
    {
        bool isSpoilt =
            valueColumns.Any(column => row[column].Kind == CellKind.Text && Spoilt().IsMatch(row[column].Text));
        return isBelowHeader ? row.HasValues || isSpoilt : row.HasValues && isSpoilt;
    }

    // A line of words on its own, such as a title or a source. Under one column, only a line with a colon is one.
    bool IsNote(GridRow row) => !row.HasValues && row[0].Kind == CellKind.Text
        && (width > 1 ? row.Filled == 1 || grid.Separator == ' ' : row[0].Text.Contains(':', StringComparison.Ordinal));

    static bool IsUnits(GridRow row) => !row.HasValues && row.Cells.Length > 1
        && Array.TrueForAll(row.Cells, cell => cell.Kind == CellKind.Missing || Unit().IsMatch(cell.Text));

    static bool IsTotal(GridRow row) => Array.Exists(row.Cells, cell => Total().IsMatch(cell.Text));

    [GeneratedRegex(
        @"^([\[(].*[\])]|[-:=%#]+|n|d|s|h|kg|m|(per|1/).*|[dmy]{2,4}[-/.][dmy/.-]+"
        + "|(day|week|year|count|number|person|individual|unit)s?|people)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Unit();

    [GeneratedRegex(
        @"^#|^[+-]?inf(inity)?$|(^|[ <>~≈])[0-9][0-9.,]*([ %*]|$)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Spoilt();

    [GeneratedRegex("^((grand )?totals?|sum|summe|gesamt):?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Total();
}
