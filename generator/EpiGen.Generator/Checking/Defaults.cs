using EpiGen.Generator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace EpiGen.Generator.Checking;

/// <summary>The values that a model's inputs have unless they are set, as far as they are written out.</summary>
internal sealed class Defaults(ModelGraph model, Bodies bodies)
{
    readonly Reach constructors =
        new(model, bodies, model.Type.AndBases().SelectMany(type => type.InstanceConstructors));

    /// <summary>The expression that gives an input its value, unless a constructor may give it another.</summary>
    public IOperation? Of(Member member)
    {
        bodies.TryFind(member.Symbol, out IOperation? body, out IOperation? initial);
        return member.IsBroken || constructors.Contains(member) ? null
            : body is IBlockOperation { Operations: [IReturnOperation { ReturnedValue: { } value }] } ? Bare(value)
            : body is null && initial is not null ? Bare(initial)
            : null;
    }

    public static bool IsFixed(Member member) => member.Symbol.Storage() is null && !member.Symbol.IsOverridable();

    public int? SizeOf(Member axis) => Of(axis) switch
    {
        IInvocationOperation { TargetMethod.Name: "Of", Arguments: [var only] } call
            when call.TargetMethod.ContainingType.IsLibrary("Axis") =>
            only.Value.ConstantValue.Value as int? ?? Elements(only.Value)?.Count,
        { } labels => Elements(labels)?.Count,
        _ => null,
    };

    public static IOperation Bare(IOperation value) =>
        value is IConversionOperation { IsImplicit: true, ConstantValue.HasValue: false } conversion
            ? Bare(conversion.Operand)
            : value;

    public static double? Number(IOperation? value) => value?.ConstantValue.Value as double?;

    /// <summary>The elements of a list that is written out, or the rows of a matrix.</summary>
    public static IReadOnlyList<IOperation>? Elements(IOperation value) => Bare(value) switch
    {
        ICollectionExpressionOperation list when !list.Elements.OfType<ISpreadOperation>().Any() => list.Elements,
        IArrayCreationOperation { Initializer: { } rows } => rows.ElementValues,
        IArrayInitializerOperation row => row.ElementValues,
        _ => null,
    };

    /// <summary>The argument for the parameter at a place, whatever the order in which they were written.</summary>
    public static IOperation Argument(IInvocationOperation call, int ordinal) =>
        call.Arguments.First(argument => argument.Parameter?.Ordinal == ordinal).Value;
}
