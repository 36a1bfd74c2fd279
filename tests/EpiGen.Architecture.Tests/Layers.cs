namespace EpiGen.Architecture.Tests;

internal static class Layers
{
    /// <summary>A project's folders, lowest layer first. Those of one layer do not use each other.</summary>
    public static string[][] Of(string project) => [.. File
        .ReadLines(Path.Combine(
            SourceProject.Checkout, "tests/EpiGen.Architecture.Tests/layers", $"{Path.GetFileName(project)}.txt"))
        .Select(line => line.Split(' '))];
}
