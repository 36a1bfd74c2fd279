using EpiGen.Generator.Lowering;

namespace EpiGen.Generator.Emit;

// Assignments to tables, and sums.
internal partial class Printer
{
    /// <summary>Prints statements in order, in one loop where neighbours run over the same elements.</summary>
    public void Write(IReadOnlyList<Statement> statements)
    {
        for (int next = 0; next < statements.Count;)
        {
            List<Statement> run = [statements[next++]];
            HashSet<Table> written = [run[0].Target];
            while (next < statements.Count && CanJoin(run[0], written, statements[next]))
            {
                written.Add(statements[next].Target);
                run.Add(statements[next++]);
            }

            Blame(run[0].Owner, run.Select(statement => statement.Value));
            HashSet<Expr> reads = [.. Expr.Reachable(run.Select(statement => statement.Value))];
            Loops(run[0].Loops, [.. run.Select(Guarded)], null, () =>
                run.ForEach(statement => Write(statement, reads)));
        }
    }

    /// <summary>Notes whose code is about to run, if it can throw.</summary>
    public void Blame(string? member, IEnumerable<Expr> values)
    {
        if (values.Any(value => value.CanFail))
        {
            writer.Line($"{SystemNames.Running} = {(member is null ? "null" : CodeWriter.Literal(member))};");
        }
    }

    /// <summary>Prints a statement without axes into a local, which then stands for its slot.</summary>
    public void Hold(Statement statement)
    {
        (Expr target, Expr value) = (Factory.Load(statement.Target, []), Guarded(statement));
        Locals.Remember(target, Locals.Find(value) ?? Declare(target, Value(value)));
    }

    /// <summary>The same for a value that is already spelt.</summary>
    public void Hold(Table slot, string value) => Declare(Factory.Load(slot, []), value);

    /// <summary>A name that no local will have.</summary>
    public string Name(string wanted) => Locals.Take(wanted);

    // A statement may read what its loop writes only at the element that has just been written.
    bool CanJoin(Statement first, HashSet<Table> written, Statement next) =>
        !first.Adds && !next.Adds && !IsSetup && first.Loops.SequenceEqual(next.Loops)
        && (first.Owner == next.Owner || !next.Value.CanFail)
        && Expr.Reachable([next.Value]).Where(node => node.Op is Op.Load or Op.Gather && written.Contains(node.Table))
            .All(read => read.Args.SequenceEqual(next.Loops));

    Expr Guarded(Statement statement) =>
        Factory.Conditional(statement.Guard ?? Factory.True, statement.Value, Factory.Zero);

    void Write(Statement statement, HashSet<Expr> reads)
    {
        Expr target = Factory.Load(statement.Target, statement.Subscripts);
        if (statement.Adds)
        {
            If(statement.Guard, () => writer.Line($"{Spell(target).Text} += {Value(statement.Value)};"));
            return;
        }

        Expr value = Guarded(statement);
        string assignment = $"{Spell(target).Text} = {Value(value)};";
        if (!reads.Contains(target))
        {
            writer.Line(assignment);
        }
        else if (Locals.Find(value) is { } local)
        {
            writer.Line(assignment);
            Locals.Remember(target, local);
        }
        else
        {
            writer.Line($"var {Locals.Remember(target, NameFor(target))} = {assignment}");
        }
    }

    string Sum(Expr sum)
    {
        Expr index = Factory.IndicesIn(sum.Index.Bit)[0];
        string name = NameFor(sum);
        void AddUp(string variable)
        {
            writer.Line($"{variable} = {Value(Factory.Zero)};");
            Loops([index], [sum[0]], null, () => writer.Line($"{name} += {Value(sum[0])};"));
        }

        // A guard against 0/0 only ever replaces a NaN, so the plain product is tried first.
        Expr product = sum[0];
        while (product.Calls(Functions.ZeroWith))
        {
            product = product[1];
        }

        if (product.Op == Op.Multiply
            && product.Args.All(factor => factor.Op == Op.Load && factor.Args.Contains(index)))
        {
            string count = system.Counts[sum.Index.Axis!];
            writer.Line($"var {name} = Dot({Strided(product[0], index)}, {Strided(product[1], index)}, {count});");
            if (product != sum[0])
            {
                Block($"if (HasNaN({name}))", () => AddUp(name));
            }
        }
        else
        {
            AddUp($"{(IsLanes ? "var" : TypeOf(sum))} {name}");
        }

        return Locals.Remember(sum, name);
    }

    // The numbers that a read runs through as the index does: where they start, and the step between them.
    string Strided(Expr read, Expr index)
    {
        Expr[] first = [.. read.Args.Select(subscript => subscript == index ? Factory.Integer(0) : subscript)];
        Expr[] unit = [.. read.Args.Select(subscript => Factory.Integer(subscript == index ? 1 : 0))];
        return $"{StoreOf(read.Table)}.Slice({Value(Factory.Slot(read.Table, first))}), "
            + Value(Factory.Offset(read.Table.Axes, unit));
    }
}
