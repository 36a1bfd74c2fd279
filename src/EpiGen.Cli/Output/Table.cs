using Spectre.Console;

namespace EpiGen.Cli.Output;

/// <summary>A table that fits in memory. <see cref="RowText"/> streams long ones.</summary>
internal sealed class Table(params IReadOnlyList<string> headers)
{
    readonly List<Field[]> rows = [];

    public IReadOnlyList<string> Headers => headers;

    public IReadOnlyList<Field[]> Rows => rows;

    /// <summary>The columns that hold anything; people are shown no others.</summary>
    public int[] FilledColumns => IndexSet
        .Where(headers.Count, column => rows.Count == 0 || rows.Any(row => row[column] != default)).Members();

    public void Add(params ReadOnlySpan<Field> cells) =>
        rows.Add([.. cells, .. new Field[headers.Count - cells.Length]]);

    /// <summary>Adds a row for each item, and returns the table.</summary>
    public Table With<T>(IEnumerable<T> items, Func<T, Field[]> cells)
    {
        items.ForEach(item => Add(cells(item)));
        return this;
    }

    public bool IsNumeric(int column) => rows.All(row => row[column].Label is null && row[column].Answer is null);

    public void WriteCsv(TextWriter writer)
    {
        writer.WriteLine(RowText.Header(OutputFormat.Csv, headers));
        rows.ForEach(row => writer.WriteLine(RowText.Of(OutputFormat.Csv, headers, row)));
    }

    /// <summary>Writes the table with long cells wrapped to fit a width, by default one that none reaches.</summary>
    public void WriteText(TextWriter writer, int width = 10_000)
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
        drawn.ToString().Split('\n').Select(line => line.TrimEnd()).Where(line => line != "").ForEach(writer.WriteLine);
    }

    static Spectre.Console.Text Literal(Field cell) => new(cell.ToText());
}
