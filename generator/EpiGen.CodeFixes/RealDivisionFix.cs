namespace EpiGen.CodeFixes;

/// <summary>Makes a division of whole numbers keep its fraction.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class RealDivisionFix() : TextFix("EPI2011", "EPI2012")
{
    /// <inheritdoc/>
    protected override Mend? Find(SyntaxNode node, Diagnostic diagnostic)
    {
        if (node is not BinaryExpressionSyntax division)
        {
            return null;
        }

        // A cast binds more tightly than any operator that can stand unbracketed on the right.
        ExpressionSyntax? literal = new[] { division.Left, division.Right }.FirstOrDefault(side =>
            side is LiteralExpressionSyntax && side.ToString().All(letter => char.IsDigit(letter) || letter == '_'));
        return new("Divide as doubles",
            literal is not null ? Insert(literal.Span.End, ".0")
            : division.Left is BinaryExpressionSyntax ? Insert(division.Right.SpanStart, "(double)")
            : Insert(division.Left.SpanStart, "(double)"));
    }
}
