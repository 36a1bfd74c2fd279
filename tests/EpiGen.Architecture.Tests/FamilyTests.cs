using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace EpiGen.Architecture.Tests;

/// <summary>Code outside <c>Sojourns</c> asks what a wait can do, and never which family it belongs to.</summary>
public class FamilyTests
{
    public static TheoryData<string> Projects => ["src/EpiGen", "src/EpiGen.Analysis", "src/EpiGen.Cli"];

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_family_is_used_outside_its_folder(string project) => Assert.Empty(SourceProject.At(project).Uses
        .Where(use => IsOutside(use.File) && IsFamily(use.Symbol as INamedTypeSymbol ?? use.Symbol.ContainingType))
        .Select(use => $"{use.File} uses {use.Symbol}"));

    // The analysis needs a wait of next to no length, and --compare one without memory.
    [Theory]
    [MemberData(nameof(Projects))]
    public void No_wait_of_a_chosen_family_is_made(string project) => Assert.Empty(SourceProject.At(project).Uses
        .Where(use => IsOutside(use.File) && use.Symbol is IMethodSymbol { IsStatic: true, Name: not "Parse" } method
            && method.ContainingType.Name == "Sojourn" && method.ReturnType.Name == "Sojourn")
        .Select(use => $"{use.File} calls {use.Symbol.Name}")
        .Except(["Transforms/Race.cs calls Fixed", "Simulate/CompareFlag.cs calls Exponential"]));

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_family_or_parameter_of_one_is_spelt_out(string project)
    {
        // A family gives its own name and those of its parameters to its base class.
        HashSet<string> names = [.. SourceProject.At("src/EpiGen").Files.Where(file => !IsOutside(file.FilePath))
            .SelectMany(file => file.GetRoot().DescendantNodes().OfType<BaseListSyntax>())
            .SelectMany(Strings)];
        Assert.Superset(new HashSet<string> { "gamma", "Shape" }, names);

        // Every wait has a mean, and "exponential" is a word of the flag --compare.
        names.ExceptWith(["Mean", "exponential"]);
        Assert.Empty(SourceProject.At(project).Files.Where(file => IsOutside(file.FilePath)).SelectMany(file =>
            Strings(file.GetRoot()).Where(names.Contains).Select(name => $"{file.FilePath} has \"{name}\"")));
    }

    private static bool IsOutside(string file) => !file.StartsWith("Sojourns/", StringComparison.Ordinal);

    private static bool IsFamily(INamedTypeSymbol? type) =>
        type is not null && (type.ToDisplayString() == "EpiGen.Sojourns.Family" || IsFamily(type.BaseType));

    private static IEnumerable<string> Strings(SyntaxNode node) =>
        node.DescendantNodes().OfType<LiteralExpressionSyntax>().Select(each => each.Token.Value).OfType<string>();
}
