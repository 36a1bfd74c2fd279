namespace EpiGen.Generator.Graph;

/// <summary>Questions about symbols and attributes that every stage asks.</summary>
internal static class Symbols
{
    public static ITypeSymbol ValueType(this ISymbol symbol) => symbol switch
    {
        IPropertySymbol property => property.Type,
        IFieldSymbol field => field.Type,
        ILocalSymbol local => local.Type,
        IParameterSymbol parameter => parameter.Type,
        _ => ((IMethodSymbol)symbol).ReturnType,
    };

    public static ImmutableArray<IParameterSymbol> Parameters(this ISymbol symbol) =>
        (symbol as IMethodSymbol)?.Parameters ?? [];

    public static Sort Sort(this ITypeSymbol? type) => type?.SpecialType switch
    {
        SpecialType.System_Double => Graph.Sort.Real,
        SpecialType.System_Int32 => Graph.Sort.Integer,
        SpecialType.System_Boolean => Graph.Sort.Boolean,
        _ => Graph.Sort.Other,
    };

    /// <summary>Whether it is the type of this name in the namespace <c>EpiGen</c>.</summary>
    public static bool IsLibrary(this ITypeSymbol? type, string? name) =>
        type is not null && type.Name == name && type.IsIn("EpiGen");

    public static bool IsIn(this ISymbol symbol, string space) =>
        symbol.ContainingNamespace?.ToDisplayString() == space;

    public static bool Is(this ISymbol? symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    public static string FullName(this ITypeSymbol type) =>
        type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    /// <summary>A name as source code spells it.</summary>
    public static string Escape(string name) => SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : "@" + name;

    /// <summary>A name without the punctuation that explicit implementations have.</summary>
    public static string Identifier(string name) => new([.. name.Where(SyntaxFacts.IsIdentifierPartCharacter)]);

    /// <summary>Source code that reads a member, of the given instance unless it is static.</summary>
    public static string On(this ISymbol member, string instance) =>
        $"{(member.IsStatic ? member.ContainingType.FullName() : instance)}.{Escape(member.Name)}";

    public static IEnumerable<INamedTypeSymbol> AndBases(this INamedTypeSymbol type) =>
        type.BaseType is { SpecialType: not SpecialType.System_Object } parent ? [type, .. parent.AndBases()] : [type];

    public static IEnumerable<ISymbol> MembersWithBases(this INamedTypeSymbol type) =>
        type.AndBases().SelectMany(declaring => declaring.GetMembers());

    public static AttributeData? ModelAttribute(this INamedTypeSymbol type) =>
        type.GetAttributes().FirstOrDefault(attribute => attribute.AttributeClass.IsLibrary("ModelAttribute"));

    public static IEnumerable<INamedTypeSymbol> AndContainers(this INamedTypeSymbol type) =>
        type.ContainingType is { } outer ? [type, .. outer.AndContainers()] : [type];

    public static bool IsOverridable(this ISymbol symbol) =>
        (symbol.IsVirtual || symbol.IsAbstract || symbol.IsOverride) && !symbol.IsSealed
            && !symbol.ContainingType.IsSealed;

    public static bool Overrides(this ISymbol? symbol, ISymbol other) => symbol is not null && (symbol.Is(other)
        || ((symbol as IMethodSymbol)?.OverriddenMethod
            ?? (ISymbol?)(symbol as IPropertySymbol)?.OverriddenProperty).Overrides(other));

    /// <summary>
    /// The setter or field through which a member can be given another value; null for a computed one.
    /// </summary>
    public static ISymbol? Storage(this ISymbol symbol) => symbol switch
    {
        { IsStatic: true } => null,
        IPropertySymbol property => property.SetMethod
            ?? property.ContainingType.GetMembers($"<{property.Name}>k__BackingField").FirstOrDefault(),
        _ => symbol as IFieldSymbol,
    };

    public static object? Named(this AttributeData attribute, string name) =>
        attribute.NamedArguments.FirstOrDefault(argument => argument.Key == name).Value
            is { Kind: not TypedConstantKind.Array } constant
            ? constant.Value
            : null;

    public static Location Location(this AttributeData attribute) =>
        attribute.ApplicationSyntaxReference?.GetSyntax().GetLocation() ?? Microsoft.CodeAnalysis.Location.None;

    /// <summary>Where the value of a named argument is written, or else the attribute.</summary>
    public static Location Location(this AttributeData attribute, string name) =>
        Arguments(attribute).FirstOrDefault(argument => argument.NameEquals?.Name.Identifier.ValueText == name)
            ?.Expression.GetLocation() ?? attribute.Location();

    /// <summary>Where a positional argument is written, or else the attribute.</summary>
    public static Location Location(this AttributeData attribute, int position) =>
        Arguments(attribute).Where(argument => argument.NameEquals is null).ElementAtOrDefault(position)
            ?.Expression.GetLocation() ?? attribute.Location();

    static SeparatedSyntaxList<AttributeArgumentSyntax> Arguments(AttributeData attribute) =>
        (attribute.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax)?.ArgumentList?.Arguments ?? default;
}
