using Spectre.Console;

namespace EpiGen.Cli.Output;

/// <summary>A table that fits in memory. <see cref="RowText"/> streams long ones.</summary>
internal sealed class Table(params IReadOnlyList<string> headers)
{
    readonly List<Field[]> rows = [];

    public IReadOnlyList<string> Headers => headers;

    public IReadOnlyList<Field[]> Rows => rows;

    /// <summary>The columns that hold anything; people are shown no others.</summary>
    public int[] FilledColumns =>
        [.. Enumerable.Range(0, headers.Count)
            .Where(column => rows.Count == 0 || rows.Any(row => row[column] != default))];

    public void Add(params ReadOnlySpan<Field> cells) =>
        rows.Add([.. cells, .. new Field[headers.Count - cells.Length]]);

    public bool IsNumeric(int column) => rows.All(row => row[column].Label is null && row[column].Answer is null);

    public void WriteCsv(TextWriter writer)
    {
        writer.WriteLine(RowText.Header(OutputFormat.Csv, headers));
        rows.ForEach(row => writer.WriteLine(RowText.Of(OutputFormat.Csv, headers, row)));
    }

    public void WriteText(TextWriter writer) => WriteText(writer, width: 10_000);

    /// <summary>Writes the table with long cells wrapped to fit a width.</summary>
    public void WriteText(TextWriter writer, int width)
    {
        int[] columns = FilledColumns;
        var table = new Spectre.Console.Table { Border = TableBorder.Simple };
        foreach (int column in columns)
        {
            Justify side = IsNumeric(column) ? Justify.Right : Justify.Left;
            table.AddColumn(new TableColumn(Literal(headers[column])) { Alignment = side });
        }

        rows.ForEach(row => table.AddRow(columns.Select(column => Literal(row[column]))));
        using var drawn = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(new()
        {
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Out = new AnsiConsoleOutput(drawn),
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        console.Profile.Width = width;
        console.Profile.Capabilities.Unicode = true;
        console.Write(table);
        foreach (string line in drawn.ToString().Split('\n').Select(line => line.TrimEnd())
            .Where(line => line.Length > 0))
        {
            writer.WriteLine(line);
        }
    }

    static Spectre.Console.Text Literal(Field cell) => new(cell.ToText());
}
