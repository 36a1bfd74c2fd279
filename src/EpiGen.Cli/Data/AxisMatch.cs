using System.Globalization;

namespace EpiGen.Cli.Data;

/// <summary>Matches the rows or columns of a file to the groups of an axis.</summary>
internal static partial class AxisMatch
{
    /// <summary>For each group of the axis, its position in the file.</summary>
    /// <remarks>
    /// The file has so many "rows", "columns" or "values", perhaps with labels. Without an axis it is taken as it is.
    /// </remarks>
    public static int[] Positions(DataTable table, string[]? labels, int count, Axis? axis, string what)
    {
        if (count == 0 || count != (axis?.Count ?? count))
        {
            throw new ModelException(axis is null
                ? $"{table.Path} has no {what}."
                : $"{table.Path} has {count} {what}, but the axis has {axis.Count} groups: {Label.List(axis)}. "
                    + "Correct the file, or set the axis.");
        }

        if (axis is not null && labels is not null)
        {
            ILookup<string, int> exact = Enumerable.Range(0, count).ToLookup(position => labels[position]);
            ILookup<string, int> alike = Enumerable.Range(0, count).ToLookup(position => Label.Key(labels[position]));
            int[] positions =
                [.. axis.Select(group => exact[group].Concat(alike[Label.Key(group)]).FirstOrDefault(-1))];
            if (!positions.Contains(-1) && positions.Distinct().Count() == count)
            {
                return positions;
            }

            if (!AreCounted(labels) && !AreCounted(axis))
            {
                string absent = axis[Math.Max(Array.IndexOf(positions, -1), 0)];
                throw new ModelException($"None of the {what} of {table.Path} has the axis's label '{absent}'; "
                    + $"they are {Label.List(labels)}. "
                    + $"Correct the labels, delete them, or set the axis to the file's.{table.EncodingHint}");
            }
        }

        return [.. Enumerable.Range(0, count)];
    }

    // Labels that only count, as those of Axis.Of(n) and R's V1, V2 do, say nothing but the order.
    static bool AreCounted(IReadOnlyList<string> labels)
    {
        string[] digits = [.. labels.Select(label => Counter().Match(label).Groups[1].Value)];
        int first = digits[0] == "0" ? 0 : 1;
        return digits.SequenceEqual(
            Enumerable.Range(first, labels.Count).Select(number => number.ToString(CultureInfo.InvariantCulture)));
    }

    [GeneratedRegex("^(?:V|X|Var|Column ?)?([0-9]+)$")]
    private static partial Regex Counter();
}
