using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace EpiGen.Generator.Reading;

// C# that does not depend on the state is run as it stands: by a call, or as a copy in a method of its own.
internal sealed partial class ExpressionReader
{
    const string NamePlaceholder = "\u0002";

    readonly Dictionary<string, string> methodNames = [];

    static string Holes(int first, int count) =>
        string.Join(", ", Enumerable.Range(first, count).Select(hole => $"{{{hole}}}"));

    bool ReadsState(IOperation operation, Scope scope) => new Usage(model, bodies).Add(operation).State is not null
        || Variables(operation).Where(scope.Values.ContainsKey).Any(variable => ReadsState(scope.Values[variable]));

    bool ReadsState(ISymbol symbol, Expr[] arguments) =>
        arguments.Any(ReadsState) || new Usage(model, bodies).Add(symbol).State is not null;

    bool ReadsState(Expr value) =>
        value.Tag is Closure closure ? ReadsState(closure.Creation, closure.Scope) : value.ReadsState;

    static IEnumerable<ISymbol> Variables(IOperation operation) =>
        operation.DescendantsAndSelf().Select(VariableOf).OfType<ISymbol>();

    /// <summary>Calls or reads a member without looking inside it.</summary>
    Expr Run(ISymbol symbol, Expr? instance, Expr[] arguments, IOperation? site, Scope? scope)
    {
        Usage usage = new Usage(model, bodies).Add(symbol);
        Location location = site?.Syntax.GetLocation() ?? symbol.Locations[0];
        if (usage.State is not null || instance?.ReadsState == true || arguments.Any(ReadsState))
        {
            throw NotDifferentiable(site ?? usage.State!);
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
                ? throw CodeRewriter.OutOfReach(symbol, location)
                : Opaque(site, scope!);
        }

        if (!CodeRewriter.CanReach(model, symbol) || !CodeRewriter.CanReach(model, symbol.ContainingType))
        {
            throw CodeRewriter.OutOfReach(symbol, location);
        }

        string format = symbol.On("{0}");
        if (symbol is IMethodSymbol method)
        {
            format += method.Arity > 0 ? $"<{string.Join(", ", method.TypeArguments.Select(Symbols.FullName))}>" : "";
            format += $"({Holes(instance is null ? 0 : 1, arguments.Length)})";
        }

        Code code = new(format, symbol.ValueType().FullName())
        {
            Members = instance?.Op == Op.Model ? [symbol.OriginalDefinition] : [],
            Source = symbol.Name,
            CanFail = !(symbol.IsStatic && symbol is IFieldSymbol),
        };
        Expr[] inputs = instance is null ? arguments : [Instance(instance, usage), .. arguments];
        Expr[] hints = Varies(inputs) ? HintsOfCall(symbol, instance, arguments) : [];
        return Opaque(code, symbol.ValueType(), [.. inputs, .. hints], site);
    }

    Expr Opaque(IOperation operation, Scope scope)
    {
        // A default argument has no source of its own.
        if (operation is { Parent: IArgumentOperation { ArgumentKind: ArgumentKind.DefaultValue }, Type: { } type })
        {
            string text = operation.ConstantValue is { HasValue: true, Value: { } value }
                ? SymbolDisplay.FormatPrimitive(value, quoteStrings: true, useHexadecimalNumbers: false)!
                : "default";
            return Opaque(
                new Code($"(({type.FullName()})({text}))", type.FullName()) { CanFail = false }, type, [], operation);
        }

        return CanExtract(operation, scope)
            ? Extract(operation, scope, operation.Type!, null)
            : throw NotDifferentiable(operation);
    }

    bool CanExtract(IOperation operation, Scope scope) => !ReadsState(operation, scope)
        && operation is { Type.IsRefLikeType: false, Syntax: ExpressionSyntax }
        && operation.Parent is not IArgumentOperation { ArgumentKind: not ArgumentKind.Explicit }
        && !Written(operation).Any();

    // A statement that only assigns to numbers, such as a loop that adds up parameters, is run for each of them.
    void RunStatement(IOperation statement, Scope scope)
    {
        new Usage(model, bodies).Add(statement);
        ISymbol[] written = [.. Written(statement)];
        if (statement.Syntax is not StatementSyntax syntax || written.Length == 0
            || bodies.SemanticsOf(syntax).AnalyzeControlFlow(syntax) is not { Succeeded: true, ExitPoints: [] }
            || written.Any(variable => variable.ValueType().Sort() == Sort.Other)
            || statement.Descendants().Any(HasOtherEffect))
        {
            throw NotDifferentiable(statement);
        }

        foreach (ISymbol variable in written.Where(variable => !scope.Values.ContainsKey(variable)))
        {
            scope.Values[variable] = factory.Make(Op.Number, variable.ValueType().Sort(), 0.0);
        }

        Expr[] values = [.. written.Select(variable => Extract(statement, scope, variable.ValueType(), variable))];
        for (int place = 0; place < written.Length; place++)
        {
            Assign(written[place], values[place], statement, scope);
        }
    }

    static bool HasOtherEffect(IOperation operation) => operation switch
    {
        IExpressionStatementOperation { Operation: IInvocationOperation } => true,
        IAssignmentOperation assignment => VariableOf(assignment.Target) is null,
        IIncrementOrDecrementOperation step => VariableOf(step.Target) is null,
        _ => false,
    };

    // The method takes the instance and the captured variables, under their own names.
    Expr Extract(IOperation operation, Scope scope, ITypeSymbol type, ISymbol? result)
    {
        if (ReadsState(operation, scope))
        {
            throw NotDifferentiable(operation);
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

            Expr value = scope.Values.TryGetValue(variable, out Expr? known)
                ? known
                : throw Unbound(variable, operation.Syntax);
            inputs.Add(($"{TypeName(variable.ValueType(), operation)} {Symbols.Escape(variable.Name)}",
                Runnable(value, operation)));
        }

        Usage usage = new Usage(model, bodies).Add(operation);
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
        string name = methodNames.TryGetValue(method, out string? given)
            ? given
            : methodNames[method] = $"{Symbols.Identifier(Current.Name)}_Code{methodNames.Count + 1}";
        Code code = new($"{name}({Holes(0, inputs.Count)})", type.FullName())
        {
            Method = method.Replace(NamePlaceholder, name),
            Members = rewriter.Members,
            Source = Refusal.OneLine(operation.Syntax),
        };
        Expr[] values = [.. inputs.Select(input => input.Value)];
        Expr[] hints = Varies(values) ? Gather(() => HintsInside(operation, scope.Copy())) : [];
        return Opaque(code, type, [.. values, .. hints], operation);
    }

    static bool Varies(Expr[] inputs) => inputs.Any(input => input.Course != Course.Flat);

    Expr Opaque(Code code, ITypeSymbol type, Expr[] arguments, IOperation? site)
    {
        // Where the state only chooses between arguments, it chooses between results instead.
        if (arguments.FirstOrDefault(argument => argument.ReadsState) is { Op: Op.Conditional } choice)
        {
            Expr Arm(int arm) =>
                Opaque(code, type, [.. arguments.Select(other => other == choice ? choice[arm] : other)], site);
            return factory.Conditional(choice[0], Arm(1), Arm(2));
        }

        bool isStorable = !type.IsRefLikeType && code.Type == type.FullName() && CodeRewriter.CanReach(model, type);
        Expr value = factory.Make(Op.Code, type.Sort(), code with { IsStorable = isStorable }, arguments);
        if (value.ReadsState)
        {
            throw NotDifferentiable(site!);
        }

        // A number that is known at set-up is never computed again.
        if (!value.IsConstant || value.Sort == Sort.Other)
        {
            code.Members.ToList().ForEach(Copy);
        }

        return value;
    }

    Expr Instance(Expr instance, Usage usage) =>
        instance.Op == Op.Model && usage.Clock is not null
            ? factory.Make(Op.Model, Sort.Other, null, factory.Clock)
            : instance;

    /// <summary>A value in a form that generated code can hold.</summary>
    Expr Runnable(Expr value, IOperation? site) => value switch
    {
        { Tag: Closure closure } => Extract(closure.Creation, closure.Scope, closure.Creation.Type!, null),
        { Op: Op.Model } =>
            factory.Make(
                Op.Code, Sort.Other, new Code($"(({model.Type.FullName()}){{0}})", model.Type.FullName()), value),
        { Op: Op.Tuple } => Opaque(new Code($"({Holes(0, value.Args.Length)})", "var"), model.Compilation.ObjectType,
            [.. value.Args.Select(part => Runnable(part, site))], site),
        _ => value,
    };

    string TypeName(ITypeSymbol type, IOperation site) =>
        CodeRewriter.CanReach(model, type)
            ? type.FullName()
            : throw CodeRewriter.OutOfReach(type, site.Syntax.GetLocation());

    // Values are copied at set-up. Methods, and properties that read the clock, are rewritten to run on those values.
    void Copy(ISymbol symbol)
    {
        if (model.Copies.ContainsKey(symbol))
        {
            return;
        }

        model.Copies[symbol] = new CopiedMember(symbol, null, []);
        bool isInput = model.MemberOf(symbol) is { IsInput: true };
        if (symbol is IMethodSymbol || (!isInput && new Usage(model, bodies).Add(symbol).Clock is not null))
        {
            CodeRewriter rewriter = new(model, bodies, "this", isOnModel: true);
            string text = rewriter.Rewrite(bodies.Declaration(symbol)!);
            if (rewriter.Captured.Count > 0)
            {
                throw Unbound(rewriter.Captured[0], bodies.Declaration(symbol)!);
            }

            MemberDeclarationSyntax copy = SyntaxFactory.ParseMemberDeclaration(text)!.WithModifiers(default);
            model.Copies[symbol] = new CopiedMember(symbol, "public " + copy.ToFullString(), rewriter.Members);
            foreach (ISymbol used in rewriter.Members)
            {
                Copy(used);
            }
        }
    }
}
