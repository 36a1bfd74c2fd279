using Microsoft.CodeAnalysis.Operations;

namespace EpiGen.Generator.Reading;

// Fields, properties and array elements.
internal sealed partial class ExpressionReader
{
    // The axis on which each index of unknown axis was first used.
    readonly Dictionary<Expr, Member> inferredAxes = [];

    Expr? Reference(IMemberReferenceOperation reference, Scope scope)
    {
        ISymbol symbol = reference.Member;
        if (symbol.ContainingType.IsIn("System.Numerics") && symbol.Name is "One" or "Zero")
        {
            return symbol.Name == "One" ? factory.One : factory.Zero;
        }

        Expr? instance = reference.Instance is null ? null : Read(reference.Instance, scope);
        if (reference is IPropertyReferenceOperation { Arguments: [var only] } && instance is { ReadsState: true })
        {
            return Element(instance, [only.Value], reference, scope);
        }

        if (instance?.Op == Op.Tuple && symbol is IFieldSymbol { CorrespondingTupleField: { } item })
        {
            return instance[int.Parse(
                item.Name.Substring("Item".Length), System.Globalization.CultureInfo.InvariantCulture) - 1];
        }

        if (symbol.Name is "Count" or "Length" && instance is not null && CountOf(instance) is { } count)
        {
            return count;
        }

        if (symbol is IPropertySymbol { IsIndexer: true })
        {
            return null;
        }

        if (model.MemberOf(symbol) is not { IsInput: true } && bodies.Of(symbol) is null)
        {
            new Usage(model, bodies).Check(reference);
        }

        return ValueOf(IsBase(reference.Instance) ? symbol : Dispatch(symbol, instance), instance, reference, scope);
    }

    static bool IsBase(IOperation? instance) =>
        instance?.Syntax is Microsoft.CodeAnalysis.CSharp.Syntax.BaseExpressionSyntax;

    ISymbol Dispatch(ISymbol symbol, Expr? instance) => instance?.Op != Op.Model ? symbol
        : model.Override(symbol.ContainingType.TypeKind == TypeKind.Interface
            ? model.Type.FindImplementationForInterfaceMember(symbol) ?? symbol
            : symbol);

    Expr ValueOf(ISymbol symbol, Expr? instance, IOperation? site, Scope? scope)
    {
        Member? member = instance is null || instance.Op == Op.Model ? model.MemberOf(symbol) : null;
        ITypeSymbol type = symbol.ValueType();
        switch (member)
        {
            case { IsInput: true, IsBroken: true }:
                throw new Refusal();
            case { Kind: MemberKind.Time }:
                return factory.Clock;
            case { Kind: MemberKind.Compartment }:
                return factory.Make(Op.Compartment, type.Sort(), member);
            case not { IsInput: true } when bodies.Of(symbol) is not null:
                return Expand(symbol, instance, [], site, scope);
        }

        if (symbol is IFieldSymbol { HasConstantValue: true } constant
            && Literal(constant.ConstantValue, type) is { } literal)
        {
            return literal;
        }

        if (!CodeRewriter.CanReach(model, symbol) && symbol.IsStatic && bodies.InitializerOf(symbol) is { } initializer)
        {
            return Read(initializer, new Scope(symbol, null));
        }

        if (member is null && instance?.Op != Op.Model)
        {
            return Run(symbol, instance, [], site, scope);
        }

        Expr value = CodeRewriter.CanReach(model, symbol)
            ? factory.Make(Op.Parameter, type.Sort(), symbol)
            : throw CodeRewriter.OutOfReach(symbol, site?.Syntax.GetLocation() ?? symbol.Locations[0]);
        value.Name ??= symbol.Name;
        model.Copies[symbol] = new CopiedMember(symbol, null, []);
        return value;
    }

    /// <summary>The attributed member that a value is the whole of, if any.</summary>
    Member? WholeMember(Expr value) => value switch
    {
        { Op: Op.Compartment, Sort: Sort.Other } => value.Member,
        { Op: Op.Parameter } => model.MemberOf((ISymbol)value.Tag!),
        _ => null,
    };

    Expr? CountOf(Expr value) => WholeMember(value) switch
    {
        { Kind: MemberKind.Axis } axis => factory.Count(axis),
        { Axes.Count: > 0 } array => factory.Size(array.Axes),
        _ => null,
    };

    Expr? Element(IArrayElementReferenceOperation element, Scope scope) =>
        Element(Read(element.ArrayReference, scope), element.Indices, element, scope);

    Expr? Element(Expr array, IReadOnlyList<IOperation> indices, IOperation site, Scope scope)
    {
        if (array.Op == Op.Conditional)
        {
            return Element(array[1], indices, site, scope) is { } then
                && Element(array[2], indices, site, scope) is { } otherwise
                ? factory.Conditional(array[0], then, otherwise)
                : null;
        }

        Member? member = WholeMember(array) is { Axes.Count: > 0 } found ? found : null;
        if (member is not null && indices.Count != member.Axes.Count)
        {
            throw new Refusal();
        }

        List<Expr> subscripts = [];
        foreach (IOperation index in indices)
        {
            if (Subscript(index, member, subscripts.Count, scope) is not { } subscript)
            {
                return null;
            }

            subscripts.Add(subscript);
        }

        return Element(array, [.. subscripts], site.Type.Sort(), site);
    }

    Expr Element(Expr array, Expr[] subscripts, Sort sort, IOperation? site)
    {
        // A subscript that the state chooses becomes a choice between elements.
        int chosen = Array.FindIndex(subscripts, subscript =>
            subscript.ReadsState || (array.ReadsState && !subscript.IsConstant));
        if (chosen >= 0)
        {
            Expr choice = subscripts[chosen].Op == Op.Conditional ? subscripts[chosen] : throw NotDifferentiable(site!);
            Expr Branch(int arm) =>
                Element(
                    array, [.. subscripts.Select((other, place) => place == chosen ? choice[arm] : other)], sort, site);
            return factory.Conditional(choice[0], Branch(1), Branch(2));
        }

        return WholeMember(array) switch
        {
            { Kind: MemberKind.Compartment } compartment => factory.Compartment(compartment, subscripts),
            { Axes.Count: > 0 } parameter => ExprFactory.Named(
                factory.Make(Op.Element, sort, parameter, [array, .. factory.Positions(parameter, subscripts)]), array),
            _ => array.ReadsState
                ? throw NotDifferentiable(site!)
                : factory.Make(Op.Element, sort, null, [array, .. subscripts]),
        };
    }

    Expr? Subscript(IOperation index, Member? array, int dimension, Scope scope)
    {
        if (index is IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd)
        {
            return array is null
                ? null
                : factory.Subtract(factory.Count(array.Axes[dimension]), Read(fromEnd.Operand, scope));
        }

        // An enum cast to int, or any other type of subscript, is left to C#.
        if (index.Type.Sort() != Sort.Integer)
        {
            return null;
        }

        Expr subscript = Read(index, scope);
        if (array is not null)
        {
            CheckAxis(subscript, array, array.Axes[dimension], index.Syntax);
        }

        return subscript;
    }

    void CheckAxis(Expr subscript, Member array, Member axis, SyntaxNode syntax)
    {
        Expr index = subscript.Op is Op.Add or Op.Subtract && subscript[1].Op == Op.Number ? subscript[0] : subscript;
        if (index.Op != Op.Index)
        {
            return;
        }

        if (index.Index.Axis is null && !inferredAxes.ContainsKey(index))
        {
            inferredAxes[index] = axis;
        }
        else if (index.Index.Axis is { } own && own != axis)
        {
            throw new Refusal(Rules.WrongAxis, syntax, own.Name, array.Name, axis.Name);
        }
    }
}
