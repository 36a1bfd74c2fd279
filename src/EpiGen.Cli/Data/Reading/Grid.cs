namespace EpiGen.Cli.Data;

/// <summary>A file's cells as they lie, without its blank rows.</summary>
/// <param name="Rows">The rows that are not comments.</param>
/// <param name="LastComment">The comment just above the first row, split into cells: it may be the header.</param>
/// <param name="Separator">What parted the cells; null for a workbook.</param>
internal sealed record Grid(List<GridRow> Rows, GridRow? LastComment = null, char? Separator = null)
{
    const int MaxCells = 3_000_000;

    /// <summary>Whether the text was in no Unicode encoding, so that its letters beyond ASCII may be wrong.</summary>
    public bool IsEncodingGuessed { get; init; }

    public static Grid Read(string path, ReadOptions options)
    {
        byte[] bytes = TextFile.ReadAllBytes(path);
        if (Workbook.IsWorkbook(bytes))
        {
            return Workbook.Read(path, bytes, options.Sheet);
        }

        string text = TextFile.Decode(path, bytes, options.Encoding, out bool isGuess);
        return DelimitedText.Read(path, text, options) with { IsEncodingGuessed = isGuess };
    }

    /// <summary>The rows that are not blank, up to the limit on cells.</summary>
    public static List<GridRow> Collect(string path, IEnumerable<GridRow> rows)
    {
        List<GridRow> kept = [];
        long cells = 0;
        foreach (GridRow row in rows.Where(row => row.Filled > 0))
        {
            cells += row.Cells.Length + 1;
            kept.Add(cells <= MaxCells
                ? row
                : throw new ModelException(
                    $"{path} has more than the limit of {MaxCells} cells. Keep only what is needed."));
        }

        return kept;
    }
}

/// <summary>The cells of one line, or of one row of a sheet.</summary>
internal readonly record struct GridRow(int Line, DataCell[] Cells)
{
    /// <summary>Cells beyond the end of the row are blank.</summary>
    public DataCell this[int column] => column < Cells.Length ? Cells[column] : DataCell.Blank;

    public int Filled => Cells.Count(cell => !cell.IsBlank);

    /// <summary>The number of cells up to the last that is not blank.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => !cell.IsBlank) + 1;

    public bool HasValues => Array.Exists(Cells, cell => cell.IsValue);
}
