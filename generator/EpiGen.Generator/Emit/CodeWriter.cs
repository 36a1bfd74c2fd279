namespace EpiGen.Generator.Emit;

/// <summary>Indented lines of C#.</summary>
internal sealed class CodeWriter
{
    // Helpers can expand without bound, and the C# compiler would take minutes over more.
    const int MostLines = 300_000;

    const int IndentWidth = 4;

    readonly List<(int Depth, string Text)> lines = [];
    int depth;

    public int LineCount => lines.Count;

    public static string Literal(string text) => SymbolDisplay.FormatLiteral(text, quote: true);

    public static string Literal(int value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Literal(double value) => value switch
    {
        double.NaN => "double.NaN",
        double.PositiveInfinity => "double.PositiveInfinity",
        double.NegativeInfinity => "double.NegativeInfinity",
        _ => value.ToString("R", CultureInfo.InvariantCulture) is var text && text.IndexOfAny(['.', 'E']) >= 0
            ? text
            : text + ".0",
    };

    public void Line(string text)
    {
        lines.AddRange(text.Split('\n').Select(line => (depth, line)));
        if (lines.Count > MostLines)
        {
            throw new NotSupportedException($"its helpers expand to more than {MostLines} lines");
        }
    }

    public void Lines(IEnumerable<string> texts) => texts.ToList().ForEach(Line);

    /// <summary>Leaves a blank line, unless a block has just begun.</summary>
    public void Gap()
    {
        if (lines is [.., { Text: not ("{" or "") }])
        {
            Line("");
        }
    }

    /// <summary>A line with a blank one before it.</summary>
    public void Spaced(string text)
    {
        Gap();
        Line(text);
    }

    public void Block(string header, Action body)
    {
        Line(header == "" ? "{" : header + "\n{");
        depth++;
        body();
        depth--;
        Line("}");
    }

    /// <summary>A block with a blank line before it.</summary>
    public void Spaced(string header, Action body)
    {
        Gap();
        Block(header, body);
    }

    /// <summary>Takes back what was written since there were <paramref name="count"/> lines.</summary>
    public void Truncate(int count) => lines.RemoveRange(count, lines.Count - count);

    public override string ToString() => string.Concat(
        lines.Select(line => new string(' ', line.Text == "" ? 0 : IndentWidth * line.Depth) + line.Text + "\n"));
}
