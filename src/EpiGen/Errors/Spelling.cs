namespace EpiGen;

/// <summary>Finds what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    /// <summary>A sentence to append to an error, or nothing where there are no names.</summary>
    public static string Suggestion(string typed, IEnumerable<string> names) =>
        Nearest(typed, names) is { } nearest ? $" Did you mean '{nearest}'?" : "";

    public static string? Nearest(string typed, IEnumerable<string> names) =>
        names.OrderBy(name => Distance(typed.ToUpperInvariant(), name.ToUpperInvariant())).FirstOrDefault();

    // Levenshtein distance, a row at a time.
    static int Distance(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = row[0]++;
            for (int column = 1; column < row.Length; column++)
            {
                int replace = diagonal + (letter == second[column - 1] ? 0 : 1);
                diagonal = row[column];
                row[column] = Math.Min(replace, Math.Min(row[column], row[column - 1]) + 1);
            }
        }

        return row[^1];
    }
}
