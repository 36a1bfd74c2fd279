using System.Globalization;

namespace EpiGen.Cli.Output;

/// <summary>Numbers as text, the same in every locale.</summary>
internal static class NumberText
{
    // No population is as large as this, and longer numbers read better with an exponent.
    const double LargestInFull = 1e11;

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>The nearest number of so many significant digits.</summary>
    public static double Round(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>For people: so many significant digits, but whole populations in full.</summary>
    public static string Short(double value, int digits = 6)
    {
        bool isLarge = Math.Abs(value) >= Math.Pow(10, digits) - 0.5 && Math.Abs(value) < LargestInFull;
        return (value + 0.0).ToString(isLarge ? "F0" : $"g{digits}", CultureInfo.InvariantCulture);
    }
}
