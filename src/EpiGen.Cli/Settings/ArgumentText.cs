using System.Globalization;

namespace EpiGen.Cli.Settings;

/// <summary>Reads the numbers and lists in flags, the same in every locale.</summary>
internal static class ArgumentText
{
    public static bool IsNumber(string text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && !double.IsNaN(number);

    /// <summary>A finite number, for the flag or member <paramref name="what"/>.</summary>
    public static double Number(string text, string what) =>
        IsNumber(text, out double number) && double.IsFinite(number) ? number : throw NotANumber(text, what);

    /// <summary>A number, or a signed infinity as C#, R or Python spells it.</summary>
    public static double NumberOrInfinity(string text, string what) =>
        IsNumber(text.EndsWith("inf", StringComparison.OrdinalIgnoreCase) ? text + "inity" : text, out double number)
        && !text.Any(char.IsAsciiDigit) ? number : Number(text, what);

    /// <summary>A whole number within bounds.</summary>
    public static int Count(string text, string what, int least, int most) =>
        IsNumber(text, out double number) && double.IsInteger(number) && number >= least && number <= most
            ? (int)number
            : throw new ModelException(
                Text.Of($"{what} needs a whole number from {least} to the limit of {most}, but has '{text}'."));

    /// <summary>The trimmed items of a list. A separator inside brackets or parentheses never splits it.</summary>
    public static string[] List(string text, char separator = ',')
    {
        List<string> items = [];
        int start = 0;
        foreach (int end in OutsideBrackets(text).Where(index => text[index] == separator).Append(text.Length))
        {
            items.Add(text[start..end].Trim());
            start = end + 1;
        }

        return items is [""] ? [] : [.. items];
    }

    /// <summary>The two sides of <c>Name=value</c>, or null where there is no equals sign.</summary>
    public static (string Name, string Value)? Pair(string text) =>
        OutsideBrackets(text).FirstOrDefault(index => text[index] == '=', -1) is >= 0 and int equals
            ? (text[..equals].Trim(), text[(equals + 1)..].Trim())
            : null;

    /// <summary>The positions of the characters that no brackets or parentheses enclose.</summary>
    public static IEnumerable<int> OutsideBrackets(string text)
    {
        int depth = 0;
        for (int index = 0; index < text.Length; index++)
        {
            if (text[index] is '[' or '(')
            {
                depth++;
            }
            else if (text[index] is ']' or ')')
            {
                depth = Math.Max(depth - 1, 0);
            }
            else if (depth == 0)
            {
                yield return index;
            }
        }
    }

    static ModelException NotANumber(string text, string what) => new($"{what} needs a finite number, but has '{text}'."
        + (text.Contains(',') && IsNumber(text.Replace(',', '.'), out _) ? " Write decimals with a point." : ""));
}
