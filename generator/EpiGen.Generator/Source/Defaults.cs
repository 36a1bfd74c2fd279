namespace EpiGen.Generator.Source;

/// <summary>The values that a model's inputs have unless they are set, as far as they are written out.</summary>
internal sealed class Defaults(ModelGraph model, Bodies bodies)
{
    readonly ReachedCode constructors =
        new(model, bodies, model.Type.AndBases().SelectMany(type => type.InstanceConstructors));

    /// <summary>The expression that gives an input its value, unless a constructor may give it another.</summary>
    public IOperation? Of(Member member) => bodies.Find(member.Symbol) switch
    {
        _ when member.IsBroken || constructors.Contains(member) => null,
        (IBlockOperation { Operations: [IReturnOperation { ReturnedValue: { } value }] }, _) => value.Bare(),
        (null, { } initial) => initial.Bare(),
        _ => null,
    };

    public static bool IsFixed(Member member) => member.Symbol.Storage() is null && !member.Symbol.IsOverridable();

    public int? SizeOf(Member axis) => Of(axis) switch
    {
        IInvocationOperation { TargetMethod.Name: "Of", Arguments: [var only] } call
            when call.TargetMethod.ContainingType.IsLibrary("Axis") =>
            only.Value.ConstantValue.Value as int? ?? only.Value.Elements()?.Count,
        { } labels => labels.Elements()?.Count,
        _ => null,
    };
}
