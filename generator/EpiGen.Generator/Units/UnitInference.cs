using EpiGen.Generator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace EpiGen.Generator.Units;

/// <summary>
/// Infers units through C# as it was written, and warns where they clash. Null is a unit that is not known: that of a
/// literal, or of an input without one. It fits any sum and makes a product unknown. This part follows statements
/// and operators.
/// </summary>
internal sealed partial class UnitInference(
    ModelGraph model, Bodies bodies, Findings findings, Dictionary<Member, Unit> declared, Unit? time)
{
    /// <summary>The units of one call's variables, and of what it has returned so far.</summary>
    sealed class Frame(Dictionary<ISymbol, Unit?>? variables = null)
    {
        public Dictionary<ISymbol, Unit?> Variables { get; } = variables ?? new(SymbolEqualityComparer.Default);

        public Unit? Result { get; set; }
    }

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
            ILocalReferenceOperation or IParameterReferenceOperation =>
                frame.Variables.TryGetValue(ExpressionReader.VariableOf(operation)!, out Unit? unit) ? unit : null,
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
                frame.Result = Agree(frame.Result, Of(value, frame), value);
                break;
            case IVariableDeclaratorOperation declarator:
                frame.Variables[declarator.Symbol] = Of(declarator.GetVariableInitializer()?.Value, frame);
                break;
            case ICompoundAssignmentOperation sum
                when sum.OperatorKind is BinaryOperatorKind.Add or BinaryOperatorKind.Subtract:
                Assign(sum.Target, Agree(Of(sum.Target, frame), Of(sum.Value, frame), sum), frame);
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
        foreach (IOperation part in target.DescendantsAndSelf()
            .Where(part => ExpressionReader.VariableOf(part) is not null))
        {
            frame.Variables[ExpressionReader.VariableOf(part)!] = part == target ? unit : null;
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
            _ => Agree(left, right, binary) is var both && binary.Type.Sort() != Sort.Boolean ? both : null,
        };
    }

    Unit? Choice(IOperation condition, IEnumerable<IOperation?> arms, IOperation site, Frame frame)
    {
        Of(condition, frame);
        return Agree([.. arms.Select(arm => Of(arm, frame))], site);
    }

    Unit? Agree(Unit?[] units, IOperation site) =>
        units.Aggregate((Unit?)null, (left, right) => Agree(left, right, site));

    // After a clash the unit is unknown, so that one mistake gives one warning.
    Unit? Agree(Unit? left, Unit? right, IOperation site)
    {
        if (Unit.Clash(left, right))
        {
            findings.Report(Rules.UnitsDiffer, site.Syntax.GetLocation(), Refusal.Quote(site.Syntax), left!, right!);
            return null;
        }

        return left is { IsOnlyTimeKnown: false } ? left : right ?? left;
    }
}
