using static System.FormattableString;

namespace EpiGen.Generator.Checking;

/// <summary>Checks the numbers that are written out: defaults, the arguments of sojourns, and divisions.</summary>
internal static class ValueChecks
{
    public static void Run(ModelGraph model, Bodies bodies, Defaults defaults, Findings findings)
    {
        foreach (Member member in model.Members.Where(member =>
            member.Kind is MemberKind.Parameter or MemberKind.Compartment))
        {
            CheckBounds(member, defaults.Of(member), findings);
        }

        IEnumerable<ISymbol> roots = model.Members.Select(member => member.Symbol).Concat(model.NamedByFlows());
        foreach (IOperation operation in new ReachedCode(model, bodies, roots).Operations)
        {
            if (operation is IBinaryOperation { OperatorKind: BinaryOperatorKind.Divide } division)
            {
                CheckDivision(division, findings);
            }
            else if (operation is IInvocationOperation call && call.IsSojournFactory()
                && FaultOf(call) is var (argument, need))
            {
                findings.Report(Rules.InvalidSojourn, argument.Syntax.GetLocation(), Refusal.Quote(call.Syntax), need);
            }
        }
    }

    static void CheckBounds(Member member, IOperation? value, Findings findings)
    {
        double min = member.Kind == MemberKind.Compartment ? 0 : member.Min ?? double.NegativeInfinity;
        double max = member.Max ?? double.PositiveInfinity;
        if (min > max)
        {
            findings.Report(Rules.OutOfBounds, member.Attributes[0].Location("Min"), member.Name,
                Invariant($"a Min of {min}, above its Max of {max}. Change one of them."));
            return;
        }

        foreach (IOperation written in Bounded(value))
        {
            if (written.Number() is { } number && (number < min || number > max))
            {
                string fault = member.Kind == MemberKind.Compartment
                    ? Invariant($"the initial value {number}, but a compartment cannot be negative")
                    : number < min ? Invariant($"the default {number}, below its Min of {min}. Change one of them.")
                    : Invariant($"the default {number}, above its Max of {max}. Change one of them.");
                findings.Report(Rules.OutOfBounds, written.Syntax.GetLocation(), member.Name, fault);
            }
        }
    }

    // Bounds apply to each element of an array, to the mean of a sojourn and to the values of a series.
    static IEnumerable<IOperation> Bounded(IOperation? value) => value?.Bare() switch
    {
        null => [],
        var list when list.Elements() is { } elements => elements.SelectMany(Bounded),
        IInvocationOperation call when call.IsSojournFactory() =>
            call.TargetMethod.Parameters[0].Name is "mean" or "length" ? [call.Argument(0)] : [],
        IInvocationOperation { TargetMethod.IsStatic: true, Arguments.Length: 2 } call
            when call.TargetMethod.ContainingType.IsLibrary("Series") => Bounded(call.Argument(1)),
        var other => [other],
    };

    static (IOperation Argument, string Need)? FaultOf(IInvocationOperation call)
    {
        foreach (IArgumentOperation argument in call.Arguments)
        {
            string? need = (argument.Parameter?.Name, argument.Value.Number()) switch
            {
                (_, null) => null,
                ("shape", not (> 0 and < double.PositiveInfinity)) => "its shape must be finite and above 0",
                ("maxAge", var age) => age >= 0 ? null : "its maxAge must not be negative",
                (var name, double.PositiveInfinity) =>
                    $"its {name} must be finite. For a wait without end, use Sojourn.Never",
                (var name, not >= 0) => $"its {name} must be 0 or more",
                ("min", var min) when min > call.Argument(1).Number() => "its min must not be above its max",
                _ => null,
            };
            if (need is not null)
            {
                return (argument.Value, need);
            }
        }

        return call.TargetMethod.Name == "Histogram" ? FaultOfHistogram(call.Argument(0), call.Argument(1)) : null;
    }

    static (IOperation Argument, string Need)? FaultOfHistogram(IOperation edgeList, IOperation weightList)
    {
        double?[]? edges = edgeList.Elements()?.Select(OperationFacts.Number).ToArray();
        double?[]? weights = weightList.Elements()?.Select(OperationFacts.Number).ToArray();
        if (edges is not null && edges.Where((edge, place) => place == 0 ? edge < 0 : edge <= edges[place - 1]).Any())
        {
            return (edgeList, "its edges must increase from 0 or more");
        }

        return weights is null ? null
            : edges is not null && edges.Length != weights.Length + 1
                ? (edgeList, "it needs one more edge than weights")
            : weights.Any(weight => weight < 0) || weights.All(weight => weight == 0)
                ? (weightList, "its weights must be 0 or more, and not all 0")
            : null;
    }

    static void CheckDivision(IBinaryOperation division, Findings findings)
    {
        if (division.Type?.SpecialType is not (SpecialType.System_Int32 or SpecialType.System_Int64)
            || !BecomesReal(division))
        {
            return;
        }

        static long? Whole(IOperation side) =>
            side.ConstantValue.Value is int small ? small : side.ConstantValue.Value as long?;
        (long? above, long? below) = (Whole(division.LeftOperand), Whole(division.RightOperand));
        if (above is not null && below is not (null or 0 or -1) && above % below != 0)
        {
            findings.Report(Rules.IntegerDivision, division.Syntax, Invariant($"{above / below}"));
        }
        else if (below is null && (above is not null
            || division.RightOperand is IPropertyReferenceOperation { Property.Name: "Count" or "Length" }))
        {
            // Other quotients of integers, such as day / 7, are usually meant to be whole.
            findings.Report(Rules.LikelyIntegerDivision, division.Syntax);
        }
    }

    static bool BecomesReal(IOperation value) => value.Parent switch
    {
        IConversionOperation conversion => conversion.Type.Sort() == Sort.Real,
        IConditionalOperation or ISwitchExpressionArmOperation or ISwitchExpressionOperation or IUnaryOperation
            or IBinaryOperation { OperatorKind: not BinaryOperatorKind.Remainder } =>
            value.Parent.Type.Sort() != Sort.Boolean && BecomesReal(value.Parent),
        _ => false,
    };
}
