namespace EpiGen.Architecture.Tests;

internal static class Layers
{
    /// <summary>A project's folders, lowest layer first, from its table in the docs.</summary>
    public static string[][] Of(string project)
    {
        (string page, string heading) = project.StartsWith("generator", StringComparison.Ordinal)
            ? ("generator/README.md", "## Folders")
            : ("docs/architecture.md", $"## Folders of `{project}`");
        return [.. File.ReadLines(Path.Combine(SourceProject.Checkout, page))
            .SkipWhile(line => line != heading)
            .SkipWhile(line => !IsRow(line))
            .TakeWhile(IsRow)
            .Select(row => row.Split('|')[1].Split(',').Select(folder => folder.Trim(' ', '`')).ToArray())];
    }

    private static bool IsRow(string line) => line.StartsWith("| `", StringComparison.Ordinal);
}
