namespace EpiGen.Cli.Sweep;

/// <summary>A sweep's result: a head, a line for each run, and in JSON a tail. Shards join line by line.</summary>
internal sealed class SweepFile
{
    const string JsonHead = "{\"runs\":[";
    const string JsonTail = "]}";

    readonly TextWriter writer;
    readonly bool isJson;
    bool hasRows;

    public SweepFile(TextWriter writer, OutputFormat format, string head)
    {
        (this.writer, isJson) = (writer, format == OutputFormat.Json);
        writer.Write(head);
    }

    public static string HeadOf(OutputFormat format, string[] headers) =>
        format == OutputFormat.Json ? JsonHead : RowText.Header(format, headers);

    public static string RowOf(OutputFormat format, string[] headers, Field[] fields)
    {
        if (format != OutputFormat.Json)
        {
            return RowText.Of(format, headers, fields);
        }

        using var line = new MemoryStream();
        line.WriteJson(json => json.Put([.. headers.Zip(fields)]), indented: false);
        return Encoding.UTF8.GetString(line.GetBuffer(), 0, (int)line.Length - 1);
    }

    public static IEnumerable<string> RowsIn(string path, OutputFormat format) => format == OutputFormat.Json
        ? File.ReadLines(path).Skip(1).SkipLast(1).Select(line => line.TrimEnd(','))
        : File.ReadLines(path).Skip(1);

    public void Add(string row)
    {
        writer.WriteLine(isJson && hasRows ? "," : "");
        writer.Write(row);
        hasRows = true;
    }

    public void End() => writer.WriteLine(isJson ? $"\n{JsonTail}" : "");
}
