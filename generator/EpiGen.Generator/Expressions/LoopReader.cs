namespace EpiGen.Generator.Expressions;

/// <summary>Reads loops: as sums where they depend on the state, and as opaque code where they do not.</summary>
internal sealed class LoopReader(ExprFactory factory, Bodies bodies, IExpressionReader reader, StateProbe probe,
    ElementReader elements, OpaqueCode opaque)
{
    /// <summary>Reads a statement into a scope, and says whether it goes on without returning.</summary>
    public delegate bool Executor(IOperation statement, Scope scope);

    // A loop over an axis, or over an array on one, that only adds to totals is a sum.
    public bool TrySum(ILoopOperation loop, Scope scope, Executor execute)
    {
        if (!probe.ReadsState(loop, scope) || loop.Locals is not [var variable]
            || RangeOf(loop, variable, scope, execute) is not var (index, value))
        {
            return false;
        }

        // Each total is started from 0, which is sound if the body only ever adds to it.
        ISymbol[] totals = [.. bodies.AssignedIn(loop.Body).Where(scope.Values.ContainsKey)];
        bool onlyAdds = loop.Body.DescendantsAndSelf().Where(use => totals.Any(use.Variable().Is)).All(use =>
            use.Type.Sort() == Sort.Real && use.Parent is ICompoundAssignmentOperation sum && sum.Target == use
            && sum.OperatorKind is BinaryOperatorKind.Add or BinaryOperatorKind.Subtract);
        Scope inner = scope.Copy().With(variable, value);
        Array.ForEach(totals, total => inner.Values[total] = factory.Zero);
        if (!onlyAdds || !execute(loop.Body, inner))
        {
            return false;
        }

        Array.ForEach(totals, total =>
            scope.Values[total] = factory.Add(scope.Values[total], factory.Sum(index, inner.Values[total])));
        return true;
    }

    // A statement that only assigns to numbers, such as a loop that adds up parameters, is run for each of them.
    public void RunAsWritten(IOperation statement, Scope scope)
    {
        probe.UsageOf(statement);
        ISymbol[] written = bodies.AssignedIn(statement);
        if (statement.Syntax is not StatementSyntax syntax || written.Length == 0
            || bodies.SemanticsOf(syntax).AnalyzeControlFlow(syntax) is not { Succeeded: true, ExitPoints: [] }
            || written.Any(variable => variable.ValueType().Sort() == Sort.Other)
            || statement.Descendants().Any(HasOtherEffect))
        {
            throw Refusals.NotDifferentiable(statement);
        }

        foreach (ISymbol variable in written.Where(variable => !scope.Values.ContainsKey(variable)))
        {
            scope.Values[variable] = factory.Make(Op.Number, variable.ValueType().Sort(), 0.0);
        }

        Expr[] values = [.. written.Select(result => opaque.Extract(statement, scope, result.ValueType(), result))];
        foreach ((ISymbol variable, Expr value) in written.Zip(values))
        {
            scope.Assign(variable, value, statement);
        }
    }

    static bool HasOtherEffect(IOperation operation) =>
        operation is IExpressionStatementOperation { Operation: IInvocationOperation }
        || (operation.AssignedTarget() is { } target && target.Variable() is null);

    (Expr Index, Expr Value)? RangeOf(ILoopOperation loop, ISymbol variable, Scope scope, Executor execute)
    {
        if (loop is IForEachLoopOperation each && variable.ValueType().Sort() == Sort.Real)
        {
            return elements.EachElement(each.Collection.Unconverted(), scope);
        }

        if (loop is not IForLoopOperation { Before: [var start], Condition: IBinaryOperation test } counted
            || test.OperatorKind != BinaryOperatorKind.LessThan || !variable.Is(test.LeftOperand.Variable())
            || counted.AtLoopBottom is not [IExpressionStatementOperation { Operation: var last }]
            || last is not IIncrementOrDecrementOperation { Kind: OperationKind.Increment } step
            || !variable.Is(step.Target.Variable())
            || !execute(start, scope) || scope.ValueOf(variable, test).Number != 0
            || reader.Read(test.RightOperand, scope) is not { Op: Op.Count } count)
        {
            return null;
        }

        Expr index = factory.FreshIndex(count.Member, scope.TakenIndices);
        return (index, index);
    }
}
