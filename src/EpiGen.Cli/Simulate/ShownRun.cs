namespace EpiGen.Cli.Simulate;

/// <summary>The columns of a run that were asked for.</summary>
internal sealed class ShownRun(Trajectory run, int[] wanted)
{
    public string[] Names => field ??= [.. wanted.Select(column => run.Shape.NameOf(column))];

    public ReadOnlySpan<double> Times => run.Times;

    public ReadOnlySpan<double> this[int shown] => run[wanted[shown]];

    public void WriteJson(Utf8JsonWriter json, CancellationToken cancellation)
    {
        json.WriteDoubles("times", Times);
        json.WriteStartObject("values");
        for (int shown = 0; shown < Names.Length; shown++)
        {
            cancellation.ThrowIfCancellationRequested();
            json.WriteDoubles(Names[shown], this[shown]);
        }

        json.WriteEndObject();
    }

    public void WriteRows(TextWriter writer, OutputFormat format, CancellationToken cancellation)
    {
        string[] headers = ["time", .. Names];
        writer.WriteLine(RowText.Header(format, headers));
        var cells = new Field[1 + Names.Length];
        for (int row = 0; row < Times.Length; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            cells[0] = Times[row];
            for (int shown = 0; shown < Names.Length; shown++)
            {
                cells[1 + shown] = this[shown][row];
            }

            writer.WriteLine(RowText.Of(format, headers, cells));
        }
    }
}
