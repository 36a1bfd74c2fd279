using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace EpiGen.Generator.Reading;

// Block bodies, which become conditionals.
internal sealed partial class ExpressionReader
{
    /// <summary>Under which condition some statements return, and what they then return.</summary>
    readonly record struct Exit(Expr When, Expr? Value);

    Exit NoExit => new(factory.False, null);

    Expr Result(IOperation body, Scope scope) => Execute(body, scope) is { When.Number: 1, Value: { } value }
        ? value
        : throw NotDifferentiable(body);

    Exit Execute(IEnumerable<IOperation> statements, Scope scope)
    {
        List<Exit> exits = [];
        foreach (IOperation statement in statements.TakeWhile(_ => exits.LastOrDefault().When?.Number != 1))
        {
            exits.Add(Execute(statement, scope));
        }

        return Enumerable.Reverse(exits)
            .Aggregate(NoExit, (later, exit) => Merge(exit.When, exit with { When = factory.True }, later));
    }

    Exit Execute(IOperation statement, Scope scope)
    {
        switch (statement)
        {
            case IBlockOperation block:
                return Execute(block.Operations, scope);
            case IReturnOperation { Kind: OperationKind.Return, ReturnedValue: { } value }:
                return new(factory.True, Read(value, scope));
            case IThrowOperation when Throw(scope.Function.ValueType()) is { } undefined:
                return new(factory.True, undefined);
            case IVariableDeclarationGroupOperation group:
                foreach (var declarator in group.Declarations.SelectMany(list => list.Declarators))
                {
                    if (declarator.GetVariableInitializer() is { } initializer)
                    {
                        Assign(declarator.Symbol, Read(initializer.Value, scope), declarator, scope);
                    }
                }

                return NoExit;
            case IConditionalOperation branch:
                return Branch(Read(branch.Condition, scope), scope, inner => Execute(branch.WhenTrue, inner),
                    inner => branch.WhenFalse is null ? NoExit : Execute(branch.WhenFalse, inner));
            case ISwitchOperation choice:
                return Cases(choice, Read(choice.Value, scope), [.. choice.Cases.OrderBy(IsDefault)], scope);
            case IExpressionStatementOperation { Operation: var effect } when TryAssign(effect, scope):
            case ILocalFunctionOperation or IEmptyOperation:
            case ILoopOperation loop when ReadsState(loop, scope) && TryAccumulate(loop, scope):
                return NoExit;
            default:
                RunStatement(statement, scope);
                return NoExit;
        }
    }

    Exit Branch(Expr condition, Scope scope, Func<Scope, Exit> then, Func<Scope, Exit> otherwise)
    {
        (Scope left, Scope right) = (scope.Copy(), scope.Copy());
        (Exit first, Exit second) = (then(left), otherwise(right));
        foreach (ISymbol variable in left.Values.Keys.Concat(right.Values.Keys))
        {
            // A branch that always returns leaves nothing behind.
            Expr? ifSo = first.When.Number != 1 && left.Values.TryGetValue(variable, out Expr? one) ? one : null;
            Expr? ifNot = second.When.Number != 1 && right.Values.TryGetValue(variable, out Expr? other) ? other : null;
            if (Either(condition, ifSo, ifNot) is { } value)
            {
                scope.Values[variable] = value;
            }
        }

        return Merge(condition, first, second);
    }

    Exit Merge(Expr condition, Exit first, Exit second) =>
        new(factory.Conditional(condition, first.When, second.When), Either(condition, first.Value, second.Value));

    Expr? Either(Expr condition, Expr? then, Expr? otherwise) =>
        then is null || otherwise is null || then == otherwise
            ? then ?? otherwise
            : Choose(null, condition, then, otherwise);

    static bool IsDefault(ISwitchCaseOperation section) =>
        section.Clauses.Any(clause => clause.CaseKind == CaseKind.Default);

    Exit Cases(ISwitchOperation choice, Expr value, ISwitchCaseOperation[] sections, Scope scope)
    {
        if (sections.Length == 0)
        {
            return NoExit;
        }

        Expr matches = sections[0].Clauses.Select(clause => clause switch
        {
            IPatternCaseClauseOperation pattern => Arm(value, choice.Value.Type, pattern.Pattern, pattern.Guard, scope),
            ISingleValueCaseClauseOperation single => MatchConstant(value, choice.Value.Type, single.Value, scope),
            _ => factory.True,
        }).Aggregate(factory.Or);
        IEnumerable<IOperation> body =
            (sections[0].Body is [IBlockOperation block] ? block.Operations : sections[0].Body)
            .TakeWhile(statement => statement is not IBranchOperation { BranchKind: BranchKind.Break });
        return Branch(matches, scope, inner => Execute(body, inner), inner =>
            Cases(choice, value, [.. sections.Skip(1)], inner));
    }

    bool TryAssign(IOperation effect, Scope scope)
    {
        (IOperation? target, Expr? value) = effect switch
        {
            ISimpleAssignmentOperation or IDeconstructionAssignmentOperation =>
                (((IAssignmentOperation)effect).Target, Read(((IAssignmentOperation)effect).Value, scope)),
            ICompoundAssignmentOperation compound =>
                (compound.Target,
                    Binary(compound.OperatorKind, Read(compound.Target, scope), Read(compound.Value, scope), effect)),
            IIncrementOrDecrementOperation step when Read(step.Target, scope) is { Sort: not Sort.Other } old =>
                (step.Target, factory.Add(
                    old, factory.Make(Op.Number, old.Sort, step.Kind == OperationKind.Increment ? 1.0 : -1.0))),
            _ => (null, null),
        };
        return value is not null && TryAssign(target!, value, scope);
    }

    bool TryAssign(IOperation target, Expr value, Scope scope)
    {
        switch (target)
        {
            case IDeclarationExpressionOperation declaration:
                return TryAssign(declaration.Expression, value, scope);
            case ITupleOperation tuple when value.Op == Op.Tuple:
                return tuple.Elements.Select((part, place) => TryAssign(part, value[place], scope)).All(done => done);
            case ILocalReferenceOperation or IParameterReferenceOperation:
                Expr converted = target.Type.Sort() == Sort.Real ? ToReal(value, target) : value;
                Assign(VariableOf(target)!, converted, target, scope);
                return true;
            default:
                return target is IDiscardOperation;
        }
    }

    public static ISymbol? VariableOf(IOperation operation) =>
        (operation as ILocalReferenceOperation)?.Local
            ?? (ISymbol?)(operation as IParameterReferenceOperation)?.Parameter;

    static void Assign(ISymbol variable, Expr value, IOperation site, Scope scope)
    {
        ISymbol owner = variable.ContainingSymbol is IMethodSymbol { AssociatedSymbol: { } property }
            ? property
            : variable.ContainingSymbol;

        // A lambda was read with the values that its variables had when it was made.
        bool isCaptured = scope.Values.Values.Any(known =>
            known.Tag is Closure closure && Variables(closure.Creation).Any(variable.Is));
        if (isCaptured || !owner.Is(scope.Function.OriginalDefinition) || variable is ILocalSymbol { IsRef: true })
        {
            throw NotDifferentiable(site);
        }

        value.Name ??= variable.Name;
        scope.Values[variable] = value;
    }

    // A loop over an axis, or over an array on one, that only adds to totals is a sum.
    bool TryAccumulate(ILoopOperation loop, Scope scope)
    {
        if (loop.Locals is not [var variable] || RangeOf(loop, variable, scope) is not var (index, value))
        {
            return false;
        }

        // Each total is started from 0, which is sound if the body only ever adds to it.
        ISymbol[] totals = [.. Written(loop.Body).Where(scope.Values.ContainsKey)];
        bool onlyAdds = loop.Body.DescendantsAndSelf().Where(use => totals.Any(VariableOf(use).Is)).All(use =>
            use.Type.Sort() == Sort.Real && use.Parent is ICompoundAssignmentOperation sum && sum.Target == use
            && sum.OperatorKind is BinaryOperatorKind.Add or BinaryOperatorKind.Subtract);
        Scope inner = scope.Copy();
        inner.Values[variable] = value;
        Array.ForEach(totals, total => inner.Values[total] = factory.Zero);
        if (!onlyAdds || Execute(loop.Body, inner).Value is not null)
        {
            return false;
        }

        Array.ForEach(totals, total =>
            scope.Values[total] = factory.Add(scope.Values[total], factory.Sum(index, inner.Values[total])));
        return true;
    }

    (Expr Index, Expr Value)? RangeOf(ILoopOperation loop, ISymbol variable, Scope scope)
    {
        if (loop is IForEachLoopOperation each && variable.ValueType().Sort() == Sort.Real)
        {
            return EachElement(Unconverted(each.Collection), scope);
        }

        if (loop is not IForLoopOperation { Before: [var start], Condition: IBinaryOperation test } counted
            || test.OperatorKind != BinaryOperatorKind.LessThan || !variable.Is(VariableOf(test.LeftOperand))
            || counted.AtLoopBottom is not [IExpressionStatementOperation { Operation: var last }]
            || last is not IIncrementOrDecrementOperation { Kind: OperationKind.Increment } step
            || !variable.Is(VariableOf(step.Target))
            || Execute(start, scope).Value is not null || Variable(variable, test, scope).Number != 0
            || Read(test.RightOperand, scope) is not { Op: Op.Count } count)
        {
            return null;
        }

        Expr index = factory.FreshIndex(count.Member, scope.TakenIndices);
        return (index, index);
    }

    IEnumerable<ISymbol> Written(IOperation statement) => statement.Syntax is StatementSyntax or ExpressionSyntax
        && bodies.SemanticsOf(statement.Syntax).AnalyzeDataFlow(statement.Syntax) is { Succeeded: true } flow
        ? flow.WrittenInside.Where(variable => !flow.VariablesDeclared.Contains(variable))
        : [];
}
