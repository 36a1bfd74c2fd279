namespace EpiGen.Generator.Source;

/// <summary>The source that some members run, with initializers and all that it calls in turn.</summary>
internal sealed class ReachedCode
{
    readonly HashSet<ISymbol> symbols;

    public ReachedCode(ModelGraph model, Bodies bodies, IEnumerable<ISymbol> roots)
    {
        SymbolEqualityComparer same = SymbolEqualityComparer.Default;
        symbols = new(Walks.BreadthFirst(roots.SelectMany(AndImplementation), Follow, same), same);

        IEnumerable<ISymbol> AndImplementation(ISymbol symbol) => [symbol, model.Implementation(symbol)];

        IEnumerable<ISymbol> Follow(ISymbol symbol)
        {
            (IOperation? Body, IOperation? Initial)? source = bodies.Find(symbol);
            IOperation[] own = [.. (source?.Body).DescendantsAndSelf(), .. (source?.Initial).DescendantsAndSelf()];
            Operations.AddRange(own);
            IsComplete &= source is not null && !own.Any(operation =>
                operation.ReceiverOfThis() is { } callee && bodies.Declaration(callee) is null);
            return own.Select(operation => UsedBy(operation, model)).OfType<ISymbol>().SelectMany(AndImplementation);
        }
    }

    public List<IOperation> Operations { get; } = [];

    /// <summary>False where some source has errors, or the model is handed to code that has no source.</summary>
    public bool IsComplete { get; private set; } = true;

    public bool Contains(Member member) => symbols.Contains(member.Symbol);

    static ISymbol? UsedBy(IOperation operation, ModelGraph model) => operation switch
    {
        { Parent: INameOfOperation } => null,
        IObjectCreationOperation creation => creation.Constructor,

        // In an initializer, a record's positional member is its constructor's parameter.
        IParameterReferenceOperation { Parameter: { ContainingSymbol.Name: ".ctor" } given } =>
            model.Named(given.Name)?.Symbol,
        _ => operation.Use().Member,
    };
}
