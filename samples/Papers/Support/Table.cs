namespace Papers;

/// <summary>Prints Markdown tables.</summary>
internal static class Table
{
    public static void Print(string[] headers, IEnumerable<object?[]> rows)
    {
        Console.WriteLine($"| {string.Join(" | ", headers)} |\n|{string.Concat(headers.Select(_ => "---|"))}");
        foreach (object?[] row in rows)
        {
            Console.WriteLine($"| {string.Join(" | ", row.Select(Cell))} |");
        }

        Console.WriteLine();
    }

    static string Cell(object? value) => value switch
    {
        null or double.NaN => "none",
        double number => $"{number:g4}",
        _ => $"{value}",
    };
}
