namespace EpiGen.Generator.Source;

/// <summary>Questions about C# operations that several stages ask.</summary>
internal static class OperationFacts
{
    /// <summary>The local or parameter that it names.</summary>
    public static ISymbol? Variable(this IOperation operation) => (operation as ILocalReferenceOperation)?.Local
        ?? (ISymbol?)(operation as IParameterReferenceOperation)?.Parameter;

    public static IEnumerable<ISymbol> Variables(this IOperation operation) =>
        operation.DescendantsAndSelf().Select(Variable).OfType<ISymbol>();

    /// <summary>The member that it reads or calls, and the instance that this is done on.</summary>
    public static (ISymbol? Member, IOperation? Instance) Use(this IOperation operation) => operation switch
    {
        IMemberReferenceOperation reference => (reference.Member, reference.Instance),
        IInvocationOperation call => (call.TargetMethod, call.Instance),
        _ => default,
    };

    /// <summary>What it assigns to, increments or decrements.</summary>
    public static IOperation? AssignedTarget(this IOperation operation) =>
        (operation as IAssignmentOperation)?.Target ?? (operation as IIncrementOrDecrementOperation)?.Target;

    /// <summary>The argument for the parameter at a place, whatever the order in which they were written.</summary>
    public static IOperation Argument(this IInvocationOperation call, int ordinal) =>
        call.Arguments.First(argument => argument.Parameter?.Ordinal == ordinal).Value;

    public static bool IsThis(this IOperation? value) =>
        value is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }
        || (value is IConversionOperation conversion && conversion.Operand.IsThis());

    /// <summary>For an argument that is <c>this</c>, the method that it is handed to.</summary>
    public static ISymbol? ReceiverOfThis(this IOperation operation) =>
        operation is IArgumentOperation given && given.Value.IsThis() ? given.Parameter?.ContainingSymbol : null;

    public static bool IsSojournFactory(this IInvocationOperation call) =>
        call is { TargetMethod: { IsStatic: true } method, Arguments.Length: > 0 }
        && method.ContainingType.IsLibrary("Sojourn");

    /// <summary>A list as it was written, before it became a sequence or a span.</summary>
    public static IOperation Unconverted(this IOperation value) =>
        value is IConversionOperation { IsImplicit: true, Operand: { Type: not null } operand } ? operand : value;

    /// <summary>A value without its implicit conversions, except those that make a constant.</summary>
    public static IOperation Bare(this IOperation value) =>
        value is IConversionOperation { IsImplicit: true, ConstantValue.HasValue: false } conversion
            ? conversion.Operand.Bare()
            : value;

    public static double? Number(this IOperation? value) => value?.ConstantValue.Value as double?;

    /// <summary>The elements of a list that is written out, or the rows of a matrix.</summary>
    public static IReadOnlyList<IOperation>? Elements(this IOperation value) => value.Bare() switch
    {
        ICollectionExpressionOperation list when !list.Elements.OfType<ISpreadOperation>().Any() => list.Elements,
        IArrayCreationOperation { Initializer: { } rows } => rows.ElementValues,
        IArrayInitializerOperation row => row.ElementValues,
        _ => null,
    };
}
