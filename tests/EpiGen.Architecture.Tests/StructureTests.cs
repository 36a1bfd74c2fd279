using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace EpiGen.Architecture.Tests;

/// <summary>Holds every project to the rules in docs/architecture.md.</summary>
public class StructureTests
{
    private const int LargestFileCycle = 6;
    private const int LongestType = 400;
    private const int LastColumn = 120;

    public static TheoryData<string> Projects =>
        ["src/EpiGen", "src/EpiGen.Analysis", "src/EpiGen.Cli", "generator/EpiGen.Generator"];

    // A name that is not found would hide a dependency from all other tests.
    [Theory]
    [MemberData(nameof(Projects))]
    public void Every_name_is_found(string project) => None(SourceProject.At(project).Compilation
        .GetDiagnostics(TestContext.Current.CancellationToken)
        .Where(fault => fault.Id is "CS0103" or "CS0246" or "CS0234").Select(fault => fault.ToString()));

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_folder_uses_only_those_above_it_in_the_table(string project)
    {
        string[][] layers = Layers.Of(project);
        int LayerOf(string folder) =>
            folder == "" ? layers.Length : Array.FindIndex(layers, layer => layer.Contains(folder));

        SourceProject source = SourceProject.At(project);
        Assert.Equal(
            source.Files.Select(file => TopFolder(file.FilePath)).Where(folder => folder != "").Distinct().Order(),
            layers.SelectMany(layer => layer).Order());
        None(source.Dependencies
            .Where(each => TopFolder(each.From) != TopFolder(each.To))
            .Where(each => LayerOf(TopFolder(each.From)) <= LayerOf(TopFolder(each.To)))
            .Select(each => $"{each.From} uses {each.Through.Name} of {each.To}"));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void Folders_at_any_depth_form_no_cycle(string project) => None(
        Cycles(SourceProject.At(project).Dependencies
                .Select(each => (Path.GetDirectoryName(each.From)!, Path.GetDirectoryName(each.To)!)))
            .Select(cycle => string.Join(", ", cycle)));

    [Theory]
    [MemberData(nameof(Projects))]
    public void Cycles_of_files_are_small(string project) => None(
        Cycles(SourceProject.At(project).Dependencies.Select(each => (each.From, each.To)))
            .Where(cycle => cycle.Length > LargestFileCycle)
            .Select(cycle => $"{cycle.Length} files: {string.Join(", ", cycle)}"));

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_type_is_long_with_its_parts_added_together(string project)
    {
        SourceProject source = SourceProject.At(project);
        None(source.Files
            .SelectMany(file => file.GetRoot().DescendantNodes().OfType<TypeDeclarationSyntax>())
            .GroupBy(
                part => source.Compilation.GetSemanticModel(part.SyntaxTree).GetDeclaredSymbol(part)!.ToDisplayString(),
                part => part.GetText().Lines.Count)
            .Where(type => type.Sum() > LongestType)
            .Select(type => $"{type.Key} has {type.Sum()} lines"));
    }

    [Theory]
    [InlineData("src/EpiGen")]
    [InlineData("src/EpiGen.Analysis")]
    [InlineData("src/EpiGen.Cli")]
    [InlineData("generator")]
    [InlineData("tests")]
    [InlineData("benchmarks")]
    [InlineData("samples")]
    public void Lines_end_by_the_last_column(string folder) => None(
        SourceProject.SourceFiles(Path.Combine(SourceProject.Checkout, folder))
            .Where(file => !file.Contains("Snapshots", StringComparison.Ordinal))
            .SelectMany(file => File.ReadLines(file).Index()
                .Where(line => line.Item.Length > LastColumn)
                .Select(line => $"{SourceProject.Relative(SourceProject.Checkout, file)}:{line.Index + 1}")));

    [Fact]
    public void A_cycle_is_found_without_what_only_leads_into_it() =>
        Assert.Equal([["b", "c", "d"]], Cycles([("a", "b"), ("b", "c"), ("c", "d"), ("d", "b"), ("d", "e")]));

    private static string TopFolder(string file) => file.Split('/') is [string folder, _, ..] ? folder : "";

    private static void None(IEnumerable<string> faults)
    {
        string listed = string.Join('\n', faults);
        Assert.True(listed == "", listed);
    }

    /// <summary>The sets of two or more nodes that all reach each other.</summary>
    private static string[][] Cycles(IEnumerable<(string From, string To)> edges)
    {
        ILookup<string, string> next = edges.ToLookup(edge => edge.From, edge => edge.To);
        HashSet<string> Reach(string node, HashSet<string> seen) =>
            seen.Add(node) ? next[node].Aggregate(seen, (_, each) => Reach(each, seen)) : seen;

        Dictionary<string, HashSet<string>> reach = next.ToDictionary(node => node.Key, node => Reach(node.Key, []));
        return [.. reach
            .Select(node => node.Value
                .Where(other => reach.GetValueOrDefault(other)?.Contains(node.Key) == true).Order().ToArray())
            .Where(cycle => cycle.Length > 1)
            .DistinctBy(cycle => cycle[0])];
    }
}
