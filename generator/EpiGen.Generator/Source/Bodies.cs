namespace EpiGen.Generator.Source;

/// <summary>Finds the source of members, in any file of the project.</summary>
internal sealed class Bodies(Compilation compilation)
{
    readonly Dictionary<SyntaxTree, SemanticModel> semantics = [];
    readonly Dictionary<ISymbol, IOperation?> bodies = new(SymbolEqualityComparer.Default);

    /// <summary>The block or expression of a method or getter; null for stored values and for code elsewhere.</summary>
    public IOperation? Of(ISymbol symbol) => bodies.GetOrAdd(symbol, () => OperationOf(Declaration(symbol) switch
    {
        BaseMethodDeclarationSyntax method => method.Body ?? (SyntaxNode?)method.ExpressionBody,
        LocalFunctionStatementSyntax local => local.Body ?? (SyntaxNode?)local.ExpressionBody,
        PropertyDeclarationSyntax { ExpressionBody: { } arrow } => arrow,
        IndexerDeclarationSyntax { ExpressionBody: { } arrow } => arrow,
        BasePropertyDeclarationSyntax property when Getter(property) is { } getter =>
            getter.Body ?? (SyntaxNode?)getter.ExpressionBody,
        _ => null,
    }));

    public IOperation? InitializerOf(ISymbol field) =>
        OperationOf((Declaration(field) as VariableDeclaratorSyntax)?.Initializer?.Value);

    /// <summary>A member's body and its initial value, where it has them. Null if either has errors.</summary>
    public (IOperation? Body, IOperation? Initial)? Find(ISymbol symbol)
    {
        try
        {
            return (Of(symbol), (OperationOf(Declaration(symbol) switch
            {
                PropertyDeclarationSyntax property => property.Initializer,
                VariableDeclaratorSyntax field => field.Initializer,
                ParameterSyntax positional => positional.Default,
                _ => null,
            }) as ISymbolInitializerOperation)?.Value);
        }
        catch (Refusal)
        {
            return null;
        }
    }

    public SyntaxNode? Declaration(ISymbol symbol)
    {
        ISymbol written = symbol.OriginalDefinition switch
        {
            IMethodSymbol method =>
                (method.ReducedFrom ?? method).PartialImplementationPart ?? method.ReducedFrom ?? method,
            IPropertySymbol property => property.PartialImplementationPart ?? property,
            var other => other,
        };
        return written.DeclaringSyntaxReferences
            .FirstOrDefault(reference => compilation.ContainsSyntaxTree(reference.SyntaxTree))
            ?.GetSyntax();
    }

    public SemanticModel SemanticsOf(SyntaxNode node) =>
        semantics.GetOrAdd(node.SyntaxTree, () => compilation.GetSemanticModel(node.SyntaxTree));

    /// <summary>The variables from outside that a piece of code assigns to.</summary>
    public ISymbol[] AssignedIn(IOperation code) => code.Syntax is StatementSyntax or ExpressionSyntax
        && SemanticsOf(code.Syntax).AnalyzeDataFlow(code.Syntax) is { Succeeded: true } flow
        ? [.. flow.WrittenInside.Where(variable => !flow.VariablesDeclared.Contains(variable))]
        : [];

    /// <summary>Gives up on source that C# itself refuses, since a copy of it would only repeat the errors.</summary>
    public void RequireValid(SyntaxNode node)
    {
        if (SemanticsOf(node).GetDiagnostics(node.Span).Any(found => found.DefaultSeverity == DiagnosticSeverity.Error))
        {
            throw new Refusal();
        }
    }

    static AccessorDeclarationSyntax? Getter(BasePropertyDeclarationSyntax property) =>
        property.AccessorList?.Accessors.FirstOrDefault(accessor => accessor.Keyword.Text == "get");

    IOperation? OperationOf(SyntaxNode? node)
    {
        IOperation? operation = node is null ? null : SemanticsOf(node).GetOperation(node);
        while (operation?.Parent is IConversionOperation { IsImplicit: true } conversion)
        {
            operation = conversion;
        }

        return node is not null
            && (operation is null || operation.DescendantsAndSelf().Any(part => part is IInvalidOperation))
            ? throw new Refusal()
            : operation;
    }
}
