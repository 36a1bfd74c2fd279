namespace EpiGen.Generator.Expressions;

/// <summary>Chooses what the copy of an instance holds, for code that runs after set-up.</summary>
internal sealed class MemberCopier(ModelGraph model, Bodies bodies, StateProbe probe)
{
    // Values are copied at set-up. Methods, and properties that read the clock, are rewritten to run on those values.
    public void Copy(ISymbol symbol)
    {
        if (model.Copies.ContainsKey(symbol))
        {
            return;
        }

        model.Copies[symbol] = new CopiedMember(symbol, null, []);
        bool isInput = model.MemberOf(symbol) is { IsInput: true };
        if (symbol is IMethodSymbol || (!isInput && probe.UsageOf(symbol).Clock is not null))
        {
            CodeRewriter rewriter = new(model, bodies, "this", isOnModel: true);
            string text = rewriter.Rewrite(bodies.Declaration(symbol)!);
            if (rewriter.Captured.Count > 0)
            {
                throw Refusals.Unbound(rewriter.Captured[0], bodies.Declaration(symbol)!);
            }

            MemberDeclarationSyntax copy = SyntaxFactory.ParseMemberDeclaration(text)!.WithModifiers(default);
            model.Copies[symbol] = new CopiedMember(symbol, "public " + copy.ToFullString(), rewriter.Members);
            rewriter.Members.ToList().ForEach(Copy);
        }
    }
}
