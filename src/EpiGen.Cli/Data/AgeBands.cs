using System.Globalization;

namespace EpiGen.Cli.Data;

/// <summary>Sums counts by year of age, or by narrow bands, into the wider bands of an axis.</summary>
internal static partial class AgeBands
{
    /// <summary>Null unless values are whole and labels such as 3, 5-9 and 84+ fill the axis's bands exactly.</summary>
    public static double[]? Sum(string[] labels, double[] values, Axis axis)
    {
        if (labels.Length <= axis.Count || !values.All(double.IsInteger) || Bands(labels) is not { } narrow
            || Bands(axis) is not { } wide)
        {
            return null;
        }

        double[] sums = new double[axis.Count];
        long[] unfilled = [.. wide.Select(band => band.End - band.Start)];
        for (int index = 0; index < narrow.Length; index++)
        {
            (long start, long end) = narrow[index];
            int group = Array.FindIndex(wide, band => band.Start <= start && end <= band.End);
            if (group < 0)
            {
                return null;
            }

            sums[group] += values[index];
            unfilled[group] -= end - start;
        }

        return narrow.Distinct().Count() == narrow.Length && unfilled.All(years => years == 0) ? sums : null;
    }

    static (long Start, long End)[]? Bands(IEnumerable<string> labels)
    {
        Match[] matches = [.. labels.Select(label => Band().Match(Label.Key(label)))];
        return Array.TrueForAll(matches, match => match.Success)
            ? [.. matches.Select(match => (Age(match, "from"), End(match)))]
            : null;
    }

    static long End(Match match) => match.Groups["open"].Success ? int.MaxValue : Age(match, "to") + 1;

    static long Age(Match match, string bound) =>
        long.Parse(match.Groups[match.Groups[bound].Success ? bound : "from"].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^(?<from>[0-9]{1,3})(-(?<to>[0-9]{1,3})|(?<open>\+))?$")]
    private static partial Regex Band();
}
