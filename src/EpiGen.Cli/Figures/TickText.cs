using System.Globalization;

namespace EpiGen.Cli.Figures;

/// <summary>The numbers along an axis.</summary>
internal static class TickText
{
    public static string Plain(double value, double step)
    {
        if (Math.Abs(value) < 1e-6 * step)
        {
            return "0";
        }

        string format = Math.Abs(value) >= 10_000 ? "#,0.##########" : "0.############";
        return step is >= 1e-5 and < 1e6 ? Signed(value, format).Replace(',', '\u202F') : Power(value);
    }

    /// <summary>Such as 10⁻³ or 2×10⁶.</summary>
    public static string Power(double value)
    {
        string[] parts = Signed(value, "0.#########e0").Split('e');
        string power =
            $"10{string.Concat(parts[1].Select(letter => letter == '−' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[letter - '0']))}";
        return parts[1] is "0" or "1" ? Signed(value, "0.########") : parts[0] == "1" ? power : $"{parts[0]}×{power}";
    }

    static string Signed(double value, string format) =>
        value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
}
