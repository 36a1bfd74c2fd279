namespace EpiGen.Cli.Output;

/// <summary>One line of a long table: CSV, or text in columns whose widths follow from the headers alone.</summary>
internal static class RowText
{
    const int NumberWidth = 12;

    public static string Header(OutputFormat format, IReadOnlyList<string> headers) =>
        Of(format, headers, [.. headers.Select(header => (Field)header)]);

    public static string Of(OutputFormat format, IReadOnlyList<string> headers, ReadOnlySpan<Field> fields)
    {
        var line = new StringBuilder();
        for (int column = 0; column < fields.Length; column++)
        {
            line.Append(column == 0 ? "" : format == OutputFormat.Csv ? "," : " ").Append(format == OutputFormat.Csv
                ? fields[column].ToCsv()
                : fields[column].ToText().PadLeft(Math.Max(headers[column].Length + 1, NumberWidth)));
        }

        return line.ToString().TrimEnd();
    }
}
