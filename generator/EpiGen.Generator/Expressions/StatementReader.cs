namespace EpiGen.Generator.Expressions;

/// <summary>Reads block bodies, which become conditionals.</summary>
internal sealed class StatementReader(
    ExprFactory factory, IExpressionReader reader, OperatorReader operators, PatternReader patterns, LoopReader loops)
{
    /// <summary>Under which condition some statements return, and what they then return.</summary>
    readonly record struct Exit(Expr When, Expr? Value);

    Exit NoExit => new(factory.False, null);

    public Expr Result(IOperation body, Scope scope) =>
        Execute(body, scope) is { When.Number: 1, Value: { } value } ? value : throw Refusals.NotDifferentiable(body);

    Exit Execute(IEnumerable<IOperation> statements, Scope scope)
    {
        List<Exit> exits = [];
        foreach (IOperation statement in statements)
        {
            exits.Add(Execute(statement, scope));
            if (exits[^1].When.Number == 1)
            {
                break;
            }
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
                return new(factory.True, reader.Read(value, scope));
            case IThrowOperation when operators.Throw(scope.Function.ValueType()) is { } undefined:
                return new(factory.True, undefined);
            case IVariableDeclarationGroupOperation group:
                foreach (var declarator in group.Declarations.SelectMany(list => list.Declarators))
                {
                    if (declarator.GetVariableInitializer() is { } initializer)
                    {
                        scope.Assign(declarator.Symbol, reader.Read(initializer.Value, scope), declarator);
                    }
                }

                return NoExit;
            case IConditionalOperation branch:
                return Branch(reader.Read(branch.Condition, scope), scope, inner => Execute(branch.WhenTrue, inner),
                    inner => branch.WhenFalse is null ? NoExit : Execute(branch.WhenFalse, inner));
            case ISwitchOperation choice:
                return Cases(
                    choice.Value.Type, reader.Read(choice.Value, scope), [.. choice.Cases.OrderBy(IsDefault)], scope);
            case IExpressionStatementOperation { Operation: var effect } when TryAssign(effect, scope):
            case ILocalFunctionOperation or IEmptyOperation:
            case ILoopOperation loop when loops.TrySum(loop, scope, RunsThrough):
                return NoExit;
            default:
                loops.RunAsWritten(statement, scope);
                return NoExit;
        }
    }

    bool RunsThrough(IOperation statement, Scope scope) => Execute(statement, scope).Value is null;

    Exit Branch(Expr condition, Scope scope, Func<Scope, Exit> then, Func<Scope, Exit> otherwise)
    {
        (Scope left, Scope right) = (scope.Copy(), scope.Copy());
        (Exit first, Exit second) = (then(left), otherwise(right));
        foreach (ISymbol variable in left.Values.Keys.Concat(right.Values.Keys))
        {
            // A branch that always returns leaves nothing behind.
            Expr? ifSo = first.When.Number == 1 ? null : left.Values.GetOrNull(variable);
            Expr? ifNot = second.When.Number == 1 ? null : right.Values.GetOrNull(variable);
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
            : operators.Choose(null, condition, then, otherwise);

    static bool IsDefault(ISwitchCaseOperation section) =>
        section.Clauses.Any(clause => clause.CaseKind == CaseKind.Default);

    Exit Cases(ITypeSymbol? type, Expr value, ISwitchCaseOperation[] sections, Scope scope)
    {
        if (sections.Length == 0)
        {
            return NoExit;
        }

        Expr matches = sections[0].Clauses.Select(clause => clause switch
        {
            IPatternCaseClauseOperation arm => patterns.Arm(value, type, arm.Pattern, arm.Guard, scope),
            ISingleValueCaseClauseOperation single => patterns.MatchConstant(value, type, single.Value, scope),
            _ => factory.True,
        }).Aggregate(factory.Or);
        IEnumerable<IOperation> body =
            (sections[0].Body is [IBlockOperation block] ? block.Operations : sections[0].Body)
            .TakeWhile(statement => statement is not IBranchOperation { BranchKind: BranchKind.Break });
        return Branch(matches, scope, inner => Execute(body, inner), inner =>
            Cases(type, value, [.. sections.Skip(1)], inner));
    }

    bool TryAssign(IOperation effect, Scope scope)
    {
        Expr? value = effect switch
        {
            ISimpleAssignmentOperation or IDeconstructionAssignmentOperation =>
                reader.Read(((IAssignmentOperation)effect).Value, scope),
            ICompoundAssignmentOperation compound => operators.Binary(
                compound.OperatorKind, reader.Read(compound.Target, scope), reader.Read(compound.Value, scope), effect),
            IIncrementOrDecrementOperation step when reader.Read(step.Target, scope) is { Sort: not Sort.Other } old =>
                factory.Add(old, factory.Make(Op.Number, old.Sort, step.Kind == OperationKind.Increment ? 1.0 : -1.0)),
            _ => null,
        };
        return value is not null && TryAssign(effect.AssignedTarget()!, value, scope);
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
                Expr converted = target.Type.Sort() == Sort.Real ? factory.ToReal(value, target) : value;
                scope.Assign(target.Variable()!, converted, target);
                return true;
            default:
                return target is IDiscardOperation;
        }
    }
}
