namespace EpiGen.Generator.Expressions;

/// <summary>The values of the locals and parameters at one point of a body.</summary>
/// <param name="Function">The member, lambda or local function. It may assign only to its own variables.</param>
internal sealed record Scope(ISymbol Function, Expr? Instance)
{
    public Dictionary<ISymbol, Expr> Values { get; private init; } = new(SymbolEqualityComparer.Default);

    /// <summary>The indices that a new sum must not bind.</summary>
    public ulong TakenIndices =>
        Values.Values.Aggregate(Instance?.Free ?? 0, (bits, value) => bits | Closure.FreeIn(value));

    public Scope With(ISymbol variable, Expr value)
    {
        Values[variable] = value;
        return this;
    }

    /// <summary>Gives the function's parameters their values.</summary>
    public Scope WithArguments(Expr[] arguments)
    {
        ISymbol definition = Function.OriginalDefinition;
        foreach (var parameter in ((definition as IMethodSymbol)?.PartialImplementationPart ?? definition).Parameters())
        {
            Values[parameter] = arguments[parameter.Ordinal];
        }

        IParameterSymbol? extended = Function.ContainingType?.ExtensionParameter;
        return extended is null || Instance is null ? this : With(extended.OriginalDefinition, Instance);
    }

    public Expr ValueOf(ISymbol variable, IOperation site) =>
        Values.GetOrNull(variable.OriginalDefinition) ?? throw Refusals.Unbound(variable, site.Syntax);

    public void Assign(ISymbol variable, Expr value, IOperation site)
    {
        ISymbol owner = (variable.ContainingSymbol as IMethodSymbol)?.AssociatedSymbol ?? variable.ContainingSymbol;

        // A lambda was read with the values that its variables had when it was made.
        bool isCaptured =
            Values.Values.Any(known => known.Tag is Closure closure && closure.Creation.Variables().Any(variable.Is));
        if (isCaptured || !owner.Is(Function.OriginalDefinition) || variable is ILocalSymbol { IsRef: true })
        {
            throw Refusals.NotDifferentiable(site);
        }

        value.Name ??= variable.Name;
        Values[variable] = value;
    }

    public Scope Copy(ISymbol? inner = null) =>
        new(inner ?? Function, Instance) { Values = new(Values, SymbolEqualityComparer.Default) };
}

/// <summary>A lambda or method group, with the values that it captured.</summary>
internal sealed record Closure(IDelegateCreationOperation Creation, Scope Scope)
{
    public static ulong FreeIn(Expr value) => value.Tag is Closure closure ? closure.Scope.TakenIndices : value.Free;
}
