namespace EpiGen.Generator.Expressions;

/// <summary>Reads calls of the functions in <see cref="Functions"/>.</summary>
internal sealed class FunctionReader(ExprFactory factory, ReadingTrail trail)
{
    /// <summary>The meaning of such a call, or null for any other.</summary>
    public Expr? Read(IMethodSymbol method, Expr? instance, Expr[] arguments, IOperation? site)
    {
        Expr? value = Functions.Method(method) is { } known && known.Arity == arguments.Length + 1
            ? factory.Call(known, [instance!, .. arguments])
            : IsMathematical(method) ? Mathematical(method.Name, arguments, site!) : null;
        if (value is { Op: Op.Call, ReadsState: true, Function: { Slopes: null, HasKink: false } })
        {
            throw Refusals.NotDifferentiable(site!);
        }

        if (value is not null)
        {
            // Clamp and Sign are made of several comparisons.
            Walks.Reachable([value], node => !arguments.Contains(node)).Except(arguments)
                .Where(part => part is { Op: Op.Greater } or { Op: Op.Call, Function.HasKink: true })
                .ToList().ForEach(comparison => trail.Labelled(comparison, site!));
        }

        return value;
    }

    static bool IsMathematical(IMethodSymbol method) => method is { IsStatic: true, ContainingType: var type }
        && (type.SpecialType == SpecialType.System_Double || (type.Name == "Math" && type.IsIn("System"))
            || (type.TypeKind == TypeKind.Interface && type.IsIn("System.Numerics")));

    // The table has the functions of doubles. These two kinds take an integer.
    Expr? Mathematical(string name, Expr[] arguments, IOperation site) => (name, arguments) switch
    {
        ("CreateChecked" or "CreateSaturating" or "CreateTruncating", [{ Sort: Sort.Real or Sort.Integer } number]) =>
            factory.ToReal(number, site),
        ("RootN", [{ ReadsState: true } radicand, { IsConstant: true } degree]) =>
            factory.Call(Functions.RootN, radicand, factory.ToReal(degree)),
        _ => arguments.All(argument => argument.Sort == Sort.Real) ? Functions.Apply(factory, name, arguments) : null,
    };
}
