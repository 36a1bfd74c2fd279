using System.Globalization;

namespace EpiGen.Cli.Data;

/// <summary>Reads numbers with either decimal mark, and with or without thousands separators.</summary>
internal static partial class WrittenNumber
{
    const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <summary>The finite number that the text is under this decimal mark, if any.</summary>
    public static double? Parse(string text, char mark)
    {
        if (text.AsSpan().IndexOfAny(mark == '.' ? ", '’" : ". '’") >= 0)
        {
            if (Grouped().Match(text) is not { Success: true } match || match.Groups["gap"].ValueSpan[0] == mark)
            {
                return null;
            }

            text = match.Groups["whole"].Value.Replace(match.Groups["gap"].Value, "", StringComparison.Ordinal)
                + match.Groups["rest"].Value;
            if (text.Contains(mark == '.' ? ',' : '.', StringComparison.Ordinal))
            {
                return null;
            }
        }

        return double.TryParse(text.Replace(mark, '.'), Plain, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
            ? number
            : null;
    }

    /// <summary>The number if its mark, whichever it is, is a decimal one. It serves to recognise a column.</summary>
    public static double? Ungrouped(string text) => Parse(text.Replace(',', '.'), '.');

    /// <summary>The decimal mark that the text proves, as 1,5 and 1.234,5 do but 1,234 and 12 do not.</summary>
    public static char? ProvenMark(string text) => (Parse(text, '.'), Parse(text, ',')) switch
    {
        (not null, null) => '.',
        (null, not null) => ',',
        _ => null,
    };

    // Groups of three, or of two before the last as in India.
    [GeneratedRegex(
        @"^(?<whole>[+-]?[1-9][0-9]{0,2}(?<gap>[,. '’])(([0-9]{3}\k<gap>)*|([0-9]{2}\k<gap>)*)[0-9]{3})"
        + @"(?<rest>[.,][0-9]*)?\z")]
    private static partial Regex Grouped();
}
