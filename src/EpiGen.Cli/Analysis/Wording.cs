using System.Numerics;

namespace EpiGen.Cli.Analysis;

/// <summary>Numbers, times and names as the analysis says them.</summary>
internal static class Wording
{
    public static string Number(double value) => NumberText.Short(value);

    public static string FourDigits(double value) => NumberText.Short(value, 4);

    public static string Percent(double share) => $"{NumberText.Short(100 * share, 3)}%";

    public static string Root(Complex root) =>
        root.Imaginary == 0 ? Number(root.Real) : $"{Number(root.Real)} ± {Number(root.Imaginary)}i";

    public static string Unit(this ModelInfo info) => info.TimeUnit ?? "time unit";

    public static string Duration(this ModelInfo info, double time) =>
        $"{FourDigits(time)} {info.Unit()}"
        + (FourDigits(time) == "1" || info.Unit().Length < 3 || info.Unit().EndsWith('s') ? "" : "s");

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
