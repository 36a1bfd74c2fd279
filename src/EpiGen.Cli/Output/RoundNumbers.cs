namespace EpiGen.Cli.Output;

/// <summary>Numbers that people would choose for a step or an end.</summary>
internal static class RoundNumbers
{
    // A value that rounding has left this share short of a round number counts as that number.
    const double Rounding = 1e-12;

    /// <summary>The largest of 1, 2 or 5 times a power of ten that is at most a value; 1 if that is ≤ 0.</summary>
    public static double Below(double value) =>
        value > 0 ? Scaled([1, 2, 5], value).Last(round => round <= value * (1 + Rounding)) : 1;

    /// <summary>A round number that is a little more than a positive value.</summary>
    public static double Above(double value) =>
        Scaled([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10], value).First(round => round >= value);

    static IEnumerable<double> Scaled(double[] leads, double value)
    {
        double exponent = Math.Floor(Math.Log10(value));
        return leads.Select(lead => exponent < 0 ? lead / Math.Pow(10, -exponent) : lead * Math.Pow(10, exponent));
    }
}
