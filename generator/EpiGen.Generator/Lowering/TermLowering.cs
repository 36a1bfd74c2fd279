namespace EpiGen.Generator.Lowering;

/// <summary>
/// Lowers terms to arithmetic on slots and constants. The result cannot throw and has no branches: a truth value is 1
/// or 0, and a conditional selects. So it runs on lanes, and any part of it may be computed ahead.
/// </summary>
/// <param name="inputs">The slots that terms read.</param>
/// <param name="observation">
/// Where the terms are outputs or pulses, their statements. These compare as C# does and read the clock themselves.
/// </param>
internal sealed class TermLowering(InputSlots inputs, List<Statement>? observation)
{
    readonly bool isObserving = observation is not null;
    readonly ExprFactory factory = inputs.Factory;
    readonly Dictionary<(Expr, Expr), Expr> lowered = [];

    public Expr Lower(Expr node, Expr guard)
    {
        guard = node.CanFail ? guard : factory.True;
        return lowered.GetOrAdd((node, guard), () => ExprFactory.Named(Translate(node, guard), node));
    }

    Expr Translate(Expr node, Expr guard)
    {
        Expr Part(int argument) => Lower(node[argument], inputs.Hoisting.GuardOf(node, argument, guard));

        if (!node.ReadsState && (isObserving || !node.NeedsSwitch))
        {
            return node.Number is { } number ? factory.Real(number)
                : node.IsConstant ? inputs.Hoisting.Constant(node, guard)
                : inputs.Hoisting.Timed(node, guard, observation ?? inputs.Plan.Forcing);
        }

        if (node.Op is Op.Sum or Op.Greater or Op.AtLeast && !isObserving && node.ReadsState
            && Folding.Of(factory, node, guard) is { } folding)
        {
            return Unfold(node, folding, guard);
        }

        return node.Op switch
        {
            Op.Compartment => Read(inputs.Sizes[node.Member], node.Args, guard),
            Op.Load => Read(node.Table, node.Args, guard),
            Op.FlowOf => Lower(inputs.Moved(node), guard),
            Op.Weighted or Op.Delayed => inputs.History(node, guard, isObserving),
            Op.Greater or Op.AtLeast or Op.Equal when isObserving =>
                factory.Conditional(factory.With(node, [Part(0), Part(1)]), factory.One, factory.Zero),
            Op.Greater or Op.AtLeast => inputs.Switch(node, guard),
            Op.Equal =>
                factory.Multiply(AtLeast(node[0], node[1], node, guard), AtLeast(node[1], node[0], node, guard)),
            Op.Not => factory.Subtract(factory.One, Part(0)),
            Op.And => factory.Multiply(Part(0), Part(1)),
            Op.Or => factory.Call(Functions.Select, Part(0), factory.One, Part(1)),
            Op.Conditional => factory.Call(Functions.Select, Part(0), Part(1), Part(2)),
            Op.Call when node.Function.HasKink && !isObserving => Kink(node, guard),
            _ => factory.With(node, node.Args.Select((_, argument) => Part(argument))),
        };
    }

    // The copy keeps what reads the term along its own index, as vectors of groups need.
    Expr Unfold(Expr node, Folding folding, Expr guard)
    {
        Expr few = Store(Lower(folding.Term, factory.And(guard, folding.IsReached)));
        return Store(Read(few.Table, [.. few.Args.Select(at => at == folding.Index ? folding.Remainder : at)], guard));

        Expr Store(Expr value)
        {
            Expr[] indices = factory.IndicesIn(value.Free);
            Table table = inputs.Plan.Add(
                node.Name ?? (node.Op == Op.Sum ? "sum" : "isOn"), Table.AxesOf(indices), isSingular: value.IsSingular);
            inputs.Plan.Evaluation.Add(new(table, indices, value));
            return factory.Load(table, indices);
        }
    }

    Expr AtLeast(Expr left, Expr right, Expr origin, Expr guard) =>
        Lower(factory.Compare(Op.AtLeast, left, right).Labelled(origin.Label), guard);

    // A tie goes to the state, so that Max(I, 0) has the slope of I at the disease-free state.
    Expr Kink(Expr call, Expr guard)
    {
        bool isAbs = call.Calls(Functions.Abs);
        (Expr first, Expr second) =
            isAbs ? (call[0], factory.Zero) : call[0].ReadsState ? (call[0], call[1]) : (call[1], call[0]);
        Expr takesFirst =
            call.Calls(Functions.Min) ? AtLeast(second, first, call, guard) : AtLeast(first, second, call, guard);
        Expr then = Lower(first, guard);
        return factory.Call(Functions.Select, takesFirst, then, isAbs ? factory.Negate(then) : Lower(second, guard));
    }

    // An offset that has to be checked is worked out at set-up, under its guard.
    Expr Read(Table table, Expr[] subscripts, Expr guard) => subscripts.Any(subscript => subscript.CanFail)
        ? factory.Make(
            Op.Gather, Sort.Real, table, inputs.Hoisting.Constant(factory.Offset(table.Axes, subscripts), guard))
        : factory.Load(table, subscripts);
}
