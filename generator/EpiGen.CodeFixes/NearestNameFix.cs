using System.Text.RegularExpressions;
using EpiGen.Generator.Diagnostics;

namespace EpiGen.CodeFixes;

/// <summary>Replaces an unknown name with the nearest one that the model has, and keeps any subscripts.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class NearestNameFix() : TextFix("EPI1004")
{
    /// <inheritdoc/>
    protected override Mend? Find(SyntaxNode node, Diagnostic diagnostic)
    {
        if (node is not (LiteralExpressionSyntax or InvocationExpressionSyntax)
            || diagnostic.Properties.GetValueOrDefault(FixKeys.Typed) is not { Length: > 0 } typed
            || diagnostic.Properties.GetValueOrDefault(FixKeys.Nearest) is not { } nearest)
        {
            return null;
        }

        TextChange[] changes =
        [
            .. Regex.Matches(node.ToString(), $@"(?<!\w){Regex.Escape(typed)}(?!\w)").Cast<Match>()
                .Select(match => new TextChange(new(node.SpanStart + match.Index, match.Length), nearest)),
        ];
        return changes.Length > 0 ? new($"Change to '{nearest}'", changes) : null;
    }
}
