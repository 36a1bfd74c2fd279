namespace EpiGen.Generator.Source;

/// <summary>
/// Rewrites C# so that it means the same in the generated file: names are qualified, and <c>this</c> becomes
/// <paramref name="receiver"/>.
/// </summary>
internal sealed class CodeRewriter(ModelGraph model, Bodies bodies, string receiver, bool isOnModel)
    : CSharpSyntaxRewriter
{
    readonly List<SyntaxNode> roots = [];

    /// <summary>The members of the instance that the code uses.</summary>
    public HashSet<ISymbol> Members { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The locals, parameters and local functions that it uses but does not declare.</summary>
    public List<ISymbol> Captured { get; } = [];

    public bool UsesInstance { get; private set; }

    public string Rewrite(SyntaxNode node)
    {
        bodies.RequireValid(node);
        roots.Add(node);
        return Visit(node).WithoutTrivia().NormalizeWhitespace(eol: "\n").ToFullString();
    }

    // Comments go, and so do directives, which might be cut in half.
    public override SyntaxTrivia VisitTrivia(SyntaxTrivia trivia) => SyntaxFactory.Space;

    public override SyntaxNode? VisitAttributeList(AttributeListSyntax node) => null;

    public override SyntaxNode? VisitIdentifierName(IdentifierNameSyntax node) => Qualify(node, node.Identifier.Text);

    public override SyntaxNode? VisitGenericName(GenericNameSyntax node) =>
        Qualify(node, node.Identifier.Text + Visit(node.TypeArgumentList));

    public override SyntaxNode? VisitAliasQualifiedName(AliasQualifiedNameSyntax node) =>
        bodies.SemanticsOf(node).GetSymbolInfo(node).Symbol is { } symbol
            ? SyntaxFactory.ParseName(symbol.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat))
            : node;

    public override SyntaxNode? VisitBaseExpression(BaseExpressionSyntax node) =>
        throw new Refusal(Rules.OutOfReach, node, "Move this code to a helper of its own");

    public override SyntaxNode? VisitFieldExpression(FieldExpressionSyntax node) =>
        throw new Refusal(Rules.OutOfReach, node, "Declare the field");

    public override SyntaxNode? VisitThisExpression(ThisExpressionSyntax node)
    {
        UsesInstance = true;
        ISymbol? member = node.Parent is MemberAccessExpressionSyntax access ? SymbolOf(access) : null;
        return SyntaxFactory.ParseExpression(InstanceFor(member));
    }

    public override SyntaxNode? VisitInvocationExpression(InvocationExpressionSyntax node) =>
        bodies.SemanticsOf(node).GetConstantValue(node).Value is string name
            ? SyntaxFactory.LiteralExpression(SyntaxKind.StringLiteralExpression, SyntaxFactory.Literal(name))
            : base.VisitInvocationExpression(node);

    public override SyntaxNode? VisitQueryExpression(QueryExpressionSyntax node)
    {
        model.Imports.Add("System.Linq");
        return base.VisitQueryExpression(node);
    }

    // A hole of an interpolated string would end at the colons of "global::".
    public override SyntaxNode? VisitInterpolation(InterpolationSyntax node) =>
        node.WithExpression(SyntaxFactory.ParenthesizedExpression((ExpressionSyntax)Visit(node.Expression)));

    static bool FollowsQualifier(SimpleNameSyntax node) => node.Parent switch
    {
        MemberAccessExpressionSyntax access => access.Name == node,
        QualifiedNameSyntax qualified => qualified.Right == node,
        AssignmentExpressionSyntax { Parent: InitializerExpressionSyntax list } assignment => assignment.Left == node
            && list.Kind() is SyntaxKind.ObjectInitializerExpression or SyntaxKind.WithInitializerExpression,
        MemberBindingExpressionSyntax or NameColonSyntax or NameEqualsSyntax => true,
        _ => node.Ancestors().Any(outer => outer is ExpressionColonSyntax),
    };

    ISymbol? SymbolOf(SyntaxNode node) => bodies.SemanticsOf(node).GetSymbolInfo(node).Symbol;

    SyntaxNode Qualify(SimpleNameSyntax node, string name)
    {
        ISymbol? symbol = node.IsVar || node.Parent is NameColonSyntax ? null : SymbolOf(node);
        bool isInside = symbol is not null && symbol.DeclaringSyntaxReferences.Any(declared =>
            roots.Any(root => root.SyntaxTree == declared.SyntaxTree && root.Span.Contains(declared.Span)));
        switch (symbol)
        {
            case ILocalSymbol or IParameterSymbol or IMethodSymbol { MethodKind: MethodKind.LocalFunction }:
                if (!isInside && !Captured.Any(symbol.OriginalDefinition.Is))
                {
                    Captured.Add(symbol.OriginalDefinition);
                }

                return SyntaxFactory.ParseName(name);
            case ITypeParameterSymbol when isInside:
            case null or IRangeVariableSymbol or IDiscardSymbol or ILabelSymbol
                or { ContainingType.IsAnonymousType: true }:
                return SyntaxFactory.ParseName(name);
            case not INamespaceSymbol when !model.CanReach(symbol):
                throw Refusal.OutOfReach(symbol, node.GetLocation());
        }

        if (symbol is IMethodSymbol { IsExtensionMethod: true } or { ContainingType.IsExtension: true }
            && !symbol.ContainingNamespace.IsGlobalNamespace)
        {
            model.Imports.Add(symbol.ContainingNamespace.ToDisplayString());
        }

        if (FollowsQualifier(node))
        {
            return SyntaxFactory.ParseName(name);
        }

        if (symbol is INamespaceOrTypeSymbol)
        {
            return SyntaxFactory.ParseTypeName(symbol.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat));
        }

        UsesInstance |= !symbol.IsStatic;
        return SyntaxFactory.ParseExpression(
            $"{(symbol.IsStatic ? symbol.ContainingType.FullName() : InstanceFor(symbol))}.{name}");
    }

    // The copy of a model has its members but not its type, so any other use goes back to the model.
    string InstanceFor(ISymbol? member)
    {
        if (isOnModel && member is not null && model.Declares(member)
            && (member is not IMethodSymbol || bodies.Of(model.Override(member)) is not null))
        {
            Members.Add(model.Override(member.OriginalDefinition));
            return receiver;
        }

        return isOnModel ? $"(({model.Type.FullName()}){receiver})" : receiver;
    }
}
