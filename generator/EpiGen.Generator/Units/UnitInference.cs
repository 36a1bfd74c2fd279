namespace EpiGen.Generator.Units;

/// <summary>
/// Infers units through C# as it was written, and warns where they clash. Null is a unit that is not known: that of a
/// literal, or of an input without one. It fits any sum and makes a product unknown.
/// </summary>
internal sealed class UnitInference(
    ModelGraph model, Bodies bodies, UnitRules rules, Dictionary<Member, Unit?> declared, Unit? time)
{
    // A helper is followed once for each list of argument units, up to this many, which keeps the time linear.
    const int MostInstances = 16;

    readonly Dictionary<ISymbol, Dictionary<string, Unit?>> results = new(SymbolEqualityComparer.Default);

    /// <summary>The units of one call's variables, and of what it has returned so far.</summary>
    sealed class Frame(Dictionary<ISymbol, Unit?>? variables = null)
    {
        public Dictionary<ISymbol, Unit?> Variables { get; } = variables ?? new(SymbolEqualityComparer.Default);

        public Unit? Result { get; set; }
    }

    public Unit? Declared(Member member) => declared[member] ?? (member.Kind == MemberKind.Time ? time : null);

    /// <summary>The unit of a member's own body. Its one double parameter, if it has one, is an age.</summary>
    public Unit? OfBody(ISymbol symbol) =>
        Follow(symbol, [.. symbol.Parameters().Select(p => p.Type.Sort() == Sort.Real ? time : null)]);

    /// <summary>The unit that a use of a member has.</summary>
    public Unit? Of(ISymbol symbol, Unit?[] arguments) => model.MemberOf(symbol) switch
    {
        { Unit: not null } or { Kind: MemberKind.Time } => Declared(model.MemberOf(symbol)!),
        { Kind: MemberKind.Parameter } when symbol.ValueType().IsLibrary("Sojourn") => Follow(symbol, []) ?? time,
        _ => Follow(model.Override(symbol), arguments),
    };

    Unit? Follow(ISymbol symbol, Unit?[] arguments)
    {
        if (bodies.Find(symbol)?.Body is not { } body)
        {
            return null;
        }

        Dictionary<string, Unit?> known = results.GetOrAdd(symbol, () => []);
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
        foreach (IParameterSymbol parameter in function.Parameters())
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
        switch (method.ContainingType.Name, method.Name)
        {
            case ("Axis", "Sum") when method.IsIn("EpiGen"):
                return Apply(call.Argument(0), null, frame);
            case ("Enumerable", "Sum" or "Min" or "Max" or "Average"):
                Unit? element = Of(call.Argument(0), frame);
                return call.Arguments.Length > 1 ? Apply(call.Argument(1), element, frame) : element;
            case ("History", "Weighted") when method.IsIn("EpiGen"):
                return Of(call.Argument(0), frame) * Apply(call.Argument(1), time, frame);
            case ("Flow", "Of") when method.IsIn("EpiGen"):
                return model.Named(call.Argument(0).ConstantValue.Value as string ?? "")?.Channels is [var first, ..]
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
            SyntaxNode delay = call.Argument(1).Syntax;
            rules.Require(Refusal.Quote(delay), delay.GetLocation(), x[1], time, "a delay");
            return rules.Agree(x[0], x[2], call);
        }

        return call.IsSojournFactory() ? rules.Agree(method.Name is "LogNormal" or "Uniform" ? x : [x[0]], call)
            : method is { IsStatic: true, ContainingType.Name: "Math" or "Double", Parameters: not [] }
                && method.IsIn("System") ? rules.OfFunction(call, x)
            : Call(method, instance, x);
    }

    Unit? Call(IMethodSymbol method, Unit? instance, Unit?[] x) =>
        Functions.Method(method) is { } known ? UnitRules.Scale(known, instance) : Of(method, x);

    Unit? Of(IOperation? operation, Frame frame)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return operation switch
        {
            null or { ConstantValue.HasValue: true } or ILocalFunctionOperation => null,
            IConversionOperation conversion => Of(conversion.Operand, frame),
            IUnaryOperation unary => Of(unary.Operand, frame),
            IBinaryOperation binary => Binary(binary, frame),
            IConditionalOperation choice =>
                Choice(choice.Condition, [choice.WhenTrue, choice.WhenFalse], choice, frame),
            ISwitchExpressionOperation choice =>
                Choice(choice.Value, choice.Arms.Select(arm => arm.Value), choice, frame),
            IArrayElementReferenceOperation element => Of(element.ArrayReference, frame),
            _ when operation.Variable() is { } variable => frame.Variables.GetOrNull(variable),
            IPropertyReferenceOperation or IFieldReferenceOperation =>
                Reference((IMemberReferenceOperation)operation, frame),
            IInvocationOperation call => Call(call, frame),
            _ => Execute(operation, frame),
        };
    }

    // Whatever is not an expression with a known rule is still searched for clashes, and has no unit itself.
    Unit? Execute(IOperation statement, Frame frame)
    {
        switch (statement)
        {
            case IAnonymousFunctionOperation lambda:
                Apply(lambda, null, frame);
                break;
            case IReturnOperation { ReturnedValue: { } value }:
                frame.Result = rules.Agree(frame.Result, Of(value, frame), value);
                break;
            case IVariableDeclaratorOperation declarator:
                frame.Variables[declarator.Symbol] = Of(declarator.GetVariableInitializer()?.Value, frame);
                break;
            case ICompoundAssignmentOperation sum
                when sum.OperatorKind is BinaryOperatorKind.Add or BinaryOperatorKind.Subtract:
                Assign(sum.Target, rules.Agree(Of(sum.Target, frame), Of(sum.Value, frame), sum), frame);
                break;
            case IAssignmentOperation assignment:
                // The assignment may or may not run, so a variable whose unit it changes has none.
                (Unit? old, Unit? given) = (Of(assignment.Target, frame), Of(assignment.Value, frame));
                bool keeps = assignment is ISimpleAssignmentOperation && !Unit.Clash(old, given);
                Assign(assignment.Target, keeps ? given : null, frame);
                break;
            default:
                statement.ChildOperations.ToList().ForEach(child => Of(child, frame));
                break;
        }

        return null;
    }

    static Unit? Assign(IOperation target, Unit? unit, Frame frame)
    {
        foreach (IOperation part in target.DescendantsAndSelf().Where(part => part.Variable() is not null))
        {
            frame.Variables[part.Variable()!] = part == target ? unit : null;
        }

        return unit;
    }

    Unit? Binary(IBinaryOperation binary, Frame frame)
    {
        (Unit? left, Unit? right) = (Of(binary.LeftOperand, frame), Of(binary.RightOperand, frame));
        return binary.OperatorKind switch
        {
            BinaryOperatorKind.Multiply => left * right,
            BinaryOperatorKind.Divide =>
                binary.LeftOperand.ConstantValue.Value is 1.0 ? right?.AsFrequency : left / right,
            _ => rules.Agree(left, right, binary) is var both && binary.Type.Sort() != Sort.Boolean ? both : null,
        };
    }

    Unit? Choice(IOperation condition, IEnumerable<IOperation?> arms, IOperation site, Frame frame)
    {
        Of(condition, frame);
        return rules.Agree([.. arms.Select(arm => Of(arm, frame))], site);
    }
}
