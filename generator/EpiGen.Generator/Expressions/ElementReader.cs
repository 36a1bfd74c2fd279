namespace EpiGen.Generator.Expressions;

/// <summary>Reads elements of arrays, and holds each index to its axis. Null leaves an element to C#.</summary>
internal sealed class ElementReader(ModelGraph model, IExpressionReader reader)
{
    readonly ExprFactory factory = model.Factory;

    /// <summary>The axis on which each index of unknown axis was first used.</summary>
    public Dictionary<Expr, Member> InferredAxes { get; } = [];

    public Expr? Element(Expr array, IReadOnlyList<IOperation> indices, IOperation site, Scope scope)
    {
        if (array.Op == Op.Conditional)
        {
            return Element(array[1], indices, site, scope) is { } then
                && Element(array[2], indices, site, scope) is { } otherwise
                ? factory.Conditional(array[0], then, otherwise)
                : null;
        }

        Member? member = model.WholeMember(array) is { Axes.Count: > 0 } found ? found : null;
        if (member is not null && indices.Count != member.Axes.Count)
        {
            throw new Refusal();
        }

        Expr[] subscripts = [.. indices.Select((index, dimension) => Subscript(index, member, dimension, scope)!)
            .TakeWhile(subscript => subscript is not null)];
        return subscripts.Length < indices.Count ? null : Element(array, subscripts, site.Type.Sort(), site);
    }

    public Expr Element(Expr array, Expr[] subscripts, Sort sort, IOperation? site)
    {
        // A subscript that the state chooses becomes a choice between elements.
        int chosen = Array.FindIndex(subscripts, subscript =>
            subscript.ReadsState || (array.ReadsState && !subscript.IsConstant));
        if (chosen >= 0)
        {
            Expr choice = subscripts[chosen];
            Expr Branch(int arm) => Element(
                array, [.. subscripts.Select((other, place) => place == chosen ? choice[arm] : other)], sort, site);
            return choice.Op == Op.Conditional
                ? factory.Conditional(choice[0], Branch(1), Branch(2))
                : throw Refusals.NotDifferentiable(site!);
        }

        return model.WholeMember(array) switch
        {
            { Kind: MemberKind.Compartment } compartment => factory.Compartment(compartment, subscripts),
            { Axes.Count: > 0 } parameter => ExprFactory.Named(
                factory.Make(Op.Element, sort, parameter, [array, .. factory.Positions(parameter, subscripts)]), array),
            _ => array.ReadsState
                ? throw Refusals.NotDifferentiable(site!)
                : factory.Make(Op.Element, sort, null, [array, .. subscripts]),
        };
    }

    /// <summary>A new index over the one axis of an array, and the element at it.</summary>
    public (Expr Index, Expr Element)? EachElement(IOperation source, Scope scope)
    {
        Expr array = reader.Read(source, scope);
        if (model.WholeMember(array) is not { Axes: [var axis], Type: IArrayTypeSymbol type })
        {
            return null;
        }

        Expr index = factory.FreshIndex(axis, scope.TakenIndices);
        return (index, Element(array, [index], type.ElementType.Sort(), source));
    }

    public Expr? Subscript(IOperation index, Member? array, int dimension, Scope scope)
    {
        if (index is IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd)
        {
            return array is null
                ? null
                : factory.Subtract(factory.Count(array.Axes[dimension]), reader.Read(fromEnd.Operand, scope));
        }

        // An enum cast to int, or any other type of subscript, is left to C#.
        if (index.Type.Sort() != Sort.Integer)
        {
            return null;
        }

        Expr subscript = reader.Read(index, scope);
        if (array is not null)
        {
            CheckAxis(subscript, array, array.Axes[dimension], index.Syntax);
        }

        return subscript;
    }

    void CheckAxis(Expr subscript, Member array, Member axis, SyntaxNode syntax)
    {
        Expr index = subscript.Shift?.Stem ?? subscript;
        if (index is { Op: Op.Index, Index.Axis: null })
        {
            InferredAxes.GetOrAdd(index, () => axis);
        }
        else if (index is { Op: Op.Index, Index.Axis: { } own } && own != axis)
        {
            throw new Refusal(Rules.WrongAxis, syntax, own.Name, array.Name, axis.Name);
        }
    }
}
