using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace EpiGen.Architecture.Tests;

/// <summary>States what the analysis and the command line may reach of the runtime, beyond its public API.</summary>
public class SurfaceTests
{
    private static readonly string[] InternalTypes =
    [
        // An instance as equations, and the records of its layout.
        "BoundModel", "AgeProfile", "Partial",
        "Channel", "DelayedHistory", "SojournExit", "StateSwitch", "TimedCompartment", "WeightedHistory",

        // Runs, and states to start from or to show.
        "RunDriver", "Ensemble", "OutputTimes", "SteadyStart", "FixedState",

        // Names, limits and text.
        "ModelShape", "MemberPath", "NameMatch", "Spelling", "Limits", "Text",

        // Mathematics that knows no model.
        "Bisection", "ChebyshevSamples", "DelegateFunction", "EdgeFinder", "IncompleteGamma", "NearZero",
    ];

    private static readonly string[] PublicTypesWithInternalMembers =
        ["ModelLayout", "ModelMember", "Partials", "Simulation", "Sojourn", "StateView", "Trajectory"];

    [Fact]
    public void Nothing_else_is_reached_and_nothing_is_listed_in_vain()
    {
        ILookup<string, string> users = ((string[])["src/EpiGen.Analysis", "src/EpiGen.Cli"]).Select(SourceProject.At)
            .SelectMany(source => source.Files.SelectMany(file =>
                Reached(source.Compilation.GetSemanticModel(file)).Distinct().Select(type => (type, file.FilePath))))
            .ToLookup(use => use.type, use => use.FilePath);
        string[] listed = [.. InternalTypes, .. PublicTypesWithInternalMembers];

        Assert.Empty(users.Where(type => !listed.Contains(type.Key)).Select(type => $"{type.Key} in {type.First()}"));
        Assert.DoesNotContain(listed, type => !users.Contains(type));
    }

    // The type of every expression counts, so neither var nor a lambda's parameter hides one.
    private static IEnumerable<string> Reached(SemanticModel model) => model.SyntaxTree.GetRoot().DescendantNodes()
        .OfType<ExpressionSyntax>()
        .SelectMany(node => PartsOf(model.GetTypeInfo(node).Type).Where(IsInternal)
            .Concat(OwnerOfInternalMember(model, node)))
        .Where(type => type.ContainingAssembly?.Name == "EpiGen")
        .Select(type => type.Name);

    // An inherited member belongs to the type through which it is read.
    private static ITypeSymbol[] OwnerOfInternalMember(SemanticModel model, ExpressionSyntax node)
    {
        if (model.GetSymbolInfo(node).Symbol is not { ContainingType: { } owner } member || !IsInternal(member))
        {
            return [];
        }

        MemberAccessExpressionSyntax? access = node as MemberAccessExpressionSyntax
            ?? (node.Parent is MemberAccessExpressionSyntax parent && parent.Name == node ? parent : null);
        return access is not null && model.GetTypeInfo(access.Expression).Type is { } receiver
            && SymbolEqualityComparer.Default.Equals(receiver.BaseType, owner) ? [receiver] : [owner];
    }

    private static IEnumerable<ITypeSymbol> PartsOf(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => PartsOf(array.ElementType),
        INamedTypeSymbol named => named.TypeArguments.SelectMany(PartsOf).Append(named),
        _ => [],
    };

    private static bool IsInternal(ISymbol symbol) =>
        symbol.DeclaredAccessibility is not (Accessibility.Public or Accessibility.NotApplicable)
        || (symbol.ContainingType is { } owner && IsInternal(owner));
}
