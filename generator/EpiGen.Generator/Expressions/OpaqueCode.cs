namespace EpiGen.Generator.Expressions;

/// <summary>Runs C# that does not depend on the state as it stands: by a call, or as a copy in a new method.</summary>
internal sealed class OpaqueCode(
    ModelGraph model, Bodies bodies, StateProbe probe, HintReader hints, MemberCopier copier, ReadingTrail trail)
{
    const string NamePlaceholder = "\u0002";

    readonly ExprFactory factory = model.Factory;
    readonly Dictionary<string, string> methodNames = [];

    /// <summary>Calls or reads a member without looking inside it.</summary>
    public Expr Run(ISymbol symbol, Expr? instance, Expr[] arguments, IOperation? site, Scope? scope)
    {
        CodeUsage usage = probe.UsageOf(symbol);
        Location location = site?.Syntax.GetLocation() ?? symbol.Locations[0];
        if (usage.State is not null || instance?.ReadsState == true || arguments.Any(probe.ReadsState))
        {
            throw Refusals.NotDifferentiable(site ?? usage.State!);
        }

        bool needsSyntax = symbol is IMethodSymbol { MethodKind: MethodKind.LocalFunction }
            || symbol.ContainingType.IsExtension
            || arguments.Any(argument => argument.Op is Op.Model or Op.Lambda or Op.Tuple)
            || instance?.Op is Op.Lambda or Op.Tuple
            || (instance?.Op == Op.Model && (bodies.Of(symbol) is null || !model.Override(symbol).Is(symbol)))
            || (symbol as IMethodSymbol)?.Parameters.Any(parameter => parameter.Type.IsRefLikeType) == true;
        if (needsSyntax)
        {
            return site is IMethodReferenceOperation or null
                ? throw Refusal.OutOfReach(symbol, location)
                : Read(site, scope!);
        }

        if (!model.CanReach(symbol) || !model.CanReach(symbol.ContainingType))
        {
            throw Refusal.OutOfReach(symbol, location);
        }

        string format = symbol.On("{0}");
        if (symbol is IMethodSymbol method)
        {
            format += method.Arity > 0 ? $"<{string.Join(", ", method.TypeArguments.Select(Symbols.FullName))}>" : "";
            format += $"({Code.Holes(instance is null ? 0 : 1, arguments.Length)})";
        }

        Code code = new(format, symbol.ValueType().FullName())
        {
            Members = instance?.Op == Op.Model ? [symbol.OriginalDefinition] : [],
            Source = symbol.Name,
            CanFail = !(symbol.IsStatic && symbol is IFieldSymbol),
        };
        Expr[] inputs = instance is null ? arguments : [Instance(instance, usage), .. arguments];
        Expr[] hinted = Varies(inputs) ? hints.OfCall(symbol, instance, arguments) : [];
        return Node(code, symbol.ValueType(), [.. inputs, .. hinted], site);
    }

    public Expr Read(IOperation operation, Scope scope)
    {
        // A default argument has no source of its own.
        if (operation is { Parent: IArgumentOperation { ArgumentKind: ArgumentKind.DefaultValue }, Type: { } type })
        {
            string text = operation.ConstantValue is { HasValue: true, Value: { } value }
                ? SymbolDisplay.FormatPrimitive(value, quoteStrings: true, useHexadecimalNumbers: false)!
                : "default";
            return Node(
                new Code($"(({type.FullName()})({text}))", type.FullName()) { CanFail = false }, type, [], operation);
        }

        return CanExtract(operation, scope)
            ? Extract(operation, scope, operation.Type!, null)
            : throw Refusals.NotDifferentiable(operation);
    }

    public bool CanExtract(IOperation operation, Scope scope) => !probe.ReadsState(operation, scope)
        && operation is { Type.IsRefLikeType: false, Syntax: ExpressionSyntax }
        && operation.Parent is not IArgumentOperation { ArgumentKind: not ArgumentKind.Explicit }
        && bodies.AssignedIn(operation) is [];

    /// <summary>
    /// Copies code into a method, which takes the instance and the captured variables under their own names. For a
    /// statement, the method returns the variable <paramref name="result"/>.
    /// </summary>
    public Expr Extract(IOperation operation, Scope scope, ITypeSymbol type, ISymbol? result)
    {
        if (probe.ReadsState(operation, scope))
        {
            throw Refusals.NotDifferentiable(operation);
        }

        SyntaxNode member = operation.Syntax.FirstAncestorOrSelf<MemberDeclarationSyntax>() ?? operation.Syntax;
        string receiver = "model";
        while (member.DescendantTokens().Any(token => token.ValueText == receiver))
        {
            receiver += "_";
        }

        CodeRewriter rewriter = new(model, bodies, receiver, scope.Instance?.Op == Op.Model);
        string text = rewriter.Rewrite(operation.Syntax);
        List<string> lines = [result is null ? $"return {text};" : $"{text}\nreturn {Symbols.Escape(result.Name)};"];
        List<(string Declaration, Expr Value)> inputs = [];
        for (int next = 0; next < rewriter.Captured.Count; next++)
        {
            ISymbol variable = rewriter.Captured[next];
            if (variable is IMethodSymbol or ILocalSymbol { IsConst: true })
            {
                SyntaxNode declaration = bodies.Declaration(variable)!.FirstAncestorOrSelf<StatementSyntax>()!;
                lines.Insert(variable is IMethodSymbol ? lines.Count : 0, rewriter.Rewrite(declaration));
                continue;
            }

            Expr value = scope.ValueOf(variable, operation);
            inputs.Add(($"{TypeName(variable.ValueType(), operation)} {Symbols.Escape(variable.Name)}",
                Runnable(value, operation)));
        }

        CodeUsage usage = probe.UsageOf(operation);
        if (usage.ForeignClock is { } clock)
        {
            throw new Refusal(Rules.OutOfReach, clock.Syntax, "Pass the clock to this helper as an argument");
        }

        if (rewriter.UsesInstance)
        {
            string instanceType = scope.Instance!.Op == Op.Model
                ? Code.InstanceType
                : TypeName(scope.Function.ContainingType, operation);
            inputs.Insert(0, ($"{instanceType} {receiver}", Instance(scope.Instance, usage)));
        }

        string parameters = string.Join(", ", inputs.Select(input => input.Declaration));
        string body = string.Join("\n", lines.Distinct()).Replace("\n", "\n    ");
        string method = $"static {TypeName(type, operation)} {NamePlaceholder}({parameters})\n{{\n    {body}\n}}";
        string name = methodNames.GetOrAdd(
            method, () => $"{Symbols.Identifier(trail.Current.Name)}_Code{methodNames.Count + 1}");
        Code code = new($"{name}({Code.Holes(0, inputs.Count)})", type.FullName())
        {
            Method = method.Replace(NamePlaceholder, name),
            Members = rewriter.Members,
            Source = Refusal.OneLine(operation.Syntax),
        };
        Expr[] values = [.. inputs.Select(input => input.Value)];
        Expr[] hinted = Varies(values) ? hints.OfParts(operation, scope.Copy()) : [];
        return Node(code, type, [.. values, .. hinted], operation);
    }

    /// <summary>The node for a piece of code, given its arguments.</summary>
    public Expr Node(Code code, ITypeSymbol type, Expr[] arguments, IOperation? site)
    {
        // Where the state only chooses between arguments, it chooses between results instead.
        if (arguments.FirstOrDefault(argument => argument.ReadsState) is { Op: Op.Conditional } choice)
        {
            Expr Arm(int arm) =>
                Node(code, type, [.. arguments.Select(other => other == choice ? choice[arm] : other)], site);
            return factory.Conditional(choice[0], Arm(1), Arm(2));
        }

        bool isStorable = !type.IsRefLikeType && code.Type == type.FullName() && model.CanReach(type);
        Expr value = factory.Make(Op.Code, type.Sort(), code with { IsStorable = isStorable }, arguments);
        if (value.ReadsState)
        {
            throw Refusals.NotDifferentiable(site!);
        }

        // A number that is known at set-up is never computed again.
        if (!value.IsConstant || value.Sort == Sort.Other)
        {
            code.Members.ToList().ForEach(copier.Copy);
        }

        return value;
    }

    /// <summary>A value in a form that generated code can hold.</summary>
    public Expr Runnable(Expr value, IOperation? site) => value switch
    {
        { Tag: Closure closure } => Extract(closure.Creation, closure.Scope, closure.Creation.Type!, null),
        { Op: Op.Model } when model.Type.FullName() is var type =>
            factory.Make(Op.Code, Sort.Other, new Code($"(({type}){{0}})", type), value),
        { Op: Op.Tuple } => Node(new($"({Code.Holes(0, value.Args.Length)})", "var"), model.Compilation.ObjectType,
            [.. value.Args.Select(part => Runnable(part, site))], site),
        _ => value,
    };

    static bool Varies(Expr[] inputs) => inputs.Any(input => input.Course != Course.Flat);

    Expr Instance(Expr instance, CodeUsage usage) =>
        instance.Op == Op.Model && usage.Clock is not null
            ? factory.Make(Op.Model, Sort.Other, null, factory.Clock)
            : instance;

    string TypeName(ITypeSymbol type, IOperation site) =>
        model.CanReach(type) ? type.FullName() : throw Refusal.OutOfReach(type, site.Syntax.GetLocation());
}
