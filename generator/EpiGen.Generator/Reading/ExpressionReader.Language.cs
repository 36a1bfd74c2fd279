using Microsoft.CodeAnalysis.Operations;

namespace EpiGen.Generator.Reading;

// The calls that the language gives a meaning: sums, histories, flows and mathematical functions.
internal sealed partial class ExpressionReader
{
    Expr? Intrinsic(IInvocationOperation call, Scope scope)
    {
        IMethodSymbol method = call.TargetMethod;
        IOperation Argument(int ordinal) =>
            call.Arguments.First(argument => argument.Parameter!.Ordinal == ordinal).Value;

        return (method.ContainingType.Name, method.Name) switch
        {
            ("Axis", "Sum") when method.IsIn("EpiGen") =>
                WholeMember(Read(call.Instance!, scope)) is { Kind: MemberKind.Axis } axis
                ? Sum(axis, Argument(0), scope)
                : ReadsState(call, scope) ? throw new Refusal(Rules.NotAnAxis, call.Instance!.Syntax) : null,
            ("History", "Weighted") when method.IsIn("EpiGen") => Weighted(Argument(0), Argument(1), scope),
            ("History", "Delayed") when method.IsIn("EpiGen") => Historic(factory.Make(Op.Delayed, Sort.Real, null,
                Read(Argument(0), scope),
                Constant(Argument(1), scope, "A delay"),
                Constant(Argument(2), scope, "The value before the start"))),
            ("Flow", "Of") when method.IsIn("EpiGen") => FlowOf(Argument(0), Argument(1), call, scope),
            ("Enumerable", "Sum") when call.Type.Sort() == Sort.Real && ReadsState(call, scope) =>
                LinqSum(Argument(0), call.Arguments.Length > 1 ? Argument(1) : null, scope),
            ("Array", "GetLength") when WholeMember(Read(call.Instance!, scope)) is { } array
                && Argument(0).ConstantValue.Value is int dimension && dimension >= 0 && dimension < array.Axes.Count =>
                factory.Count(array.Axes[dimension]),
            _ => null,
        };
    }

    Expr? KnownFunction(IMethodSymbol method, Expr? instance, Expr[] arguments, IOperation? site)
    {
        INamedTypeSymbol type = method.ContainingType;
        bool isMath = type.SpecialType == SpecialType.System_Double || (type.Name == "Math" && type.IsIn("System"))
            || (type.TypeKind == TypeKind.Interface && type.IsIn("System.Numerics"));
        Expr? value = (method.Name, arguments) switch
        {
            ("At", [var time]) when type.IsLibrary("Series") => factory.Call(Functions.SeriesAt, instance!, time),
            ("Density", [var age]) when type.IsLibrary("Sojourn") => factory.Call(Functions.Density, instance!, age),
            ("Survival", [var age]) when type.IsLibrary("Sojourn") => factory.Call(Functions.Survival, instance!, age),
            _ when !isMath || !method.IsStatic => null,
            ("CreateChecked" or "CreateSaturating" or "CreateTruncating",
                [{ Sort: Sort.Real or Sort.Integer } number]) =>
                ToReal(number, site!),
            ("RootN", [{ ReadsState: true } radicand, { IsConstant: true } degree]) =>
                factory.Call(Functions.RootN, radicand, factory.ToReal(degree)),
            _ => arguments.All(argument => argument.Sort == Sort.Real)
                ? Functions.Apply(factory, method.Name, arguments)
                : null,
        };
        if (value is { Op: Op.Call, ReadsState: true, Function: { Slopes: null, HasKink: false } })
        {
            throw NotDifferentiable(site!);
        }

        // Clamp and Sign are made of several comparisons.
        foreach (Expr part in value is null
            ? []
            : Expr.Reachable([value], node => !arguments.Contains(node)).Except(arguments))
        {
            if (part.Op == Op.Greater || part is { Op: Op.Call, Function.HasKink: true })
            {
                Labelled(part, site!);
            }
        }

        return value;
    }

    Expr Sum(Member axis, IOperation term, Scope scope)
    {
        Expr index = factory.FreshIndex(axis, scope.TakenIndices);
        return factory.Sum(index, Apply(Read(term, scope), [index], term));
    }

    // I.Sum(), I.Sum(x => …) and Enumerable.Range(0, Age.Count).Sum(j => …) are sums over an axis too.
    Expr? LinqSum(IOperation source, IOperation? term, Scope scope)
    {
        if (source is IInvocationOperation { TargetMethod: { Name: "Range", ContainingType.Name: "Enumerable" } } range)
        {
            return Arguments(range, scope) is [{ Number: 0 }, { Op: Op.Count } count] && term is not null
                ? Sum(count.Member, term, scope)
                : null;
        }

        return EachElement(source, scope) is var (index, element)
            ? factory.Sum(index, term is null ? element : Apply(Read(term, scope), [element], term))
            : null;
    }

    /// <summary>A new index over the one axis of an array, and the element at it.</summary>
    (Expr Index, Expr Element)? EachElement(IOperation source, Scope scope)
    {
        Expr array = Read(source, scope);
        if (WholeMember(array) is not { Axes: [var axis], Type: IArrayTypeSymbol type })
        {
            return null;
        }

        Expr index = factory.FreshIndex(axis, scope.TakenIndices);
        return (index, Element(array, [index], type.ElementType.Sort(), source));
    }

    Expr Weighted(IOperation compartment, IOperation weight, Scope scope)
    {
        Expr size = Read(compartment, scope);
        Expr shape = Apply(Read(weight, scope), [factory.Age], weight);
        RequireConstant(shape, weight.Syntax.GetLocation(), "An age weight", Depends.Age);
        return Weigh(size);

        Expr Weigh(Expr value) => value.Op switch
        {
            Op.Compartment => Historic(factory.Make(Op.Weighted, Sort.Real, null, value, shape)),
            Op.Conditional => factory.Conditional(value[0], Weigh(value[1]), Weigh(value[2])),
            _ => throw new Refusal(Rules.NoHistory, compartment.Syntax),
        };
    }

    Expr Historic(Expr history)
    {
        history.Label ??= Current.Name;
        return history;
    }

    Expr Constant(IOperation operation, Scope scope, string what)
    {
        Location location = operation.Syntax.GetLocation();
        try
        {
            return RequireConstant(Read(operation, scope), location, what);
        }
        catch (Refusal refusal) when (refusal.IsOnlyUntranslatable && ReadsState(operation, scope))
        {
            throw new Refusal(Rules.MustBeConstant, location, what, "the state");
        }
    }

    static Expr RequireConstant(Expr value, Location location, string what, Depends allowed = Depends.None) =>
        value.Reads(~(Depends.Parameters | allowed))
            ? throw new Refusal(Rules.MustBeConstant, location, what, value.ReadsState ? "the state" : "the clock")
            : value;

    Expr FlowOf(IOperation name, IOperation list, IInvocationOperation call, Scope scope)
    {
        string? text = (Read(name, scope).Tag as Code) is { CanFail: false, Type: "string" } literal
            ? literal.Source
            : null;
        Member flow = model.Members.FirstOrDefault(member => member.Name == text && member.IsTransfer) ?? throw (
            text is null || model.Symbols().Any(symbol => symbol.Name == text)
                ? new Refusal(Rules.NotAFlow, name.Syntax.GetLocation(), text ?? Refusal.Quote(name.Syntax))
                : Refusal.Unknown("flow", text, name.Syntax.GetLocation(),
                    model.Members.Where(m => m.IsTransfer).Select(m => m.Name)));
        IOperation[] indices = ((list as IConversionOperation)?.Operand ?? list)
            is ICollectionExpressionOperation collection
            ? [.. collection.Elements]
            : throw NotDifferentiable(list);
        if (flow.IsBroken)
        {
            throw new Refusal();
        }

        if (indices.Length > 0 && indices.Length != flow.Axes.Count)
        {
            throw new Refusal(Rules.WrongRank, call.Syntax.GetLocation(), flow.Name,
                DeclarationReader.Plural(flow.Axes.Count, "axis", "axes"),
                    DeclarationReader.Plural(indices.Length, "index", "indices"));
        }

        IEnumerable<Expr> subscripts = indices.Select((index, dimension) => RequireConstant(
            Subscript(index, flow, dimension, scope)
                ?? throw NotDifferentiable(index), index.Syntax.GetLocation(), "The index of a flow"));
        return factory.Make(Op.FlowOf, Sort.Real, flow, factory.Positions(flow, subscripts));
    }
}
