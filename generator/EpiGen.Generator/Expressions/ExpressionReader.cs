namespace EpiGen.Generator.Expressions;

/// <summary>
/// Turns C# into the expression graph, by handing each construct to the reader of its kind. What none understands is
/// kept as opaque code if it does not depend on the state, and is refused if it does.
/// </summary>
internal sealed class ExpressionReader : IExpressionReader
{
    readonly ReadingTrail trail = new();
    readonly ExprFactory factory;
    readonly OpaqueCode opaque;
    readonly OperatorReader operators;
    readonly PatternReader patterns;
    readonly StatementReader statements;
    readonly CallReader calls;
    readonly MemberReader members;
    readonly IntrinsicReader intrinsics;

    public ExpressionReader(ModelGraph model, Bodies bodies)
    {
        factory = model.Factory;
        StateProbe probe = new(model, bodies);
        MemberCopier copier = new(model, bodies, probe);
        HintReader hints = new(factory, bodies, this, copier, trail);
        Elements = new(model, this);
        opaque = new(model, bodies, probe, hints, copier, trail);
        operators = new(factory, this, opaque, trail);
        patterns = new(model, bodies, this, operators, opaque);
        statements = new(factory, this, operators, patterns, new(factory, bodies, this, probe, Elements, opaque));
        calls = new(model, bodies, this, probe, opaque, hints, trail);
        members = new(model, bodies, this, probe, Elements, calls, opaque);
        intrinsics = new(model, this, probe, Elements, calls, trail);
    }

    public ElementReader Elements { get; }

    /// <summary>A member's value. Its int parameters take the indices, and a double parameter is the age.</summary>
    public Term ReadMember(ISymbol symbol, IReadOnlyList<Expr> indices)
    {
        Queue<Expr> unused = new(indices);
        Expr Argument(IParameterSymbol given) => given.Type.Sort() == Sort.Integer ? unused.Dequeue() : factory.Age;

        Expr? instance = symbol.IsStatic ? null : factory.Model;
        Term root = trail.Record(null, symbol, () => symbol is IMethodSymbol method
            ? calls.Call(method, instance, [.. method.Parameters.Select(Argument)], null, null)
            : members.ValueOf(symbol, instance, null, null));
        trail.Parts.Clear();
        return root.Parts is [var body] && body.Value == root.Value ? body : root;
    }

    /// <summary>The axis on which a member first uses each of those indices that have none.</summary>
    public Dictionary<Expr, Member> AxesUsedBy(ISymbol symbol, Expr[] indices)
    {
        Elements.InferredAxes.Clear();
        calls.ForgetExpansions();
        ReadMember(symbol, indices);
        return Elements.InferredAxes;
    }

    public Expr ReadResult(IOperation body, Scope scope) => statements.Result(body, scope);

    public Expr Read(IOperation expression, Scope scope) => trail.Record(expression, null, () =>
    {
        try
        {
            return factory.Literal(expression.ConstantValue.Value, expression.Type)
                ?? Translate(expression, scope) ?? opaque.Read(expression, scope);
        }
        catch (Refusal refusal) when (refusal.IsOnlyUntranslatable && opaque.CanExtract(expression, scope))
        {
            // A part that cannot stand alone, such as a span or an out variable, can still run within the whole.
            return opaque.Read(expression, scope);
        }
    }).Value;

    Expr? Translate(IOperation operation, Scope scope) => operation switch
    {
        IInvalidOperation or { Type.TypeKind: TypeKind.Error } => throw new Refusal(),
        IParenthesizedOperation inner => Read(inner.Operand, scope),
        ILocalReferenceOperation or IParameterReferenceOperation => scope.ValueOf(operation.Variable()!, operation),
        IInstanceReferenceOperation => scope.Instance,
        IConversionOperation conversion => operators.Convert(conversion, scope),
        IUnaryOperation unary => operators.Unary(unary, scope),
        IBinaryOperation binary => operators.Binary(binary, scope),
        IConditionalOperation { WhenFalse: { } otherwise } choice => operators.Choose(
            operation, Read(choice.Condition, scope), Read(choice.WhenTrue, scope), Read(otherwise, scope)),
        ISwitchExpressionOperation choice => patterns.SwitchExpression(choice, scope),
        IIsPatternOperation test => patterns.Match(Read(test.Value, scope), test.Value.Type, test.Pattern, scope),
        ITupleOperation tuple =>
            factory.Make(Op.Tuple, Sort.Other, null, [.. tuple.Elements.Select(part => Read(part, scope))]),
        IDelegateCreationOperation { Target: IAnonymousFunctionOperation or IMethodReferenceOperation } lambda =>
            factory.Make(Op.Lambda, Sort.Other, new Closure(lambda, scope.Copy())),
        IArrayElementReferenceOperation element =>
            Elements.Element(Read(element.ArrayReference, scope), element.Indices, element, scope),
        IPropertyReferenceOperation or IFieldReferenceOperation =>
            members.Reference((IMemberReferenceOperation)operation, scope),
        IInvocationOperation call => intrinsics.Read(call, scope) ?? calls.Invocation(call, scope),
        _ => null,
    };
}
