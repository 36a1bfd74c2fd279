using Microsoft.CodeAnalysis.Operations;

namespace EpiGen.Generator.Reading;

/// <summary>
/// Turns C# into the expression graph, expanding locals and helpers. What it does not understand is kept as opaque
/// code if it does not depend on the state, and is refused if it does. This part reads the operators.
/// </summary>
internal sealed partial class ExpressionReader(ModelGraph model, Bodies bodies)
{
    readonly ExprFactory factory = model.Factory;
    List<Term> parts = [];

    Expr Read(IOperation operation, Scope scope) => Record(operation, null, () =>
    {
        try
        {
            return Literal(operation) ?? Translate(operation, scope) ?? Opaque(operation, scope);
        }
        catch (Refusal refusal) when (refusal.IsOnlyUntranslatable && CanExtract(operation, scope))
        {
            // A part that cannot stand alone, such as a span or an out variable, can still run within the whole.
            return Opaque(operation, scope);
        }
    }).Value;

    // Notes where a value came from, with the terms that were read on the way as its parts.
    Term Record(IOperation? operation, ISymbol? owner, Func<Expr> read)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        List<Term> outer = parts;
        parts = [];
        try
        {
            outer.Add(new Term(operation, read(), parts, owner));
            return outer[^1];
        }
        finally
        {
            parts = outer;
        }
    }

    Expr? Translate(IOperation operation, Scope scope) => operation switch
    {
        IInvalidOperation or { Type.TypeKind: TypeKind.Error } => throw new Refusal(),
        IParenthesizedOperation inner => Read(inner.Operand, scope),
        ILocalReferenceOperation local => Variable(local.Local, operation, scope),
        IParameterReferenceOperation parameter => Variable(parameter.Parameter, operation, scope),
        IInstanceReferenceOperation => scope.Instance,
        IConversionOperation conversion => Convert(conversion, scope),
        IUnaryOperation unary => Unary(unary, scope),
        IBinaryOperation binary => Binary(binary, scope),
        IConditionalOperation { WhenFalse: { } otherwise } choice => Choose(operation, Read(choice.Condition, scope),
            Read(choice.WhenTrue, scope), Read(otherwise, scope)),
        ISwitchExpressionOperation choice => SwitchExpression(choice, scope),
        IIsPatternOperation test => Match(Read(test.Value, scope), test.Value.Type, test.Pattern, scope),
        ITupleOperation tuple =>
            factory.Make(Op.Tuple, Sort.Other, null, [.. tuple.Elements.Select(part => Read(part, scope))]),
        IDelegateCreationOperation { Target: IAnonymousFunctionOperation or IMethodReferenceOperation } lambda =>
            factory.Make(Op.Lambda, Sort.Other, new Closure(lambda, lambda.Target, scope.Copy())),
        IArrayElementReferenceOperation element => Element(element, scope),
        IMemberReferenceOperation reference and (IPropertyReferenceOperation or IFieldReferenceOperation) =>
            Reference(reference, scope),
        IInvocationOperation call => Invocation(call, scope),
        _ => null,
    };

    Expr? Literal(IOperation operation) => operation.ConstantValue is not { HasValue: true, Value: var value } ? null
        : Literal(value, operation.Type);

    Expr? Literal(object? value, ITypeSymbol? type) => (value, type.Sort()) switch
    {
        (double number, Sort.Real) => factory.Real(number),
        (int number, Sort.Integer) => factory.Integer(number),
        (bool truth, Sort.Boolean) => factory.Boolean(truth),
        (string text, _) => factory.Make(Op.Code, Sort.Other, Code.Literal(text)),
        _ => null,
    };

    static Expr Variable(ISymbol variable, IOperation site, Scope scope) =>
        scope.Values.TryGetValue(variable.OriginalDefinition, out Expr? value)
            ? value
            : throw Unbound(variable, site.Syntax);

    static Refusal Unbound(ISymbol variable, SyntaxNode site) =>
        new(Rules.OutOfReach, site.GetLocation(), variable.Name,
        variable is IParameterSymbol
            ? "Keep it in a property of the model"
            : "Give it its value in a plain assignment");

    Expr? Convert(IConversionOperation conversion, Scope scope)
    {
        if (conversion.Operand is IThrowOperation)
        {
            return Throw(conversion.Type);
        }

        (Sort from, Sort to) = (conversion.Operand.Type.Sort(), conversion.Type.Sort());
        if (conversion.Conversion.IsIdentity || conversion.Conversion.IsReference && conversion.IsImplicit
            || conversion.Operand is ISwitchExpressionOperation or IConditionalOperation
            && conversion.Type.Is(conversion.Operand.Type))
        {
            return Read(conversion.Operand, scope);
        }

        return (from, to) switch
        {
            (Sort.Integer, Sort.Real) => ToReal(Read(conversion.Operand, scope), conversion),
            (Sort.Real, Sort.Integer) when Read(conversion.Operand, scope) is { ReadsState: false } value =>
                factory.Make(Op.ToInteger, Sort.Integer, null, value),
            _ when conversion.Operand is ITupleOperation tuple && conversion.Type is { IsTupleType: true } =>
                Read(tuple, scope),

            // An array handed over as a span is read as the array, while it is a compartment.
            _ when conversion is { IsImplicit: true, Operand.Type: IArrayTypeSymbol }
                && Read(conversion.Operand, scope) is { ReadsState: true } array => array,
            _ => null,
        };
    }

    Expr ToReal(Expr value, IOperation site)
    {
        Expr real = factory.ToReal(value);
        return value != real && value.ReadsState
            && Expr.Reachable([real], node => node.ReadsState).Any(node => node is { Op: Op.ToReal, ReadsState: true })
            ? throw NotDifferentiable(site)
            : real;
    }

    Expr? Unary(IUnaryOperation unary, Scope scope) =>
        IsPlain(unary.Operand.Type) ? Unary(unary.OperatorKind, Read(unary.Operand, scope)) : null;

    Expr? Unary(UnaryOperatorKind kind, Expr operand) => (kind, operand) switch
    {
        (UnaryOperatorKind.Plus, { Sort: not Sort.Other } value) => value,
        (UnaryOperatorKind.Minus, { Sort: not Sort.Other } value) => factory.Negate(value),
        (UnaryOperatorKind.Not, { Sort: Sort.Boolean } value) => factory.Not(value),
        _ => null,
    };

    // In a generic helper the values, not the types, say what is being added.
    static bool IsPlain(ITypeSymbol? type) => type.Sort() != Sort.Other || type is ITypeParameterSymbol;

    Expr? Binary(IBinaryOperation binary, Scope scope)
    {
        (IOperation left, IOperation right) = (binary.LeftOperand, binary.RightOperand);
        if (left.Type is { TypeKind: TypeKind.Enum }
            && binary.OperatorKind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals)
        {
            Code test = new($"({{0}} {(binary.OperatorKind == BinaryOperatorKind.Equals ? "==" : "!=")} {{1}})",
                "bool")
            { CanFail = false };
            return Opaque(test, binary.Type!, [Read(left, scope), Read(right, scope)], binary);
        }

        return IsPlain(left.Type) && IsPlain(right.Type)
            ? Binary(binary.OperatorKind, Read(left, scope), Read(right, scope), binary)
            : null;
    }

    Expr? Binary(BinaryOperatorKind kind, Expr left, Expr right, IOperation site)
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

    Expr Compare(Op op, Expr left, Expr right, IOperation site) => Labelled(
        left.ReadsState || right.ReadsState
            ? factory.Compare(op, ToReal(left, site), ToReal(right, site))
            : factory.Compare(op, left, right),
        site);

    Expr Labelled(Expr value, IOperation site)
    {
        value.Label ??= $"{Refusal.Quote(site.Syntax)} in {Current.Name}";
        return value;
    }

    // Compartments and tuples are taken apart later, so the state may choose between those too.
    Expr Choose(IOperation? site, Expr condition, Expr then, Expr otherwise)
    {
        if (then.Op == Op.Lambda || otherwise.Op == Op.Lambda)
        {
            (then, otherwise) = (Runnable(then, site), Runnable(otherwise, site));
        }

        return factory.Conditional(condition, then, otherwise);
    }

    static Refusal NotDifferentiable(IOperation operation) => operation switch
    {
        IObjectCreationOperation or IArrayCreationOperation or ICollectionExpressionOperation
            or IAnonymousObjectCreationOperation
            or IInvocationOperation { Arguments: [.., { ArgumentKind: ArgumentKind.ParamArray }] }
            or IInterpolatedStringOperation or ITranslatedQueryOperation or IDelegateCreationOperation
            or IInvocationOperation { TargetMethod.ContainingType.Name: "Enumerable" } =>
                new(Rules.Allocates, operation.Syntax),
        IConversionOperation { IsImplicit: true, Operand: var inner } when inner.Type.Sort() != Sort.Integer =>
            NotDifferentiable(inner),
        _ => new(Rules.NotDifferentiable, operation.Syntax, operation switch
        {
            ILoopOperation => "Sum over an axis with its Sum method",
            IInvocationOperation { TargetMethod.Name: "Floor" or "Ceiling" or "Round" or "Truncate" }
                or IConversionOperation
                or IBinaryOperation => "Keep the state a double, and write steps as comparisons",
            IInvocationOperation => "Use the functions of Math, or a helper whose source is in this project",
            IArrayElementReferenceOperation => "Choose between elements with a conditional",
            _ => "Use arithmetic, Math functions, conditionals, locals and helpers",
        }),
    };
}
