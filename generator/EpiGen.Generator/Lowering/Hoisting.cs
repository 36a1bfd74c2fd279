namespace EpiGen.Generator.Lowering;

/// <summary>Moves terms that do not depend on the state into tables, but not from behind their guards.</summary>
internal sealed class Hoisting(ExprFactory factory, Plan plan)
{
    // The paths to a term can double with each helper. One that is reached by so many counts as always needed.
    const int MostGuards = 64;

    readonly Dictionary<(Expr, Expr, List<Statement>), Table> tables = [];
    readonly Dictionary<Expr, HashSet<Expr>> guards = [];
    readonly Dictionary<(Expr, Expr), string> objects = [];

    /// <summary>A number known at set-up, as a read of the constants.</summary>
    public Expr Constant(Expr value, Expr guard) => Store(value, guard, Depends.Parameters, plan.Setup);

    /// <summary>A term of the clock, as a read of a slot that one of <paramref name="statements"/> fills.</summary>
    public Expr Timed(Expr value, Expr guard, List<Statement> statements) =>
        Store(value, guard, Depends.Parameters | Depends.Clock, statements);

    /// <summary>Code to run after set-up, with the numbers that are known by then read from the constants.</summary>
    public Expr Late(Expr value, Expr guard) => Replace(value, guard, (node, within) => node switch
    {
        { IsConstant: false } or { Depends: Depends.None } => null,
        { Sort: not Sort.Other } => StoredNumber(node, within),
        { Tag: Code { CanFail: true, IsStorable: true } } => StoredObject(node, within),
        _ => null,
    });

    public DetachedTerm Detach(Expr value, Expr guard, Depends known)
    {
        Expr[] conditions = value.CanFail ? [.. factory.Conjuncts(guard).Where(part => !part.Reads(~known))] : [];
        Expr[] related = [.. conditions.Where(part => part.Free == 0 || (part.Free & value.Free) != 0)];
        Expr when = (related.Any(part => part.CanFail) ? conditions : related).Aggregate(factory.True, factory.And);
        Expr[] outer = factory.IndicesIn(value.Free | when.Free);
        Expr[] own = factory.FreshIndices(Table.AxesOf(outer));
        return new(factory.Rename(value, outer, own), factory.Rename(when, outer, own), own, outer);
    }

    /// <summary>What is known to hold whenever an argument of a node is evaluated.</summary>
    public Expr GuardOf(Expr node, int argument, Expr guard)
    {
        if (!node[argument].CanFail)
        {
            return factory.True;
        }

        Expr narrowed = (node.Op, argument) switch
        {
            (Op.Conditional or Op.And, 1) => Narrow(guard, node[0]),
            (Op.Conditional, 2) or (Op.Or, 1) => Narrow(guard, factory.Not(node[0])),
            (Op.Sum, _) => factory.Conjuncts(guard).Where(part => (part.Free & node.Index.Bit) == 0)
                .Aggregate(factory.True, factory.And),
            _ => guard,
        };

        HashSet<Expr> known = guards.GetOrAdd(node[argument], () => []);
        return known.Contains(narrowed) || (known.Count < MostGuards && known.Add(narrowed)) ? narrowed : factory.True;
    }

    Expr Narrow(Expr guard, Expr condition) => factory.Conjuncts(condition)
        .Where(part => !part.ReadsState).Except(factory.Conjuncts(guard)).Aggregate(guard, factory.And);

    Expr Store(Expr value, Expr guard, Depends depends, List<Statement> statements)
    {
        DetachedTerm term = Detach(value, guard, depends);
        if (!tables.TryGetValue((term.Value, term.When, statements), out Table? table))
        {
            Expr whole = factory.Conditional(term.When, factory.ToReal(term.Value), factory.Zero);
            bool isConstant = depends == Depends.Parameters;

            // Sums and calls are dear, so they are not repeated over indices that they do not have.
            bool IsRepeated(Expr node) => node is { Op: Op.Sum or Op.Code, Sort: not Sort.Other }
                && node != term.Value && (whole.Free & ~node.Free) != 0;

            Expr definition = isConstant
                ? Replace(whole, factory.True, (node, within) => IsRepeated(node) ? StoredNumber(node, within) : null)
                : Late(whole, factory.True);
            string name = value.Name ?? (isConstant ? "constant" : "forcing");
            tables[(term.Value, term.When, statements)] = table = plan.Add(name, term.Axes, depends, value.IsSingular);
            statements.Add(new(table, term.Indices, definition) { Owner = plan.Owner, Written = whole });
        }

        return factory.Load(table, term.Subscripts);
    }

    Expr Replace(Expr root, Expr rootGuard, Func<Expr, Expr, Expr?> hoist)
    {
        Dictionary<(Expr, Expr), Expr> done = [];
        return Visit(root, rootGuard);

        Expr Visit(Expr node, Expr guard) => done.GetOrAdd((node, guard), () => node.Op == Op.Hints ? node
            : hoist(node, guard)
                ?? factory.With(node, node.Args.Select((arg, place) => Visit(arg, GuardOf(node, place, guard)))));
    }

    Expr StoredNumber(Expr value, Expr guard) => value.Sort switch
    {
        Sort.Integer => factory.Make(Op.ToInteger, Sort.Integer, null, Constant(value, guard)),
        Sort.Boolean => factory.Compare(Op.Greater, Constant(value, guard), factory.Zero),
        _ => Constant(value, guard),
    };

    // Making a sojourn, a series or an array may be dear, so each is made once and kept in a field.
    Expr StoredObject(Expr value, Expr guard)
    {
        DetachedTerm term = Detach(value, guard, Depends.Parameters);
        if (!objects.TryGetValue(term.Key, out string? field))
        {
            Expr made = factory.With(term.Value, term.Value.Args.Select(argument => Late(argument, term.When)));
            Expr when = Late(term.When, factory.True);
            objects[term.Key] = field = $"madeAtSetup{plan.Objects.Count}";
            plan.Objects.Add((field, term with { Value = made, When = when }, plan.Owner));
        }

        Code read = new(field + "[{0}]", value.TypeName) { CanFail = false };
        return factory.Make(Op.Code, Sort.Other, read, factory.Offset(term.Axes, term.Subscripts));
    }
}
