namespace EpiGen.Generator.Source;

/// <summary>The source that some members run, with initializers and all that it calls in turn.</summary>
internal sealed class ReachedCode
{
    readonly HashSet<ISymbol> symbols = new(SymbolEqualityComparer.Default);
    readonly Queue<ISymbol> pending = [];
    readonly ModelGraph model;

    public ReachedCode(ModelGraph model, Bodies bodies, IEnumerable<ISymbol> roots)
    {
        this.model = model;
        roots.ToList().ForEach(Add);
        while (pending.Count > 0)
        {
            ISymbol symbol = pending.Dequeue();
            IsComplete &= bodies.TryFind(symbol, out IOperation? body, out IOperation? initial);
            foreach (IOperation operation in body.DescendantsAndSelf().Concat(initial.DescendantsAndSelf()))
            {
                Operations.Add(operation);
                Follow(operation, bodies);
            }
        }
    }

    public List<IOperation> Operations { get; } = [];

    /// <summary>False where some source has errors, or the model is handed to code that has no source.</summary>
    public bool IsComplete { get; private set; } = true;

    public bool Contains(Member member) => symbols.Contains(member.Symbol);

    void Follow(IOperation operation, Bodies bodies)
    {
        ISymbol? used = operation switch
        {
            { Parent: INameOfOperation } => null,
            IObjectCreationOperation creation => creation.Constructor,

            // In an initializer, a record's positional member is its constructor's parameter.
            IParameterReferenceOperation { Parameter: { ContainingSymbol.Name: ".ctor" } given } =>
                model.Named(given.Name)?.Symbol,
            _ => operation.Use().Member,
        };
        if (used is not null)
        {
            Add(used);
        }

        IsComplete &= !(operation is IArgumentOperation { Parameter.ContainingSymbol: { } callee } argument
            && argument.Value.IsThis() && bodies.Declaration(callee) is null);
    }

    void Add(ISymbol symbol)
    {
        foreach (ISymbol found in new[] { symbol, model.Implementation(symbol) }.Where(symbols.Add))
        {
            pending.Enqueue(found);
        }
    }
}
