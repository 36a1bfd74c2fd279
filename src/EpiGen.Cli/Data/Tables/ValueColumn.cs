namespace EpiGen.Cli.Data;

/// <summary>Picks the column that holds a parameter's values.</summary>
internal static class ValueColumn
{
    /// <summary>The only candidate, else the one with the parameter's name, else the one named "value".</summary>
    public static int Choose(DataTable table, int[] candidates, string? name)
    {
        int[] Named(string? header) =>
            [.. candidates.Where(column => Label.AreAlike(table.Header(column), header ?? "value"))];
        return candidates is [int only] ? only
            : Named(name) is [int named] ? named
            : Named(null) is [int plain] ? plain
            : throw new ModelException(candidates.Length == 0
                ? $"{table.Path} has no column of values."
                : $"{table.Path} has {candidates.Length} columns of numbers. "
                    + $"Keep one, or give it the header '{name ?? "value"}'.");
    }
}
