namespace EpiGen.Generator.Expressions;

/// <summary>The refusals that several readers make.</summary>
internal static class Refusals
{
    const string StepAdvice = "Keep the state a double, and write steps as comparisons";

    public static Refusal NotDifferentiable(IOperation operation) => operation switch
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
            IConversionOperation or IBinaryOperation => StepAdvice,
            IInvocationOperation call when Functions.Named(call.TargetMethod.Name)?.OfStraight == Course.Flat =>
                StepAdvice,
            IInvocationOperation => "Use the functions of Math, or a helper whose source is in this project",
            IArrayElementReferenceOperation => "Choose between elements with a conditional",
            _ => "Use arithmetic, Math functions, conditionals, locals and helpers",
        }),
    };

    public static Refusal Unbound(ISymbol variable, SyntaxNode site) =>
        new(Rules.OutOfReach, site.GetLocation(), variable.Name, variable is IParameterSymbol
            ? "Keep it in a property of the model"
            : "Give it its value in a plain assignment");

    public static Expr RequireConstant(this Expr value, Location location, string what, Depends allowed = default) =>
        value.Reads(~(Depends.Parameters | allowed))
            ? throw new Refusal(Rules.MustBeConstant, location, what, value.ReadsState ? "the state" : "the clock")
            : value;

    /// <summary>A value as a double. An integer that is computed from the state is refused.</summary>
    public static Expr ToReal(this ExprFactory factory, Expr value, IOperation site)
    {
        Expr real = factory.ToReal(value);
        return value != real && value.ReadsState
            && Walks.Reachable([real], node => node.ReadsState).Any(node => node is { Op: Op.ToReal, ReadsState: true })
            ? throw NotDifferentiable(site)
            : real;
    }
}
