using EpiGen.Generator.Checking;
using Microsoft.CodeAnalysis.Operations;

namespace EpiGen.Generator.Units;

// Members, helpers and the functions whose effect on units is known.
internal sealed partial class UnitInference
{
    // A helper is followed once for each list of argument units, up to this many, which keeps the time linear.
    const int MostInstances = 16;

    static readonly string[] Transcendental = ["Exp", "Sin", "Cos", "Tan", "Asin", "Acos", "Atanh"];

    readonly Dictionary<ISymbol, Dictionary<string, Unit?>> results = new(SymbolEqualityComparer.Default);

    public Unit? Declared(Member member) => declared.TryGetValue(member, out Unit? unit) ? unit
        : member.Kind == MemberKind.Time ? time
        : null;

    /// <summary>The unit of a member's own body. Its one double parameter, if it has one, is an age.</summary>
    public Unit? OfBody(ISymbol symbol) => Follow(symbol,
        [.. (symbol as IMethodSymbol)?.Parameters.Select(p => p.Type.Sort() == Sort.Real ? time : null) ?? []]);

    /// <summary>The unit that a use of a member has.</summary>
    public Unit? Of(ISymbol symbol, Unit?[] arguments) => model.MemberOf(symbol) switch
    {
        { Unit: not null } or { Kind: MemberKind.Time } => Declared(model.MemberOf(symbol)!),
        { Kind: MemberKind.Parameter } when symbol.ValueType().IsLibrary("Sojourn") => Follow(symbol, []) ?? time,
        _ => Follow(model.Override(symbol), arguments),
    };

    Unit? Follow(ISymbol symbol, Unit?[] arguments)
    {
        if (!bodies.TryFind(symbol, out IOperation? body, out _) || body is null)
        {
            return null;
        }

        Dictionary<string, Unit?> known = results.TryGetValue(symbol, out var found) ? found : results[symbol] = [];
        string key = string.Join(",", arguments.Select(unit => $"{unit}{unit?.IsOnlyTimeKnown}"));
        if (known.TryGetValue(key, out Unit? result) || known.Count >= MostInstances)
        {
            return result;
        }

        // A call of itself finds the unit unknown.
        known[key] = null;
        return known[key] = Run(symbol.OriginalDefinition, body, arguments, new Frame());
    }

    Unit? Run(ISymbol function, IOperation body, Unit?[] arguments, Frame frame)
    {
        foreach (IParameterSymbol parameter in (function as IMethodSymbol)?.Parameters ?? [])
        {
            frame.Variables[parameter] = arguments.ElementAtOrDefault(parameter.Ordinal);
        }

        Of(body, frame);
        return frame.Result;
    }

    Unit? Reference(IMemberReferenceOperation reference, Frame frame) =>
        reference.Member.ContainingType.IsLibrary("Sojourn") ? Of(reference.Instance, frame) : Of(reference.Member, []);

    Unit? Apply(IOperation function, Unit? argument, Frame frame) => function switch
    {
        IDelegateCreationOperation creation => Apply(creation.Target, argument, frame),
        IAnonymousFunctionOperation lambda => Run(lambda.Symbol, lambda.Body, [argument], new Frame(frame.Variables)),
        IMethodReferenceOperation group => Call(group.Method, Of(group.Instance, frame), [argument]),
        _ => null,
    };

    Unit? Call(IInvocationOperation call, Frame frame)
    {
        IMethodSymbol method = call.TargetMethod;
        IOperation Argument(int ordinal) => Defaults.Argument(call, ordinal);
        switch (method.ContainingType.Name, method.Name)
        {
            case ("Axis", "Sum") when method.IsIn("EpiGen"):
                return Apply(Argument(0), null, frame);
            case ("Enumerable", "Sum" or "Min" or "Max" or "Average"):
                Unit? element = Of(Argument(0), frame);
                return call.Arguments.Length > 1 ? Apply(Argument(1), element, frame) : element;
            case ("History", "Weighted") when method.IsIn("EpiGen"):
                return Of(Argument(0), frame) * Apply(Argument(1), time, frame);
            case ("Flow", "Of") when method.IsIn("EpiGen"):
                return model.Named(Argument(0).ConstantValue.Value as string ?? "")?.Channels is [var first, ..]
                    ? Declared((first.From ?? first.To)!.Compartment) / time
                    : null;
        }

        Unit? instance = Of(call.Instance, frame);
        Unit?[] x = [.. call.Arguments.OrderBy(argument => argument.Parameter?.Ordinal).Select(argument =>
            argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out
                ? Assign(argument.Value, null, frame)
                : Of(argument.Value, frame))];
        if (method.ContainingType.IsLibrary("History"))
        {
            Require(Argument(1), x[1], time, "a delay");
            return Agree(x[0], x[2], call);
        }

        return ValueChecks.IsSojournFactory(call) ? Agree(method.Name is "LogNormal" or "Uniform" ? x : [x[0]], call)
            : method.IsStatic && x.Length > 0 && method.ContainingType.Name is "Math" or "Double"
                && method.IsIn("System")
                ? Mathematical(call, x)
            : Call(method, instance, x);
    }

    Unit? Call(IMethodSymbol method, Unit? instance, Unit?[] x) => method.Name switch
    {
        "At" when method.ContainingType.IsLibrary("Series") => instance,
        "Density" when method.ContainingType.IsLibrary("Sojourn") => Unit.One / instance,
        "Survival" when method.ContainingType.IsLibrary("Sojourn") => Unit.One,
        _ => Of(method, x),
    };

    // Logarithms of sizes are common in outputs, so they pass without a unit.
    Unit? Mathematical(IInvocationOperation call, Unit?[] x)
    {
        switch (call.TargetMethod.Name)
        {
            case "Abs" or "Floor" or "Ceiling" or "Round" or "Truncate":
                return x[0];
            case "Min" or "Max" or "Clamp" or "Hypot":
                return Agree(x, call);
            case "Sqrt" or "Cbrt":
                return x[0]?.Power(call.TargetMethod.Name == "Sqrt" ? 0.5 : 1.0 / 3);
            case "Pow" when Defaults.Number(Defaults.Argument(call, 1)) is { } exponent:
                return x[0]?.Power(exponent);
            case "Pow":
                return Pure(call, 1, x[1]) * (x[0] is { IsOne: true } ? x[0] : null);
            case var name when Transcendental.Any(stem => name.StartsWith(stem, StringComparison.Ordinal)):
                return Pure(call, 0, x[0]);
            default:
                return x.All(unit => unit is { IsOne: true }) ? Unit.One : null;
        }
    }

    Unit? Pure(IInvocationOperation call, int ordinal, Unit? unit)
    {
        if (unit is { IsOne: false })
        {
            SyntaxNode argument = Defaults.Argument(call, ordinal).Syntax;
            findings.Report(Rules.ArgumentHasUnit, argument.GetLocation(), Refusal.Quote(argument), unit,
                call.TargetMethod.Name);
        }

        return unit is { IsOne: true } ? Unit.One : null;
    }

    void Require(IOperation value, Unit? found, Unit? need, string role)
    {
        if (Unit.Clash(found, need))
        {
            findings.Report(Rules.WrongUnit, value.Syntax.GetLocation(), Refusal.Quote(value.Syntax), found!, role,
                need!);
        }
    }
}
