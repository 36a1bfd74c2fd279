namespace EpiGen.Generator.Lowering;

/// <summary>The statements that expand a model's slots in Taylor series, one order at a time.</summary>
/// <param name="Tables">What the series need beside the slots: factors, slopes, and lines of the clock.</param>
/// <param name="Changes">The rates of change, of which only the latest order is kept.</param>
/// <param name="Lines">Fills those of the clock that are level or straight between stops.</param>
/// <param name="First">Fills order 0 of the others.</param>
/// <param name="Sizes">Fills any later order of the sizes.</param>
/// <param name="Next">Then fills that order of all else that varies.</param>
/// <param name="IsRational">Whether the only functions are waves of the clock, so nothing is hidden ahead.</param>
internal sealed record SeriesPlan(
    List<Table> Tables, List<Table> Changes, List<Statement> Lines, List<Statement> First, List<Statement> Sizes,
    List<Statement> Next, bool IsRational);

/// <summary>
/// Derives the recurrences of Taylor coefficients (Jorba and Zou 2005). The coefficient of order k of any operation is
/// linear in those of order k of its arguments, with the slopes at order 0, plus a <em>carry</em> of lower orders.
/// A read of a table is its coefficient of order k, so the statements are ordered and printed like any others.
/// </summary>
internal sealed class SeriesPlanner(InputSlots inputs)
{
    // The JIT gives up optimising a method with many more.
    const int MostTerms = 3000;

    readonly ExprFactory factory = inputs.Factory;
    readonly Plan plan = inputs.Plan;
    readonly HashSet<Table> varying = [];
    readonly Dictionary<Expr, bool> varies = [];
    readonly Dictionary<Expr, Expr> coefficients = [], starts = [], stored = [];
    readonly Queue<Expr> unplanned = [];
    readonly List<Statement> lines = [], first = [], sizes = [], next = [];

    /// <summary>Null for a model with memory, or with code or a function that has no series.</summary>
    public SeriesPlan? Build()
    {
        Statement[] rates = [.. plan.Evaluation.Intersect(Statement.Filling(plan.Changes, plan.Evaluation))];
        Expr[] forcings = [.. plan.Forcing.Select(forcing => forcing.Written!)];
        List<Expr> curves = [.. Walks.Reachable(forcings, IsCurved).Where(IsCurved)];
        List<Expr> terms = [.. curves, .. Walks.Reachable(rates.Select(rate => rate.Value), at => at.Op != Op.Load)];
        if (plan.HasMemory || terms.Count > MostTerms || !terms.TrueForAll(HasSeries))
        {
            return null;
        }

        int known = plan.Tables.Count;
        AddInputs();
        Array.ForEach(rates, Add);
        while (unplanned.Count > 0)
        {
            AddStored(unplanned.Dequeue());
        }

        List<Statement> later = Ordered([.. next.Select(new GroupVectors(factory, plan).Prepare)]);
        return new([.. plan.Tables.Skip(known).Where(table => !table.IsConstant)], plan.Changes, lines, Ordered(first),
            sizes, later, IsRational: !terms.Exists(MayHide));
    }

    static bool IsCurved(Expr node) => node.Course == Course.Curved;

    static bool HasSeries(Expr node) => node.Op switch
    {
        Op.Call => node.Function.Slopes is not null && !node.Calls(Functions.NumberOr),
        Op.Conditional => node.Sort == Sort.Real && node[0].Course == Course.Flat,
        Op.Negate or Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Sum => node.Sort == Sort.Real,
        _ => !IsCurved(node),
    };

    static bool MayHide(Expr node) => node.Op == Op.Call && !node.Calls(Functions.Select)
        && !node.Calls(Functions.ZeroWith)
        && !(node.Function.IsWaveOrExponential && !node.Function.IsMonotone && node[0].Course == Course.Straight);

    static List<Statement> Ordered(List<Statement> all) => Statement.Filling(all.Select(each => each.Target), all);

    void AddInputs()
    {
        foreach ((Table size, Table change) in plan.Sizes.Zip(plan.Changes))
        {
            Expr[] indices = factory.FreshIndices(size.Axes);
            varying.Add(size);
            Expr before = In("start", factory.Load(change, indices));
            sizes.Add(new(size, indices, factory.Multiply(before, Local("stretch"))));
        }

        foreach ((Table exit, Expr[] indices, Expr exists, End from) in plan.Exits)
        {
            Expr size = inputs.Evaluating.Lower(factory.Compartment(from.Compartment, from.Subscripts), exists);
            Expr rate = In("ratesPerHead", factory.Load(exit, indices));
            varying.Add(exit);
            next.Add(new(exit, indices, factory.Multiply(size, rate)) { Guard = exists });
        }

        foreach (Statement forcing in plan.Forcing.Where(forcing => forcing.Value.Course != Course.Flat))
        {
            plan.Owner = forcing.Owner;
            Expr value = OnLines(forcing.Written!, factory.True, []);
            varying.UnionWith(lines.Where(line => line.Value.Course != Course.Flat).Select(line => line.Target));
            Add(forcing with { Value = value });
        }
    }

    /// <summary>A term of the clock, as arithmetic on its level and straight parts.</summary>
    Expr OnLines(Expr node, Expr guard, Dictionary<(Expr, Expr), Expr> done) => done.GetOrAdd((node, guard), () =>
    {
        IEnumerable<Expr> parts =
            node.Args.Select((arg, place) => OnLines(arg, inputs.Hoisting.GuardOf(node, place, guard), done));
        return node.Number is { } number ? factory.Real(number)
            : node.IsConstant ? inputs.Hoisting.Constant(node, guard)
            : !IsCurved(node) ? inputs.Hoisting.Timed(node, guard, lines)
            : node.Op == Op.Conditional ? factory.Call(Functions.Select, [.. parts])
            : factory.With(node, parts);
    });

    void Add(Statement statement)
    {
        // Flows that are scattered into a total need its first statement, if only to clear it.
        if (Varies(statement.Value) || plan.Changes.Contains(statement.Target))
        {
            varying.Add(statement.Target);
            next.Add(statement with { Value = Coefficient(statement.Value) });
        }
    }

    void AddStored(Expr node)
    {
        Statement whole = new(stored[node].Table, stored[node].Args, Recurrence(node));
        next.Add(whole);
        first.Add(whole with { Value = node });
    }

    bool Varies(Expr node) => varies.GetOrAdd(node, () => node.Op is Op.Load or Op.Gather
        ? varying.Contains(node.Table)
        : node.Args.Any(Varies));

    Expr Coefficient(Expr node) => !Varies(node) ? factory.Zero
        : (node.Op == Op.Divide && Varies(node[1])) || (node.Op == Op.Call && !IsChoice(node)) ? Stored(node)
        : stored.GetOrNull(node) ?? Recurrence(node);

    static bool IsChoice(Expr call) => call.Calls(Functions.Select) || call.Calls(Functions.ZeroWith);

    Expr Recurrence(Expr node) => coefficients.GetOrAdd(node, () => node.Op switch
    {
        Op.Load or Op.Gather => node,
        Op.Negate => factory.Negate(Coefficient(node[0])),
        Op.Add or Op.Subtract => factory.Arithmetic(node.Op, Coefficient(node[0]), Coefficient(node[1])),
        Op.Sum => factory.With(node, [Coefficient(node[0])]),
        Op.Multiply =>
            factory.Add(factory.Add(Carry(node[0], node[1]), Term(node[1], node[0])), Term(node[0], node[1])),

        // From a = q b.
        Op.Divide => factory.Multiply(
            factory.Subtract(Coefficient(node[0]), factory.Add(Carry(node, node[1]), Term(node[1], node))),
            factory.Divide(factory.One, Start(node[1]))),
        _ when node.Calls(Functions.Select) =>
            factory.With(node, [Start(node[0]), Coefficient(node[1]), Coefficient(node[2])]),

        // A parameter that is not finite is too rare to test for at each order, unless it is that of an empty group.
        _ when node.Calls(Functions.ZeroWith) && node.Free == 0 && !CanTurnSingular(node[1]) => Coefficient(node[1]),

        // A factor that is 0 at every order makes the product so. One that only starts at 0 leaves it NaN.
        _ when node.Calls(Functions.ZeroWith) => factory.With(node, node.Args.Select(Coefficient)),

        // From y′ = slope · x′.
        _ => node.Args.Zip((node.Function.SeriesSlopes ?? node.Function.Slopes!)(factory, node))
            .Select(by => Chained(by.Item1, by.Item2)).Aggregate(factory.Add),
    });

    bool CanTurnSingular(Expr node) => node.IsSingular && Varies(node)
        && (node.Op is not (Op.Multiply or Op.Negate) || node.Args.Any(CanTurnSingular));

    // A line has no terms past the first, so its sum has one.
    Expr Chained(Expr argument, Expr slope) =>
        Varies(slope) && Varies(argument) && lines.Exists(line => line.Target == argument.Tag)
            ? factory.Multiply(factory.Multiply(In("second", argument), Local("perOrder")), In("before", Stored(slope)))
            : factory.Add(Carry(argument, slope, "ChainCarry"), Term(argument, slope));

    /// <summary>Order k of one factor, times order 0 of the other.</summary>
    Expr Term(Expr newest, Expr oldest) =>
        !Varies(newest) ? factory.Zero
        : factory.Multiply(Varies(oldest) ? Stored(newest) : Coefficient(newest), Start(oldest));

    Expr Carry(Expr left, Expr right, string helper = "Carry") => Varies(left) && Varies(right)
        ? factory.Make(Op.Carry, Sort.Real, helper, PlaceOf(Stored(left)), PlaceOf(Stored(right)))
        : factory.Zero;

    Expr Start(Expr node) => starts.GetOrAdd(node, () =>
        node.IsConstant || node.Op == Op.Index ? node
        : node.Op is Op.Load or Op.Gather || Varies(node) ? In("start", Stored(node))
        : factory.With(node, node.Args.Select(Start)));

    /// <summary>A read of a table that keeps all orders of a term.</summary>
    Expr Stored(Expr node) => node.Op == Op.Load ? node : stored.GetOrAdd(node, () =>
    {
        Expr[] indices = factory.IndicesIn(node.Free);
        unplanned.Enqueue(node);
        return factory.Load(plan.Add(node.Name ?? "factor", Table.AxesOf(indices), Depends.State, true), indices);
    });

    Expr In(string row, Expr read) => factory.Make(Op.InRow, Sort.Real, row, PlaceOf(read));

    Expr Local(string name) => factory.Make(Op.OfOrder, Sort.Real, name);

    Expr PlaceOf(Expr read) => factory.Slot(read.Table, read.Args);
}
