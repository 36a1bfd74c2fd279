namespace EpiGen.Generator.Expressions;

/// <summary>Reads conversions, and unary, binary and conditional operators. Null leaves one to C#.</summary>
internal sealed class OperatorReader(
    ExprFactory factory, IExpressionReader reader, OpaqueCode opaque, ReadingTrail trail)
{
    public Expr? Convert(IConversionOperation conversion, Scope scope)
    {
        if (conversion.Operand is IThrowOperation)
        {
            return Throw(conversion.Type);
        }

        if (conversion.Conversion.IsIdentity || conversion.Conversion.IsReference && conversion.IsImplicit
            || conversion.Operand is ISwitchExpressionOperation or IConditionalOperation
            && conversion.Type.Is(conversion.Operand.Type))
        {
            return reader.Read(conversion.Operand, scope);
        }

        return (conversion.Operand.Type.Sort(), conversion.Type.Sort()) switch
        {
            (Sort.Integer, Sort.Real) => factory.ToReal(reader.Read(conversion.Operand, scope), conversion),
            (Sort.Real, Sort.Integer) when reader.Read(conversion.Operand, scope) is { ReadsState: false } value =>
                factory.Make(Op.ToInteger, Sort.Integer, null, value),
            _ when conversion.Operand is ITupleOperation tuple && conversion.Type is { IsTupleType: true } =>
                reader.Read(tuple, scope),

            // An array handed over as a span is read as the array, while it is a compartment.
            _ when conversion is { IsImplicit: true, Operand.Type: IArrayTypeSymbol }
                && reader.Read(conversion.Operand, scope) is { ReadsState: true } array => array,
            _ => null,
        };
    }

    public Expr? Unary(IUnaryOperation unary, Scope scope) => !MayBeInGraph(unary.Operand.Type) ? null
        : (unary.OperatorKind, reader.Read(unary.Operand, scope)) switch
        {
            (UnaryOperatorKind.Plus, { Sort: not Sort.Other } value) => value,
            (UnaryOperatorKind.Minus, { Sort: not Sort.Other } value) => factory.Negate(value),
            (UnaryOperatorKind.Not, { Sort: Sort.Boolean } value) => factory.Not(value),
            _ => null,
        };

    public Expr? Binary(IBinaryOperation binary, Scope scope)
    {
        (IOperation left, IOperation right) = (binary.LeftOperand, binary.RightOperand);
        if (left.Type is { TypeKind: TypeKind.Enum }
            && binary.OperatorKind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals)
        {
            string symbol = binary.OperatorKind == BinaryOperatorKind.Equals ? "==" : "!=";
            Code test = new($"({{0}} {symbol} {{1}})", "bool") { CanFail = false };
            return opaque.Node(test, binary.Type!, [reader.Read(left, scope), reader.Read(right, scope)], binary);
        }

        return MayBeInGraph(left.Type) && MayBeInGraph(right.Type)
            ? Binary(binary.OperatorKind, reader.Read(left, scope), reader.Read(right, scope), binary)
            : null;
    }

    public Expr? Binary(BinaryOperatorKind kind, Expr left, Expr right, IOperation site)
    {
        if (left.Sort != right.Sort || left.Sort == Sort.Other)
        {
            return null;
        }

        if (left.Sort == Sort.Boolean)
        {
            return kind switch
            {
                BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.And => factory.And(left, right),
                BinaryOperatorKind.ConditionalOr or BinaryOperatorKind.Or => factory.Or(left, right),
                BinaryOperatorKind.Equals => factory.Conditional(left, right, factory.Not(right)),
                _ => factory.Conditional(left, factory.Not(right), right),
            };
        }

        return kind switch
        {
            BinaryOperatorKind.Add => factory.Add(left, right),
            BinaryOperatorKind.Subtract => factory.Subtract(left, right),
            BinaryOperatorKind.Multiply => factory.Multiply(left, right),
            BinaryOperatorKind.Divide => factory.Divide(left, right),
            BinaryOperatorKind.Remainder when !left.ReadsState && !right.ReadsState =>
                factory.Arithmetic(Op.Remainder, left, right),
            BinaryOperatorKind.GreaterThan => Compare(Op.Greater, left, right, site),
            BinaryOperatorKind.LessThan => Compare(Op.Greater, right, left, site),
            BinaryOperatorKind.GreaterThanOrEqual => Compare(Op.AtLeast, left, right, site),
            BinaryOperatorKind.LessThanOrEqual => Compare(Op.AtLeast, right, left, site),
            BinaryOperatorKind.Equals => Compare(Op.Equal, left, right, site),
            BinaryOperatorKind.NotEquals => factory.Not(Compare(Op.Equal, left, right, site)),
            _ => null,
        };
    }

    // Compartments and tuples are taken apart later, so the state may choose between those too.
    public Expr Choose(IOperation? site, Expr condition, Expr then, Expr otherwise)
    {
        if (then.Op == Op.Lambda || otherwise.Op == Op.Lambda)
        {
            (then, otherwise) = (opaque.Runnable(then, site), opaque.Runnable(otherwise, site));
        }

        return factory.Conditional(condition, then, otherwise);
    }

    /// <summary>What stands for a <c>throw</c>: NaN, where a double is wanted.</summary>
    public Expr? Throw(ITypeSymbol? type)
    {
        trail.ThrowsRead++;
        return type.Sort() == Sort.Real ? factory.Real(double.NaN) : null;
    }

    // In a generic helper the values, not the types, say what is being added.
    static bool MayBeInGraph(ITypeSymbol? type) => type.Sort() != Sort.Other || type is ITypeParameterSymbol;

    Expr Compare(Op op, Expr left, Expr right, IOperation site) => trail.Labelled(
        left.ReadsState || right.ReadsState
            ? factory.Compare(op, factory.ToReal(left, site), factory.ToReal(right, site))
            : factory.Compare(op, left, right),
        site);
}
