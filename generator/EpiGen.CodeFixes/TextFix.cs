using Microsoft.CodeAnalysis.CodeActions;

namespace EpiGen.CodeFixes;

/// <summary>A mend, as the edits to the text that make it. Everything around them keeps its layout.</summary>
/// <param name="Title">What the editor offers.</param>
/// <param name="Changes">The edits.</param>
public sealed record Mend(string Title, params TextChange[] Changes);

/// <summary>A code fix that needs only the syntax at its diagnostic.</summary>
/// <param name="ids">The diagnostics that it mends.</param>
public abstract class TextFix(params string[] ids) : CodeFixProvider
{
    /// <inheritdoc/>
    public sealed override ImmutableArray<string> FixableDiagnosticIds => [.. ids];

    /// <inheritdoc/>
    public sealed override FixAllProvider GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    /// <inheritdoc/>
    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        Document document = context.Document;
        SyntaxNode? root = await document.GetSyntaxRootAsync(context.CancellationToken).ConfigureAwait(false);
        SourceText text = await document.GetTextAsync(context.CancellationToken).ConfigureAwait(false);
        foreach (Diagnostic diagnostic in context.Diagnostics)
        {
            if (root?.FindNode(diagnostic.Location.SourceSpan, getInnermostNodeForTie: true) is { } node
                && Find(node, diagnostic) is { } mend)
            {
                Task<Document> Apply(CancellationToken _) =>
                    Task.FromResult(document.WithText(text.WithChanges(mend.Changes)));
                context.RegisterCodeFix(CodeAction.Create(mend.Title, Apply, diagnostic.Id), diagnostic);
            }
        }
    }

    /// <summary>The mend for a diagnostic at a node, or null where none is clear.</summary>
    protected abstract Mend? Find(SyntaxNode node, Diagnostic diagnostic);

    /// <summary>An edit that only adds text.</summary>
    protected static TextChange Insert(int position, string text) => new(new(position, 0), text);
}
