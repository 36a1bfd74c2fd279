using System.Buffers;

namespace EpiGen.Cli.Output;

/// <summary>Keeps labels from users' files as mere text, wherever they are shown.</summary>
internal static class PlainText
{
    static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t");

    /// <summary>Without the control characters that a terminal would obey, or that XML forbids.</summary>
    public static string Printable(string text) => text.Any(IsUnprintable)
        ? string.Concat(text.Select(letter => IsUnprintable(letter) ? ' ' : letter))
        : text;

    /// <summary>A CSV field on one line. A leading apostrophe stops a spreadsheet taking it for a formula.</summary>
    public static string CsvField(string text)
    {
        string field = Printable(text);
        if (field.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..])
        {
            field = $"'{field}";
        }

        return field.AsSpan().ContainsAny(NeedQuotes)
            ? $"\"{field.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : field;
    }

    static bool IsUnprintable(char letter) => char.IsControl(letter) || letter >= '\uFFFE';
}
