namespace EpiGen.Generator.Emit;

/// <summary>Prints assignments to tables.</summary>
internal sealed class StatementPrinter(CodeWriter writer, ExprFactory factory, Printer printer)
{
    /// <summary>Prints statements in order, in one loop where neighbours run over the same elements.</summary>
    /// <remarks>What it stores stays in locals for those that it comes before.</remarks>
    public void Write(IReadOnlyList<Statement> statements, IEnumerable<Statement>? before = null)
    {
        HashSet<Expr> readLater = [.. Statement.ReadsOf(before ?? []).Where(read => read.Args.Length == 0)];
        for (int next = 0; next < statements.Count;)
        {
            List<Statement> run = [statements[next++]];
            HashSet<Table> written = [run[0].Target];
            while (next < statements.Count && CanJoin(run[0], written, statements[next]))
            {
                written.Add(statements[next].Target);
                run.Add(statements[next++]);
            }

            printer.Blame(run[0].Owner, run.Select(statement => statement.Value));
            HashSet<Expr> reads = [.. Walks.Reachable(run.Select(statement => statement.Value)), .. readLater];
            printer.Loops(run[0].Loops, [.. run.Select(Guarded)], null, () =>
                run.ForEach(statement => Write(statement, reads)));
        }
    }

    // A statement may read what its loop writes only at the element that has just been written.
    bool CanJoin(Statement first, HashSet<Table> written, Statement next) =>
        !first.Adds && !next.Adds && !printer.IsSetup && first.Loops.SequenceEqual(next.Loops)
        && (first.Owner == next.Owner || !next.Value.CanFail)
        && Statement.ReadsOf([next]).All(read => !written.Contains(read.Table) || read.Args.SequenceEqual(next.Loops));

    Expr Guarded(Statement statement) =>
        factory.Conditional(statement.Guard ?? factory.True, statement.Value, factory.Zero);

    void Write(Statement statement, HashSet<Expr> reads)
    {
        Expr target = factory.Load(statement.Target, statement.Subscripts);
        if (statement.Adds)
        {
            printer.If(statement.Guard, () =>
                writer.Line($"{printer.Speller.Spell(target).Text} += {printer.Value(statement.Value)};"));
            return;
        }

        Expr value = Guarded(statement);
        string assignment = printer.Speller.Assignment(target, printer.Value(value));
        if (reads.Contains(target))
        {
            string? holder = printer.Locals.Find(value);
            string name = printer.Locals.Remember(target, holder ?? printer.NameFor(target));
            assignment = holder is null ? $"var {name} = {assignment}" : assignment;
        }

        writer.Line(assignment);
    }
}
