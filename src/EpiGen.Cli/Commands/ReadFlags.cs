namespace EpiGen.Cli.Commands;

/// <summary>The flags that give <see cref="ReadOptions"/>.</summary>
internal sealed class ReadFlags
{
    static readonly Dictionary<string, char?> Separators = new()
    {
        ["comma"] = ',',
        ["semicolon"] = ';',
        ["tab"] = '\t',
        ["bar"] = '|',
        ["space"] = ' ',
        ["none"] = DelimitedText.NoSeparator,
    };

    static readonly Dictionary<string, char?> Marks = new() { ["point"] = '.', ["comma"] = ',' };
    static readonly Dictionary<string, bool?> SeriesKinds = new() { ["steps"] = false, ["linear"] = true };

    static readonly Dictionary<string, DateOrder?> Orders =
        new() { ["dmy"] = DateOrder.Dmy, ["mdy"] = DateOrder.Mdy, ["ymd"] = DateOrder.Ymd };

    readonly Option<string> origin =
        Flag.Single("--origin", "date", "The date of time 0. Default: the first date in the data.");
    readonly Option<string> dates = Flag.Single("--dates", Choices(Orders), "The order of a date such as 01/02/2024.");
    readonly Option<string> mark =
        Flag.Single("--decimal", Choices(Marks), "The decimal mark, for a number such as 1.234.");
    readonly Option<string> separator =
        Flag.Single("--separator", "name", $"What parts a file's columns: {Choices(Separators)}.");
    readonly Option<string> encoding =
        Flag.Single("--encoding", "name", "The encoding of a file, such as windows-1251.");
    readonly Option<string> sheet = Flag.Single("--sheet", "name", "The sheet of a workbook, by name or number.");
    readonly Option<string> series =
        Flag.Single("--series", Choices(SeriesKinds), "What joins the points of a series in a file.");

    public IEnumerable<Symbol> Flags => [origin, dates, mark, separator, encoding, sheet, series];

    /// <summary>The options of one run. Dates are converted to the model's unit of time.</summary>
    public ReadOptions Read(ParseResult parsed, string? timeUnit, Action<string> warn)
    {
        DateOrder? order = Choose(parsed, dates, Orders);
        return new()
        {
            Encoding = parsed.GetValue(encoding) is { } name ? TextFile.FindEncoding(name) : null,
            Separator = Choose(parsed, separator, Separators),
            DecimalMark = Choose(parsed, mark, Marks),
            DateOrder = order,
            Sheet = parsed.GetValue(sheet),
            IsLinear = Choose(parsed, series, SeriesKinds),
            Calendar = new(parsed.GetValue(origin) is { } date ? Origin(date, order) : null, timeUnit),
            Warn = warn,
        };
    }

    static DateTime Origin(string text, DateOrder? order) => WrittenDate.Parse(text)?.Readings(order) switch
    {
        [DateTime only] => only,
        [_, ..] => throw new ModelException($"--origin {text} could be more than one date. Write it as 2024-01-31."),
        _ => throw new ModelException($"--origin {text} is not a date. Write it as 2024-01-31."),
    };

    static string Choices<T>(Dictionary<string, T> choices) => string.Join('|', choices.Keys);

    static T? Choose<T>(ParseResult parsed, Option<string> flag, Dictionary<string, T?> choices) =>
        parsed.GetValue(flag) is not { } typed ? default
        : choices.TryGetValue(typed.ToLowerInvariant(), out T? choice) ? choice
        : throw new ModelException($"{flag.Name} cannot be '{typed}'. Choose from {string.Join(", ", choices.Keys)}.");
}
