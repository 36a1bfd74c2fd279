namespace EpiGen.Generator.Source;

/// <summary>What a piece of C# reads, followed through all that it calls. Refuses what is not repeatable.</summary>
internal sealed class CodeUsage(ModelGraph model, Bodies bodies)
{
    readonly HashSet<ISymbol> visited = new(SymbolEqualityComparer.Default);

    /// <summary>The first place that reads the state.</summary>
    public IOperation? State { get; private set; }

    /// <summary>The first place that reads the clock.</summary>
    public IOperation? Clock { get; private set; }

    /// <summary>
    /// The first place that reads the clock other than through <c>this</c>, where no copy can stand in.
    /// </summary>
    public IOperation? ForeignClock { get; private set; }

    public CodeUsage Add(IOperation operation)
    {
        if (operation is INameOfOperation)
        {
            return this;
        }

        RuntimeHelpers.EnsureSufficientExecutionStack();
        Check(operation);
        switch (operation)
        {
            case var _ when operation.Use() is ({ } member, var instance):
                Add(member, operation, instance);
                break;
            case IObjectCreationOperation { Constructor: { } constructor }:
                Add(constructor);
                break;
            case IArgumentOperation argument when argument.ReceiverOfThis() is { } callee && bodies.Of(callee) is null:
                // Code that cannot be seen might read anything of the model.
                State ??= argument.Value;
                break;
        }

        foreach (IOperation child in operation.ChildOperations)
        {
            Add(child);
        }

        return this;
    }

    public CodeUsage Add(ISymbol symbol)
    {
        if (visited.Add(symbol) && bodies.Of(model.Override(symbol)) is { } body)
        {
            Add(body);
        }

        return this;
    }

    static bool IsUnrepeatable(ISymbol symbol) => (symbol.ContainingType?.Name, symbol.Name) switch
    {
        ("DateTime" or "DateTimeOffset", "Now" or "UtcNow" or "Today") or ("Environment", "TickCount" or "TickCount64")
            or ("Guid", "NewGuid") or ("Stopwatch" or "RandomNumberGenerator" or "TimeProvider", _) =>
                !symbol.Locations[0].IsInSource,

        // A generator that is kept has a state; one that is made on the spot from a seed is repeatable.
        _ => symbol is IFieldSymbol or IPropertySymbol && symbol.ValueType().Name == "Random",
    };

    void Add(ISymbol symbol, IOperation site, IOperation? instance)
    {
        switch (model.MemberOf(symbol)?.Kind)
        {
            case MemberKind.Compartment when site.Parent is not
                (IPropertyReferenceOperation { Property.Name: "Length" }
                    or IInvocationOperation { TargetMethod.Name: "GetLength" }):
            case null when symbol.ContainingType.IsLibrary("History") || symbol.ContainingType.IsLibrary("Flow"):
                State ??= site;
                break;
            case MemberKind.Time:
                Clock ??= site;
                ForeignClock ??= instance.IsThis() ? null : site;
                break;
            case MemberKind.Axis or MemberKind.Parameter or MemberKind.Compartment:
                break;
            case var _ when instance.IsThis() || symbol is IMethodSymbol { MethodKind: MethodKind.LocalFunction }:
                Add(symbol);
                break;
            default:
                IOperation? before = Clock;
                Clock = null;
                Add(symbol);
                (ForeignClock, Clock) = (ForeignClock ?? Clock, before ?? Clock);
                break;
        }
    }

    /// <summary>Refuses one operation if it is not repeatable.</summary>
    public void Check(IOperation operation)
    {
        if ((operation.Use().Member is { } used && IsUnrepeatable(used))
            || operation is IObjectCreationOperation { Type.Name: "Random", Arguments: [] })
        {
            throw new Refusal(Rules.Unrepeatable, operation.Syntax);
        }

        IOperation? written = operation.AssignedTarget();
        while (written is IArrayElementReferenceOperation element)
        {
            written = element.ArrayReference;
        }

        if (written is IMemberReferenceOperation target && IsShared(target))
        {
            throw new Refusal(Rules.MutableState, target.Syntax);
        }

        if (operation is IMemberReferenceOperation read && IsShared(read) && model.MemberOf(read.Member) is null
            && read.Member is IFieldSymbol { IsReadOnly: false, IsConst: false }
            or IPropertySymbol { IsStatic: true, SetMethod: not null }
            && read.Member.Locations[0].IsInSource)
        {
            throw new Refusal(Rules.MutableState, operation.Syntax);
        }
    }

    bool IsShared(IMemberReferenceOperation reference) =>
        reference.Member.IsStatic || (reference.Instance.IsThis() && model.Declares(reference.Member));
}
