using Microsoft.CodeAnalysis.Operations;

namespace EpiGen.Generator.Reading;

// Calls of helpers, which are expanded once for each list of arguments.
internal sealed partial class ExpressionReader
{
    readonly Dictionary<Expr, Term> expansions = [];
    readonly Dictionary<Expr, Refusal> refusedExpansions = [];
    readonly List<ISymbol> callers = [];
    int throwsRead;

    ISymbol Current => callers.Last(caller => caller.Name.Length > 0);

    Expr? Invocation(IInvocationOperation call, Scope scope)
    {
        IMethodSymbol method = call.TargetMethod;
        if (Intrinsic(call, scope) is { } known)
        {
            return known;
        }

        bool isSimple = call.Arguments.All(argument =>
            argument.Parameter is { RefKind: RefKind.None or RefKind.In }
                && argument.ArgumentKind is ArgumentKind.Explicit or ArgumentKind.DefaultValue);
        bool hasSource = method.MethodKind == MethodKind.DelegateInvoke || bodies.Of(model.Override(method)) is not null
            || method.ContainingType.TypeKind == TypeKind.Interface;
        if (!isSimple || !(hasSource || method.Parameters.All(IsNumberOrEnum)))
        {
            return null;
        }

        new Usage(model, bodies).Check(call);
        Expr? instance = call.Instance is null ? null : Read(call.Instance, scope);
        Expr[] arguments = Arguments(call, scope);
        IMethodSymbol target = IsBase(call.Instance) ? method : (IMethodSymbol)Dispatch(method, instance);
        return instance?.Tag is Closure && method.MethodKind == MethodKind.DelegateInvoke
            ? Apply(instance, arguments, call)
            : Call(target, instance, arguments, call, scope);
    }

    static bool IsNumberOrEnum(IParameterSymbol parameter) =>
        parameter.Type.Sort() != Sort.Other || parameter.Type.TypeKind == TypeKind.Enum;

    // In the order of the parameters, whatever the order in which they were written.
    Expr[] Arguments(IInvocationOperation call, Scope scope) =>
        [.. call.Arguments.OrderBy(argument => argument.Parameter!.Ordinal)
            .Select(argument => Read(argument.Value, scope))];

    Expr Call(IMethodSymbol method, Expr? instance, Expr[] arguments, IOperation? site, Scope? scope) =>
        KnownFunction(method, instance, arguments, site)
        ?? (bodies.Of(method) is not null
            ? Expand(method, instance, arguments, site, scope)
            : Run(method, instance, arguments, site, scope));

    Expr Expand(ISymbol symbol, Expr? instance, Expr[] arguments, IOperation? site, Scope? scope)
    {
        // Another object's own class decides what its virtual members do.
        if (instance is { Op: not Op.Model }
            && (symbol.IsOverridable() || (instance.IsConstant && arguments.All(argument => argument.IsConstant))))
        {
            return Run(symbol, instance, arguments, site, scope);
        }

        if (symbol is IMethodSymbol { MethodKind: MethodKind.LocalFunction })
        {
            return Enter(symbol, bodies.Of(symbol)!, scope!.Copy(symbol), arguments, site).Value;
        }

        model.ExpandsVirtualMember |= symbol.IsOverridable();
        Expr call = factory.Make(Op.Tuple, Sort.Other, symbol, instance is null ? arguments : [instance, .. arguments]);
        if (expansions.TryGetValue(call, out Term? known))
        {
            parts.Add(known);
            return known.Value;
        }

        try
        {
            int throwsBefore = throwsRead;
            Term term = refusedExpansions.TryGetValue(call, out Refusal? refused)
                ? throw refused
                : Enter(symbol, bodies.Of(symbol)!, new Scope(symbol, instance), arguments, site);

            // At set-up the helper itself runs, so that its own exception reaches the user.
            if (throwsRead > throwsBefore && term.Value.IsConstant && !ReadsState(symbol, arguments)
                && CodeRewriter.CanReach(model, symbol))
            {
                term = term with { Value = Run(symbol, instance, arguments, site, scope) };
            }

            term.Value.Name ??= symbol.Name;
            return (expansions[call] = term).Value;
        }
        catch (Refusal refusal)
            when (refusal.IsOnlyUntranslatable && !ReadsState(symbol, arguments))
        {
            refusedExpansions[call] = refusal;
            return Run(symbol, instance, arguments, site, scope);
        }
    }

    Term Enter(ISymbol function, IOperation body, Scope scope, Expr[] arguments, IOperation? site)
    {
        if (callers.FindIndex(function.OriginalDefinition.Is) is >= 0 and int first && function.Name.Length > 0
            && (arguments.All(argument => argument.Op != Op.Lambda)
                || callers.Count(function.OriginalDefinition.Is) > 8))
        {
            IEnumerable<string> circle = callers.Skip(first).Append(function).Select(step => step.Name)
                .Where(name => name.Length > 0);
            throw new Refusal(Rules.Circular, site!.Syntax.GetLocation(), function.Name, string.Join(" → ", circle))
            {
                // A recursion with arguments may end, and is left to C#.
                IsOnlyUntranslatable = arguments.Length > 0,
            };
        }

        BindParameters(function, arguments, scope);
        callers.Add(function.OriginalDefinition);
        try
        {
            return Record(body, function, () => Result(body, scope));
        }
        finally
        {
            callers.RemoveAt(callers.Count - 1);
        }
    }

    static void BindParameters(ISymbol function, Expr[] arguments, Scope scope)
    {
        if (function.OriginalDefinition is IMethodSymbol method)
        {
            foreach (IParameterSymbol parameter in (method.PartialImplementationPart ?? method).Parameters)
            {
                scope.Values[parameter] = arguments[parameter.Ordinal];
            }
        }

        if (function.ContainingType is { IsExtension: true, ExtensionParameter: { } extended }
            && scope.Instance is { } receiver)
        {
            scope.Values[extended.OriginalDefinition] = receiver;
        }
    }

    /// <summary>Calls a lambda, a method group or any other delegate.</summary>
    Expr Apply(Expr function, Expr[] arguments, IOperation site)
    {
        try
        {
            switch (function.Tag)
            {
                case Closure { Target: IAnonymousFunctionOperation lambda } closure:
                    return Enter(lambda.Symbol, lambda.Body, closure.Scope.Copy(lambda.Symbol), arguments, site).Value;
                case Closure { Target: IMethodReferenceOperation group } closure:
                    Expr? instance = group.Instance is null ? null : Read(group.Instance, closure.Scope);
                    return group.Method.Parameters.Length == arguments.Length
                        ? Call((IMethodSymbol)Dispatch(group.Method, instance), instance, arguments, group,
                            closure.Scope)
                        : throw NotDifferentiable(group);
            }
        }
        catch (Refusal refusal) when (refusal.IsOnlyUntranslatable && !arguments.Any(argument => argument.ReadsState)
            && !ReadsState(function))
        {
            // The delegate runs as it stands.
        }

        Expr runnable = Runnable(function, site);
        ITypeSymbol type =
            ((function.Tag as Closure)?.Creation.Type as INamedTypeSymbol)?.DelegateInvokeMethod?.ReturnType
            ?? model.Compilation.GetSpecialType(SpecialType.System_Double);
        Expr[] hints = [];
        if (function.Tag is Closure { Target: IAnonymousFunctionOperation written } captured)
        {
            Scope scope = captured.Scope.Copy(written.Symbol);
            BindParameters(written.Symbol, arguments, scope);
            hints = Gather(() => Hints(written.Body, scope));
        }

        Code code = new($"{{0}}({Holes(1, arguments.Length)})", type.FullName());
        return Opaque(code, type, [runnable, .. arguments, .. hints], site);
    }

    Expr? Throw(ITypeSymbol? type)
    {
        throwsRead++;
        return type.Sort() == Sort.Real ? factory.Real(double.NaN) : null;
    }
}
