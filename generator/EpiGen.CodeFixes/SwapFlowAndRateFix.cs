namespace EpiGen.CodeFixes;

/// <summary>Turns a member's flows into rates, or its rates into flows.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class SwapFlowAndRateFix() : TextFix("EPI4001", "EPI4002")
{
    /// <inheritdoc/>
    protected override Mend? Find(SyntaxNode node, Diagnostic diagnostic)
    {
        (string old, string wanted) = diagnostic.Id == "EPI4001" ? ("Flow", "Rate") : ("Rate", "Flow");

        // A member has one role, so all its attributes change together. A rate needs a source.
        AttributeSyntax[] attributes =
        [
            .. (node.FirstAncestorOrSelf<MemberDeclarationSyntax>()?.AttributeLists ?? [])
                .SelectMany(list => list.Attributes)
                .Where(attribute =>
                    attribute.Name.GetLastToken().Text is var name && (name == old || name == old + "Attribute")),
        ];
        return attributes.Length > 0 && attributes.All(HasSource)
            ? new($"Mark it [{wanted}]",
                [.. attributes.Select(attribute =>
                    new TextChange(new(attribute.Name.GetLastToken().SpanStart, old.Length), wanted))])
            : null;
    }

    static bool HasSource(AttributeSyntax attribute) =>
        attribute.ArgumentList?.Arguments.Any(argument => argument.NameEquals?.Name.Identifier.Text == "From") == true;
}
