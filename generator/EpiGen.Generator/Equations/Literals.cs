namespace EpiGen.Generator.Equations;

/// <summary>How numbers and words are written.</summary>
internal static class Literals
{
    // A decimal that is longer than one would type is taken for a folded fraction, if a small denominator gives it
    // back to within a few roundings.
    const int LongestDecimal = 12, LargestDenominator = 1000;
    const double Rounding = 1e-15;

    /// <summary>Source code or a word, as it stands.</summary>
    public static Formula Words(string text, string font = "text")
    {
        text = new([.. text.Select(letter => char.IsControl(letter) || char.IsWhiteSpace(letter) ? ' ' : letter)]);
        string escaped = string.Concat(text.Select(letter => letter switch
        {
            '{' or '}' or '_' or '&' or '%' or '#' or '$' => $@"\{letter}",
            '\\' => @"\textbackslash{}",
            '^' or '~' => $@"\{letter}{{}}",
            _ => $"{letter}",
        }));
        return new(text, $@"\{font}{{{escaped}}}");
    }

    /// <summary>A number. The compiler folds 1.0 / 13 and 2 * Math.PI, so long decimals are unfolded again.</summary>
    public static Formula Number(double value)
    {
        string text = value.ToString("R", CultureInfo.InvariantCulture);
        return value switch
        {
            < 0 => -Number(-value),
            double.NaN => Words("undefined"),
            double.PositiveInfinity => new("∞", @"\infty"),
            _ when text.Length > LongestDecimal
                && (Ratio(value, Formula.One) ?? Ratio(value / Math.PI, new("π", @"\pi"))) is { } ratio => ratio,
            _ when text.Split('E') is [var digits, var power] => Formula.Of("{0}e{1}", @"{0} \times 10^<{1}>",
                Tightness.Product, digits, Number(int.Parse(power, CultureInfo.InvariantCulture))),
            _ => text,
        };
    }

    static Formula? Ratio(double value, Formula unit) => value >= LargestDenominator ? null : Enumerable
        .Range(1, LargestDenominator)
        .Where(below => Math.Abs(Math.Round(value * below) / below - value) < Rounding * value)
        .Select(below => Number(Math.Round(value * below)) * unit / Number(below)).FirstOrDefault();
}
