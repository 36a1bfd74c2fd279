namespace EpiGen.Generator.Expressions;

/// <summary>Reads the calls that the language gives a meaning: sums, histories and flows.</summary>
internal sealed class IntrinsicReader(ModelGraph model, IExpressionReader reader, StateProbe probe,
    ElementReader elements, CallReader calls, ReadingTrail trail)
{
    readonly ExprFactory factory = model.Factory;

    /// <summary>The meaning of such a call, or null for any other.</summary>
    public Expr? Read(IInvocationOperation call, Scope scope)
    {
        IMethodSymbol method = call.TargetMethod;
        Member? Receiver() => model.WholeMember(reader.Read(call.Instance!, scope));

        return (method.ContainingType.Name, method.Name) switch
        {
            ("Axis", "Sum") when method.IsIn("EpiGen") => Receiver() is { Kind: MemberKind.Axis } axis
                ? Sum(axis, call.Argument(0), scope)
                : probe.ReadsState(call, scope) ? throw new Refusal(Rules.NotAnAxis, call.Instance!.Syntax) : null,
            ("History", "Weighted") when method.IsIn("EpiGen") => Weighted(call.Argument(0), call.Argument(1), scope),
            ("History", "Delayed") when method.IsIn("EpiGen") => History(Op.Delayed,
                reader.Read(call.Argument(0), scope),
                Constant(call.Argument(1), scope, "A delay"),
                Constant(call.Argument(2), scope, "The value before the start")),
            ("Flow", "Of") when method.IsIn("EpiGen") => FlowOf(call.Argument(0), call.Argument(1), call, scope),
            ("Enumerable", "Sum") when call.Type.Sort() == Sort.Real && probe.ReadsState(call, scope) =>
                LinqSum(call.Argument(0), call.Arguments.Length > 1 ? call.Argument(1) : null, scope),
            ("Array", "GetLength") when Receiver() is { } array
                && call.Argument(0).ConstantValue.Value is int dimension
                && array.Axes.ElementAtOrDefault(dimension) is { } axis => factory.Count(axis),
            _ => null,
        };
    }

    Expr Sum(Member axis, IOperation term, Scope scope)
    {
        Expr index = factory.FreshIndex(axis, scope.TakenIndices);
        return factory.Sum(index, calls.Apply(reader.Read(term, scope), [index], term));
    }

    // I.Sum(), I.Sum(x => …) and Enumerable.Range(0, Age.Count).Sum(j => …) are sums over an axis too.
    Expr? LinqSum(IOperation source, IOperation? term, Scope scope)
    {
        if (source is IInvocationOperation { TargetMethod: { Name: "Range", ContainingType.Name: "Enumerable" } } range)
        {
            return calls.Arguments(range, scope) is [{ Number: 0 }, { Op: Op.Count } count] && term is not null
                ? Sum(count.Member, term, scope)
                : null;
        }

        return elements.EachElement(source, scope) is var (index, element)
            ? factory.Sum(index, term is null ? element : calls.Apply(reader.Read(term, scope), [element], term))
            : null;
    }

    Expr Weighted(IOperation compartment, IOperation weight, Scope scope)
    {
        Expr size = reader.Read(compartment, scope);
        Expr shape = calls.Apply(reader.Read(weight, scope), [factory.Age], weight);
        shape.RequireConstant(weight.Syntax.GetLocation(), "An age weight", Depends.Age);
        return Weigh(size);

        Expr Weigh(Expr value) => value.Op switch
        {
            Op.Compartment => History(Op.Weighted, value, shape),
            Op.Conditional => factory.Conditional(value[0], Weigh(value[1]), Weigh(value[2])),
            _ => throw new Refusal(Rules.NoHistory, compartment.Syntax),
        };
    }

    Expr History(Op op, params Expr[] args) => factory.Make(op, Sort.Real, null, args).Labelled(trail.Current.Name);

    Expr Constant(IOperation operation, Scope scope, string what)
    {
        Location location = operation.Syntax.GetLocation();
        try
        {
            return reader.Read(operation, scope).RequireConstant(location, what);
        }
        catch (Refusal refusal) when (refusal.IsOnlyUntranslatable && probe.ReadsState(operation, scope))
        {
            throw new Refusal(Rules.MustBeConstant, location, what, "the state");
        }
    }

    Expr FlowOf(IOperation name, IOperation list, IInvocationOperation call, Scope scope)
    {
        Location location = name.Syntax.GetLocation();
        string? text = reader.Read(name, scope).Tag is Code { CanFail: false, Type: "string" } own ? own.Source : null;
        Member flow = model.Transfers.FirstOrDefault(member => member.Name == text)
            ?? throw (text is null || model.SymbolNamed(text) is not null
                ? new Refusal(Rules.NotAFlow, location, text ?? Refusal.Quote(name.Syntax))
                : Refusal.Unknown("flow", text, location, model.Transfers.Select(member => member.Name)));
        IOperation[] indices = ((list as IConversionOperation)?.Operand ?? list)
            is ICollectionExpressionOperation collection
            ? [.. collection.Elements]
            : throw Refusals.NotDifferentiable(list);
        if (flow.IsBroken)
        {
            throw new Refusal();
        }

        if (indices.Length > 0 && indices.Length != flow.Axes.Count)
        {
            throw Refusal.WrongRank(call.Syntax.GetLocation(), flow.Name, flow.Axes.Count, indices.Length);
        }

        IEnumerable<Expr> subscripts = indices.Select((index, dimension) =>
            (elements.Subscript(index, flow, dimension, scope) ?? throw Refusals.NotDifferentiable(index))
                .RequireConstant(index.Syntax.GetLocation(), "The index of a flow"));
        return factory.Make(Op.FlowOf, Sort.Real, flow, factory.Positions(flow, subscripts));
    }
}
