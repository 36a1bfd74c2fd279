namespace EpiGen.Generator.Reading;

/// <summary>The values of the locals and parameters at one point of a body.</summary>
internal sealed class Scope(ISymbol function, Expr? instance)
{
    /// <summary>The member, lambda or local function being read. It may assign only to its own variables.</summary>
    public ISymbol Function => function;

    public Expr? Instance => instance;

    public Dictionary<ISymbol, Expr> Values { get; private init; } = new(SymbolEqualityComparer.Default);

    /// <summary>The indices that a new sum must not bind.</summary>
    public ulong TakenIndices =>
        Values.Values.Aggregate(instance?.Free ?? 0, (bits, value) => bits | Closure.FreeIn(value));

    public Scope Copy(ISymbol? inner = null) =>
        new(inner ?? function, instance) { Values = new(Values, SymbolEqualityComparer.Default) };
}

/// <summary>A lambda or method group, with the values that it captured.</summary>
internal sealed class Closure(IOperation creation, IOperation target, Scope scope)
{
    public IOperation Creation => creation;

    public IOperation Target => target;

    public Scope Scope => scope;

    public static ulong FreeIn(Expr value) => value.Tag is Closure closure ? closure.Scope.TakenIndices : value.Free;
}
