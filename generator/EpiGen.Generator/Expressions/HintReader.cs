namespace EpiGen.Generator.Expressions;

/// <summary>
/// Opaque code may compare with the clock too, as a loop over a list of windows does. Its readable parts are gathered
/// as hints, with each loop variable standing for all its values. An extra stop does no harm, so branches are ignored.
/// </summary>
internal sealed class HintReader(
    ExprFactory factory, Bodies bodies, IExpressionReader reader, MemberCopier copier, ReadingTrail trail)
{
    readonly HashSet<ISymbol> hinting = new(SymbolEqualityComparer.Default);
    int itemCount;

    public Expr[] OfBody(IOperation body, Scope scope) => Gather(() => Hints(body, scope));

    public Expr[] OfParts(IOperation operation, Scope scope) => Gather(() => HintsInside(operation, scope));

    public Expr[] OfCall(ISymbol symbol, Expr? instance, Expr[] arguments)
    {
        if (bodies.Of(symbol) is not { } body)
        {
            return Gather(() => [.. Steps(symbol, arguments).Select(line => factory.Call(Functions.Floor, line))]);
        }

        if (!hinting.Add(symbol))
        {
            return [];
        }

        Expr[] hints = trail.Within(symbol, () => OfBody(body, new Scope(symbol, instance).WithArguments(arguments)));
        hinting.Remove(symbol);
        return hints;
    }

    // Library methods whose results step wherever a line is a whole number: days of the calendar, and rounding.
    Expr[] Steps(ISymbol method, Expr[] arguments) => (method.Name, arguments) switch
    {
        ("AddDays", [{ Sort: Sort.Real } days]) => [days],
        ("Round" or "ToInt32", [{ Sort: Sort.Real }] or [{ Sort: Sort.Real }, { Sort: Sort.Other }]) =>
            [factory.Multiply(factory.Real(2), arguments[0])],
        ("IEEERemainder" or "Ieee754Remainder", [var value, var period]) =>
            [factory.Add(factory.Divide(value, period), factory.Real(0.5))],
        _ => [],
    };

    /// <summary>The extra argument of opaque code that holds its hints, if there are any.</summary>
    Expr[] Gather(Func<List<Expr>> find)
    {
        (int partCount, List<Expr> hints) = (trail.Parts.Count, find());
        trail.Parts.RemoveRange(partCount, trail.Parts.Count - partCount);
        Walks.Reachable(hints).Select(node => node.Tag).OfType<Code>().SelectMany(code => code.Members)
            .ToList().ForEach(copier.Copy);
        return hints.Count == 0 ? [] : [factory.Make(Op.Hints, Sort.Other, null, [.. hints.Distinct()])];
    }

    List<Expr> Hints(IOperation operation, Scope scope)
    {
        if (operation.Type.Sort() == Sort.Other || operation is IAssignmentOperation
            || Attempt(operation, scope) is not { } value)
        {
            return HintsInside(operation, scope);
        }

        return value.Reads(Depends.Clock | Depends.Age) && !value.ReadsState ? [value] : [];
    }

    List<Expr> HintsInside(IOperation operation, Scope scope)
    {
        switch (operation)
        {
            case ILoopOperation loop:
                return HintsOfLoop(loop, scope);
            case IInvocationOperation { TargetMethod.Name: "BinarySearch", Arguments: [.., var sought] } search
                when SequenceOf(search) is { } list
                    && ElementType(list.Type) is { SpecialType: SpecialType.System_Double } type
                    && Attempt(list, scope) is { } knots
                    && Attempt(sought.Value, scope) is { Sort: Sort.Real } line:
                return ForEach([knots], type, knot => [factory.Compare(Op.Greater, line, knot)]);
            case IInvocationOperation call
                when SequenceOf(call) is { } source && Attempt(source, scope) is { ReadsState: false } items:
                return [.. call.ChildOperations.SelectMany(child =>
                    LambdaOf(child) is { Symbol.Parameters: [var item, ..] } lambda
                        && item.Type.Is(ElementType(source.Type))
                        ? ForEach([items], item.Type, each =>
                            Hints(lambda.Body, scope.Copy(lambda.Symbol).With(item, each)))
                        : Hints(child, scope))];
            case IAnonymousFunctionOperation or ILocalFunctionOperation:
                return [];
        }

        List<Expr> hints = [.. operation.ChildOperations.SelectMany(child => Hints(child, scope))];
        if (operation is IVariableDeclaratorOperation declarator
            && declarator.GetVariableInitializer() is { } initializer)
        {
            Suppose(declarator.Symbol, initializer.Value, scope);
        }
        else if (operation is IExpressionStatementOperation or IConditionalOperation or ISwitchOperation)
        {
            // After a branch, a variable that it may have changed is unknown.
            IOperation? value =
                ((operation as IExpressionStatementOperation)?.Operation as ISimpleAssignmentOperation)?.Value;
            ISymbol[] written = bodies.AssignedIn(operation);
            Array.ForEach(written, variable => Suppose(variable, written.Length == 1 ? value : null, scope));
        }

        return hints;
    }

    List<Expr> HintsOfLoop(ILoopOperation loop, Scope scope)
    {
        ISymbol[] written = bodies.AssignedIn(loop);
        Array.ForEach(written, variable => scope.Values.Remove(variable));
        if (loop is IForEachLoopOperation each)
        {
            IOperation collection = each.Collection.Unconverted();
            return Attempt(collection, scope) is { ReadsState: false } items && ElementType(collection.Type) is { } type
                ? ForEach([items], type, item =>
                    Hints(loop.Body, Unpack(each.LoopControlVariable, item, type, scope.Copy())))
                : Hints(loop.Body, scope.Copy());
        }

        // A counter runs between its bounds, or else over the array that it is a subscript of.
        foreach (ISymbol counter in loop.Locals.Concat(written)
            .Where(variable => variable.ValueType().Sort() == Sort.Integer))
        {
            if (Bounds(loop, counter, scope) is { } bounds)
            {
                IOperation? test = (loop as IForLoopOperation)?.Condition ?? (loop as IWhileLoopOperation)?.Condition;
                IOperation[] repeated = test is null ? [loop.Body] : [test, loop.Body];
                return ForEach(bounds, counter.ValueType(), item =>
                    [.. repeated.SelectMany(part => Hints(part, scope.Copy().With(counter, item)))]);
            }
        }

        return Hints(loop.Body, scope.Copy());
    }

    Expr[]? Bounds(ILoopOperation loop, ISymbol counter, Scope scope)
    {
        if (loop is IForLoopOperation { Before: [var first], Condition: IBinaryOperation test }
            && counter.Is(test.LeftOperand.Variable())
            && test.OperatorKind is BinaryOperatorKind.LessThan or BinaryOperatorKind.LessThanOrEqual
            && first.Descendants().OfType<IVariableInitializerOperation>().FirstOrDefault() is { } initializer
            && Attempt(initializer.Value, scope) is { Course: Course.Flat } start
            && Attempt(test.RightOperand, scope) is { Course: Course.Flat } end)
        {
            bool isStrict = test.OperatorKind == BinaryOperatorKind.LessThan;
            return [start, isStrict ? end : factory.Add(end, factory.Integer(1))];
        }

        IOperation? array = loop.Descendants().OfType<IArrayElementReferenceOperation>()
            .FirstOrDefault(element => element.Indices[0].Variables().Any(counter.Is))?.ArrayReference;
        return array is not null && Attempt(array, scope) is { IsConstant: true } known
            ? [factory.Integer(0), factory.Make(Op.Code, Sort.Integer, new Code("{0}.GetLength(0)", "int"), known)]
            : null;
    }

    List<Expr> ForEach(Expr[] range, ITypeSymbol type, Func<Expr, List<Expr>> find)
    {
        Expr item = factory.Make(Op.Item, type.Sort(), new Code($"item{++itemCount}", type.FullName()));
        List<Expr> hints = find(item);
        return hints.Count == 0 || range.Any(bound => bound.Course != Course.Flat || bound.Op is Op.Lambda or Op.Tuple)
            ? []
            : [factory.Make(
                Op.Each, Sort.Other, null, [item, factory.Make(Op.Hints, Sort.Other, null, [.. hints]), .. range])];
    }

    Scope Unpack(IOperation target, Expr value, ITypeSymbol type, Scope scope)
    {
        if (((target as IDeclarationExpressionOperation)?.Expression ?? target) is ITupleOperation tuple)
        {
            var fields = type is INamedTypeSymbol { IsTupleType: true } named ? named.TupleElements : [];
            foreach ((IOperation part, IFieldSymbol field) in tuple.Elements.Zip(fields))
            {
                Code read =
                    new($"{{0}}.{field.CorrespondingTupleField!.Name}", field.Type.FullName()) { CanFail = false };
                Unpack(part, factory.Make(Op.Code, field.Type.Sort(), read, value), field.Type, scope);
            }

            return scope;
        }

        ISymbol? variable = (target as IVariableDeclaratorOperation)?.Symbol ?? target.Variables().FirstOrDefault();
        return variable is null ? scope
            : scope.With(variable, variable.ValueType().Sort() == Sort.Real && value.Sort == Sort.Integer
                ? factory.ToReal(value)
                : value);
    }

    void Suppose(ISymbol variable, IOperation? value, Scope scope)
    {
        Expr? known = value is null ? null : Attempt(value, scope);
        scope.Values.Remove(variable);
        if (known is not null)
        {
            scope.Values[variable] = known;
        }
    }

    Expr? Attempt(IOperation operation, Scope scope)
    {
        try
        {
            return reader.Read(operation, scope);
        }
        catch (Refusal refusal) when (refusal.IsOnlyUntranslatable)
        {
            return null;
        }
    }

    // The list that a query starts from, as in Windows.Where(…).Any(…) or Array.FindIndex(Windows, …).
    static IOperation? SequenceOf(IInvocationOperation call) =>
        (call.Instance ?? call.Arguments.FirstOrDefault()?.Value)?.Unconverted() switch
        {
            var other when ElementType(other?.Type) is null => null,
            IInvocationOperation { TargetMethod.Name: "Where" or "OrderBy" or "TakeWhile" or "SkipWhile" } filter =>
                SequenceOf(filter),
            var list => list,
        };

    static IAnonymousFunctionOperation? LambdaOf(IOperation argument) =>
        ((argument as IArgumentOperation)?.Value as IDelegateCreationOperation)?.Target as IAnonymousFunctionOperation;

    static ITypeSymbol? ElementType(ITypeSymbol? type) => type is INamedTypeSymbol named
        ? named.AllInterfaces.Prepend(named)
            .FirstOrDefault(face => face is { Name: "IEnumerable", Arity: 1 })?.TypeArguments[0]
        : (type as IArrayTypeSymbol)?.ElementType;
}
