namespace EpiGen.Cli.Data;

/// <summary>The table in a text file or a workbook. Every kind of data file is read through this.</summary>
internal sealed class DataTable
{
    readonly List<GridRow> rows;
    readonly bool isEncodingGuessed;
    readonly Lazy<char?> commonMark;

    DataTable(string path, ReadOptions options, Grid grid)
    {
        (Path, Options, Separator, isEncodingGuessed) = (path, options, grid.Separator, grid.IsEncodingGuessed);
        (GridRow? header, rows) = grid.Rows.Count > 0 ? new TableFinder(grid).Find() : (null, []);
        if (rows.Count == 0)
        {
            throw new ModelException($"{path} has no rows of data.");
        }

        ColumnCount = Math.Max(header?.Width ?? 0, rows.Max(row => row.Width));
        Headers = header is { } names ? [.. Enumerable.Range(0, ColumnCount).Select(column => names[column].Text)] : [];
        commonMark = new(() => NumberColumn.CommonMark(rows.SelectMany(row => row.Cells)));
        if (Separator is not null)
        {
            CheckWidths(header?.Cells.Length ?? rows[0].Cells.Length);
        }
    }

    public string Path { get; }

    public ReadOptions Options { get; }

    /// <summary>What parted the cells; null for a workbook.</summary>
    public char? Separator { get; }

    /// <summary>The name of each column, or none at all where the table has no header.</summary>
    public IReadOnlyList<string> Headers { get; }

    public int RowCount => rows.Count;

    public int ColumnCount { get; }

    public IEnumerable<int> RowIndices => Enumerable.Range(0, RowCount);

    public IEnumerable<int> ColumnIndices => Enumerable.Range(0, ColumnCount);

    /// <summary>The decimal mark that the whole table agrees on, if it shows one.</summary>
    public char? CommonMark => commonMark.Value;

    /// <summary>A sentence for an error about a name, where the file's letters may have been decoded wrongly.</summary>
    public string EncodingHint =>
        isEncodingGuessed ? " The file is not in UTF-8: if names look garbled, add --encoding." : "";

    public DataCell this[int row, int column] => rows[row][column];

    public static DataTable Read(string path, ReadOptions options) => new(path, options, Grid.Read(path, options));

    public int Line(int row) => rows[row].Line;

    public string Header(int column) => column < Headers.Count ? Headers[column] : "";

    public string Text(int row, int column) => this[row, column].Text;

    public bool IsMissing(int row, int column) => this[row, column].Kind == CellKind.Missing;

    public bool IsNumber(int row, int column) => this[row, column].Kind == CellKind.Number;

    /// <summary>A column's numbers, null where missing. Anything else in it is refused.</summary>
    public double?[] Numbers(int column, bool areCounts = false) => NumberColumn.Read(this, column, areCounts);

    /// <summary>The columns that are mostly numbers.</summary>
    public int[] NumberColumns() =>
        [.. ColumnIndices.Where(column => RowIndices.Count(row => IsNumber(row, column)) is > 0 and int numbers
            && 2 * numbers >= RowIndices.Count(row => !IsMissing(row, column)))];

    /// <summary>A column by its header, in any letter case, or by its number from 1.</summary>
    public int Find(string name)
    {
        int[] exact = [.. ColumnIndices.Where(column => Header(column) == name)];
        int[] alike = [.. ColumnIndices.Where(column => Label.AreAlike(Header(column), name))];
        return (exact.Length > 0 ? exact : alike) switch
        {
            [int only] => only,
            [int first, int second, ..] => throw new ModelException(
                $"{Path} has more than one column '{name}'. Name it by its number: {first + 1} or {second + 1}."),
            _ when int.TryParse(name, out int number) && number >= 1 && number <= ColumnCount => number - 1,
            _ => throw new ModelException(Headers.Count == 0
                ? $"{Path} has no header, so no column '{name}'. Name a column by its number, from 1 to {ColumnCount}."
                : $"{Path} has no column '{name}'.{Spelling.Suggestion(name, Headers)} It has "
                    + $"{Label.List(Headers)}.{EncodingHint}"),
        };
    }

    /// <summary>Such as <c>column 'cases'</c> or <c>column 2</c>.</summary>
    public string Describe(int column) =>
        Header(column).Length > 0 ? $"column '{Header(column)}'" : $"column {column + 1}";

    /// <summary>Such as <c>'n.d.' in column 'cases'</c>.</summary>
    public string Quote(int row, int column) => $"'{Label.Shorten(Text(row, column))}' in {Describe(column)}";

    /// <summary>A refusal that names the file and the line.</summary>
    public ModelException Fail(int row, string message) => new($"{Path}, line {Line(row)}: {message}");

    // A cell too many or too few would shift values into the wrong columns. Only a separator can show an empty cell.
    void CheckWidths(int expected)
    {
        if (rows.FindIndex(row => Separator == ' ' ? row.Width != expected : row.Width > expected) is >= 0 and int bad)
        {
            throw Fail(bad, $"there are {rows[bad].Width} cells where {expected} are expected. " + (Separator == ' '
                ? "Write NA for a missing value, and put quotes around a text with spaces; or set --separator."
                : $"Put quotes around a value that holds '{Separator}', or set --separator."));
        }
    }
}
