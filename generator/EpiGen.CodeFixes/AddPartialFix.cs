namespace EpiGen.CodeFixes;

/// <summary>Makes a model, or a type around it, partial.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class AddPartialFix() : TextFix("EPI1001")
{
    /// <inheritdoc/>
    protected override Mend? Find(SyntaxNode node, Diagnostic diagnostic) =>
        node is TypeDeclarationSyntax type && !type.Modifiers.Any(SyntaxKind.PartialKeyword)
            ? new($"Make '{type.Identifier.ValueText}' partial", Insert(type.Keyword.SpanStart, "partial "))
            : null;
}
