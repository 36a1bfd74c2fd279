using nietras.SeparatedValues;

namespace EpiGen.Cli.Data;

/// <summary>Splits text into cells, after finding what parts them.</summary>
internal static partial class DelimitedText
{
    /// <summary>A separator that no line holds, which leaves each line as one cell.</summary>
    public const char NoSeparator = '\0';

    const int SampleRows = 100;
    const int MaxColumns = 200_000;
    const int MaxLines = 2_000_000;

    // Spaces also part mere words, so they count for less; and a later separator must win by more than rounding.
    const double SpaceWeight = 0.7, ClearWin = 1.001;

    public static Grid Read(string path, string text, ReadOptions options)
    {
        if (text.AsSpan().Count('\n') > MaxLines)
        {
            throw new ModelException($"{path} has more than the limit of {MaxLines} lines. Keep only what is needed.");
        }

        List<string> comments = [];
        string cleaned = WithoutComments(text, comments);
        char separator = options.Separator
            ?? (SeparatorLine().Match(text) is { Success: true } line ? line.Groups[1].Value[0] : (char?)null)
            ?? Detect(path, cleaned, comments.LastOrDefault(), options.DecimalMark);
        GridRow? header =
            comments is [.., string last] && Rows(path, last, separator).ToArray() is [GridRow row, ..] ? row : null;
        return new(Grid.Collect(path, Rows(path, cleaned, separator)), header, separator);
    }

    // Empties comment lines, keeping those above the data. A quote in the middle of a cell, as in 5", would open a
    // quoted text that swallows the rows below, so it becomes a double prime.
    static string WithoutComments(string text, List<string> leading)
    {
        int contentStart = 0;
        return CommentOrQuote().Replace(text, match =>
        {
            if (!match.Groups["comment"].Success)
            {
                return match.Length > 1 ? match.Value : "″";
            }

            if (contentStart >= 0 && text.AsSpan(contentStart, match.Index - contentStart).IsWhiteSpace())
            {
                if (match.Groups["comment"].Length > 0)
                {
                    leading.Add(match.Groups["comment"].Value);
                }

                contentStart = match.Index + match.Length;
            }
            else
            {
                contentStart = -1;
            }

            return "";
        });
    }

    // The separator that gives most rows one width and most cells a value. Earlier ones win a tie.
    static char Detect(string path, string text, string? comment, char? decimalMark)
    {
        (char Separator, double Score) best = (NoSeparator, 0);
        foreach (char separator in "\t;|, ".Where(separator => text.Contains(separator, StringComparison.Ordinal)))
        {
            GridRow[] rows = [.. Rows(path, text, separator).Where(row => row.Filled > 0).Take(SampleRows)];
            if (rows.Where(row => row.Cells.Length > 1).GroupBy(row => row.Cells.Length)
                .MaxBy(group => (group.Count(), group.Last().Line)) is not { } usual
                || IsOneColumn(rows, usual.ToArray(), separator, comment, decimalMark))
            {
                continue;
            }

            double values =
                usual.Sum(row => row.Cells.Count(cell => cell.IsValue)) / (double)usual.Sum(row => row.Filled);
            double score = (double)usual.Count() / rows.Length * (0.5 + values) * (separator == ' ' ? SpaceWeight : 1);
            best = score > best.Score * ClearWin ? (separator, score) : best;
        }

        return best.Separator;
    }

    // Whether the separator only cuts up a title, or numbers such as 1,5 and 14 799 290 that stand one to a line.
    static bool IsOneColumn(GridRow[] rows, GridRow[] usual, char separator, string? comment, char? decimalMark)
    {
        GridRow[] data = [.. rows.Where(row => row.HasValues)];
        if (data.Length > 0 && Array.TrueForAll(data, row => row.Cells.Length == 1))
        {
            return true;
        }

        bool areNumbers = data.Length > 0
            && Array.TrueForAll(
                data, row => new DataCell(string.Join(separator, row.Cells.Select(cell => cell.Text))).IsValue);
        GridRow[] above = [.. rows.TakeWhile(row => !row.HasValues)];
        return areNumbers && separator is ',' or ' ' && (above is [.., GridRow header]
            ? header.Cells.Length != usual[0].Cells.Length
            : data.Length != usual.Length
                || (separator == decimalMark && comment?.Contains(',', StringComparison.Ordinal) != true));
    }

    static IEnumerable<GridRow> Rows(string path, string text, char separator)
    {
        GridRow Words(string line, int index) =>
            Word().Count(line) <= MaxColumns
                ? new(index + 1, [.. Word().Matches(line).Select(word => Unquoted(word.Value))])
                : throw RowTooLong(path);
        return separator switch
        {
            NoSeparator => text.Split('\n').Select((line, index) => new GridRow(index + 1, [Unquoted(line.Trim())])),
            ' ' => text.Split('\n').Select(Words),
            _ => SeparatedRows(path, text, separator),
        };
    }

    static IEnumerable<GridRow> SeparatedRows(string path, string text, char separator)
    {
        SepReaderOptions options = new(Sep.New(separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            Unescape = true,
            Trim = SepTrim.All,
        };
        using SepReader reader = WithinLimits(path, () => options.FromText(text));

        // Lines are counted here, as the reader misnumbers the first row of a text without a header.
        for (int line = 1; WithinLimits(path, reader.MoveNext); line++)
        {
            int breaks = reader.Current.Span.Count('\n');
            yield return new(line, CellsOf(path, reader.Current));
            line += breaks;
        }
    }

    static T WithinLimits<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (NotSupportedException)
        {
            throw RowTooLong(path);
        }
    }

    static ModelException RowTooLong(string path) =>
        new($"{path} has a row beyond the limit of {MaxColumns} columns or 16 million characters.");

    static DataCell[] CellsOf(string path, SepReader.Row row)
    {
        DataCell[] cells = row.ColCount <= MaxColumns ? new DataCell[row.ColCount] : throw RowTooLong(path);
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = new(row[column].ToString());
        }

        return cells;
    }

    static DataCell Unquoted(string text) => new(text is ['"', .. string inside, '"'] ? inside : text);

    [GeneratedRegex("^\"?sep=([,;|\t])\"?\n")]
    private static partial Regex SeparatorLine();

    [GeneratedRegex("\"[^\"]*\"|[^ \t]+")]
    private static partial Regex Word();

    // A comment, a code fence or Excel's separator line; else a whole quoted cell; else a stray quote.
    [GeneratedRegex(
        "^[ \t]*((#+(?!N/A|[A-Z/0]+[!?])|//)(?<comment>.*)|(```|\"?sep=).*(?<comment>))$"
        + "|(?<![^,;|\t \n])\"(?>[^\"]+|\"\")*\"(?![^,;|\t \n])|\"",
        RegexOptions.Multiline)]
    private static partial Regex CommentOrQuote();
}
