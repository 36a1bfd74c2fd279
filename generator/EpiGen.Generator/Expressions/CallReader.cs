namespace EpiGen.Generator.Expressions;

/// <summary>Reads calls of helpers and delegates. A helper is expanded once for each list of arguments.</summary>
internal sealed class CallReader(ModelGraph model, Bodies bodies, IExpressionReader reader, StateProbe probe,
    OpaqueCode opaque, HintReader hints, ReadingTrail trail)
{
    // A helper that takes a lambda may be used within that lambda, as in nested sums. Deeper than this, it recurses.
    const int MostNestedUses = 8;

    readonly ExprFactory factory = model.Factory;
    readonly FunctionReader functions = new(model.Factory, trail);
    readonly Dictionary<Expr, Term> expansions = [];
    readonly Dictionary<Expr, Refusal> refusedExpansions = [];

    public void ForgetExpansions() => expansions.Clear();

    public Expr? Invocation(IInvocationOperation call, Scope scope)
    {
        IMethodSymbol method = call.TargetMethod;
        bool isSimple = call.Arguments.All(argument =>
            argument.Parameter is { RefKind: RefKind.None or RefKind.In }
                && argument.ArgumentKind is ArgumentKind.Explicit or ArgumentKind.DefaultValue);
        bool hasSource = method.MethodKind == MethodKind.DelegateInvoke || bodies.Of(model.Override(method)) is not null
            || method.ContainingType.TypeKind == TypeKind.Interface;
        if (!isSimple || !(hasSource || method.Parameters.All(IsNumberOrEnum)))
        {
            return null;
        }

        probe.RequireRepeatable(call);
        Expr? instance = call.Instance is null ? null : reader.Read(call.Instance, scope);
        Expr[] arguments = Arguments(call, scope);
        return instance?.Tag is Closure && method.MethodKind == MethodKind.DelegateInvoke
            ? Apply(instance, arguments, call)
            : Call((IMethodSymbol)Dispatch(method, instance, call.Instance), instance, arguments, call, scope);
    }

    /// <summary>The member that runs for a use on an instance. <c>base.</c> keeps the one that it names.</summary>
    public ISymbol Dispatch(ISymbol symbol, Expr? instance, IOperation? written = null) =>
        instance?.Op == Op.Model && written?.Syntax is not BaseExpressionSyntax ? model.Implementation(symbol) : symbol;

    // In the order of the parameters, whatever the order in which they were written.
    public Expr[] Arguments(IInvocationOperation call, Scope scope) =>
        [.. call.Arguments.OrderBy(argument => argument.Parameter!.Ordinal)
            .Select(argument => reader.Read(argument.Value, scope))];

    public Expr Call(IMethodSymbol method, Expr? instance, Expr[] arguments, IOperation? site, Scope? scope) =>
        functions.Read(method, instance, arguments, site)
        ?? (bodies.Of(method) is not null
            ? Expand(method, instance, arguments, site, scope)
            : opaque.Run(method, instance, arguments, site, scope));

    public Expr Expand(ISymbol symbol, Expr? instance, Expr[] arguments, IOperation? site, Scope? scope)
    {
        // Another object's own class decides what its virtual members do.
        if (instance is { Op: not Op.Model }
            && (symbol.IsOverridable() || (instance.IsConstant && arguments.All(argument => argument.IsConstant))))
        {
            return opaque.Run(symbol, instance, arguments, site, scope);
        }

        if (symbol is IMethodSymbol { MethodKind: MethodKind.LocalFunction })
        {
            return Enter(bodies.Of(symbol)!, scope!.Copy(symbol), arguments, site).Value;
        }

        model.ExpandsVirtualMember |= symbol.IsOverridable();
        Expr call = factory.Make(Op.Tuple, Sort.Other, symbol, instance is null ? arguments : [instance, .. arguments]);
        if (expansions.TryGetValue(call, out Term? known))
        {
            trail.Parts.Add(known);
            return known.Value;
        }

        try
        {
            int throwsBefore = trail.ThrowsRead;
            Term term = refusedExpansions.TryGetValue(call, out Refusal? refused)
                ? throw refused
                : Enter(bodies.Of(symbol)!, new Scope(symbol, instance), arguments, site);

            // At set-up the helper itself runs, so that its own exception reaches the user.
            if (trail.ThrowsRead > throwsBefore && term.Value.IsConstant && !probe.ReadsState(symbol, arguments)
                && model.CanReach(symbol))
            {
                term = term with { Value = opaque.Run(symbol, instance, arguments, site, scope) };
            }

            term.Value.Name ??= symbol.Name;
            return (expansions[call] = term).Value;
        }
        catch (Refusal refusal) when (refusal.IsOnlyUntranslatable && !probe.ReadsState(symbol, arguments))
        {
            refusedExpansions[call] = refusal;
            return opaque.Run(symbol, instance, arguments, site, scope);
        }
    }

    /// <summary>Calls a lambda, a method group or any other delegate.</summary>
    public Expr Apply(Expr function, Expr[] arguments, IOperation site)
    {
        try
        {
            switch (function.Tag)
            {
                case Closure { Creation.Target: IAnonymousFunctionOperation lambda } closure:
                    return Enter(lambda.Body, closure.Scope.Copy(lambda.Symbol), arguments, site).Value;
                case Closure { Creation.Target: IMethodReferenceOperation group } closure:
                    Expr? instance = group.Instance is null ? null : reader.Read(group.Instance, closure.Scope);
                    IMethodSymbol target = (IMethodSymbol)Dispatch(group.Method, instance);
                    return group.Method.Parameters.Length == arguments.Length
                        ? Call(target, instance, arguments, group, closure.Scope)
                        : throw Refusals.NotDifferentiable(group);
            }
        }
        catch (Refusal refusal) when (refusal.IsOnlyUntranslatable && !arguments.Any(argument => argument.ReadsState)
            && !probe.ReadsState(function))
        {
            // The delegate runs as it stands.
        }

        Expr runnable = opaque.Runnable(function, site);
        ITypeSymbol type =
            ((function.Tag as Closure)?.Creation.Type as INamedTypeSymbol)?.DelegateInvokeMethod?.ReturnType
            ?? model.Compilation.GetSpecialType(SpecialType.System_Double);
        Expr[] hinted = function.Tag is Closure { Creation.Target: IAnonymousFunctionOperation written } captured
            ? hints.OfBody(written.Body, captured.Scope.Copy(written.Symbol).WithArguments(arguments))
            : [];
        Code code = new($"{{0}}({Code.Holes(1, arguments.Length)})", type.FullName());
        return opaque.Node(code, type, [runnable, .. arguments, .. hinted], site);
    }

    static bool IsNumberOrEnum(IParameterSymbol parameter) =>
        parameter.Type.Sort() != Sort.Other || parameter.Type.TypeKind == TypeKind.Enum;

    Term Enter(IOperation body, Scope scope, Expr[] arguments, IOperation? site)
    {
        ISymbol function = scope.Function;
        int first = trail.Callers.FindIndex(function.OriginalDefinition.Is);
        if (first >= 0 && function.Name.Length > 0 && (arguments.All(argument => argument.Op != Op.Lambda)
            || trail.Callers.Count(function.OriginalDefinition.Is) > MostNestedUses))
        {
            // A recursion with arguments may end, and is left to C#.
            IEnumerable<string> circle = trail.Callers.Skip(first).Append(function).Select(step => step.Name);
            throw Refusal.Circular(
                site!.Syntax.GetLocation(), circle.Where(name => name.Length > 0), mayEnd: arguments.Length > 0);
        }

        return trail.Within(function.OriginalDefinition, () =>
            trail.Record(body, function, () => reader.ReadResult(body, scope.WithArguments(arguments))));
    }
}
