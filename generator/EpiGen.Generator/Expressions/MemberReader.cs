namespace EpiGen.Generator.Expressions;

/// <summary>Reads uses of fields and properties.</summary>
internal sealed class MemberReader(ModelGraph model, Bodies bodies, IExpressionReader reader, StateProbe probe,
    ElementReader elements, CallReader calls, OpaqueCode opaque)
{
    readonly ExprFactory factory = model.Factory;

    public Expr? Reference(IMemberReferenceOperation reference, Scope scope)
    {
        ISymbol symbol = reference.Member;
        if (symbol.ContainingType.IsIn("System.Numerics") && symbol.Name is "One" or "Zero")
        {
            return symbol.Name == "One" ? factory.One : factory.Zero;
        }

        Expr? instance = reference.Instance is null ? null : reader.Read(reference.Instance, scope);
        if (reference is IPropertyReferenceOperation { Arguments: [var only] } && instance is { ReadsState: true })
        {
            return elements.Element(instance, [only.Value], reference, scope);
        }

        if (instance?.Op == Op.Tuple && symbol is IFieldSymbol { CorrespondingTupleField: { } item })
        {
            return instance[int.Parse(item.Name.Substring("Item".Length), CultureInfo.InvariantCulture) - 1];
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
            probe.RequireRepeatable(reference);
        }

        return ValueOf(calls.Dispatch(symbol, instance, reference.Instance), instance, reference, scope);
    }

    public Expr ValueOf(ISymbol symbol, Expr? instance, IOperation? site, Scope? scope)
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
                return calls.Expand(symbol, instance, [], site, scope);
        }

        if (symbol is IFieldSymbol { HasConstantValue: true } constant
            && factory.Literal(constant.ConstantValue, type) is { } literal)
        {
            return literal;
        }

        if (!model.CanReach(symbol) && symbol.IsStatic && bodies.InitializerOf(symbol) is { } initializer)
        {
            return reader.Read(initializer, new Scope(symbol, null));
        }

        if (member is null && instance?.Op != Op.Model)
        {
            return opaque.Run(symbol, instance, [], site, scope);
        }

        Expr value = model.CanReach(symbol)
            ? factory.Make(Op.Parameter, type.Sort(), symbol)
            : throw Refusal.OutOfReach(symbol, site?.Syntax.GetLocation() ?? symbol.Locations[0]);
        value.Name ??= symbol.Name;
        model.Copies[symbol] = new CopiedMember(symbol, null, []);
        return value;
    }

    Expr? CountOf(Expr value) => model.WholeMember(value) switch
    {
        { Kind: MemberKind.Axis } axis => factory.Count(axis),
        { Axes.Count: > 0 } array => factory.Size(array.Axes),
        _ => null,
    };
}
