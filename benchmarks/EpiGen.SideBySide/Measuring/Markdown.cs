namespace EpiGen.SideBySide;

/// <summary>Prints tables a row at a time, and spells their figures.</summary>
internal static class Markdown
{
    public static void Table(string title, params string[] columns)
    {
        Console.WriteLine($"\n### {title}\n");
        Row(columns);
        Console.WriteLine(string.Concat(columns.Select(_ => "|---")) + "|");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Time(double seconds) => seconds switch
    {
        < 1e-6 => $"{Figure(seconds * 1e9)} ns",
        < 1e-3 => $"{Figure(seconds * 1e6)} µs",
        < 1 => $"{Figure(seconds * 1e3)} ms",
        _ => $"{Figure(seconds)} s",
    };

    public static string Bytes(double bytes) => bytes switch
    {
        < 1e3 => $"{bytes:0} B",
        < 1e6 => $"{Figure(bytes / 1e3)} kB",
        _ => $"{Figure(bytes / 1e6)} MB",
    };

    public static string Ratio(double ratio) => Figure(ratio) + "×";

    public static string Error(double error) => $"{error:0e0}";

    public static string Verdict(bool isMet) => isMet ? "yes" : "**no**";

    static string Figure(double value) => value < 10 ? $"{value:0.00}" : value < 100 ? $"{value:0.0}" : $"{value:N0}";
}
