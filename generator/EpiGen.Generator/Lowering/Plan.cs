namespace EpiGen.Generator.Lowering;

/// <summary>A model as slots and the statements that fill them: what is left to differentiate and print.</summary>
internal sealed class Plan
{
    /// <summary>The slots and the constants, each in order.</summary>
    public List<Table> Tables { get; } = [];

    /// <summary>The compartments, in order.</summary>
    public List<Table> Sizes { get; } = [];

    /// <summary>Their rates of change.</summary>
    public List<Table> Changes { get; } = [];

    /// <summary>The input of each sojourn, the elements of it that exist, and the end that it leaves.</summary>
    public List<(Table Exit, Expr[] Indices, Expr Exists, End From)> Exits { get; } = [];

    /// <summary>Whether anything but an output reads a weighted or delayed history.</summary>
    public bool HasMemory { get; set; }

    /// <summary>Fills the constants.</summary>
    public List<Statement> Setup { get; } = [];

    /// <summary>The objects that code after set-up uses, such as a computed series, in order of making.</summary>
    public List<(string Field, DetachedTerm Term, string? Owner)> Objects { get; } = [];

    /// <summary>The member that is being lowered, which is named if code that is added now throws.</summary>
    public string? Owner { get; set; }

    public List<Declaration> Declarations { get; } = [];

    public List<Statement> Forcing { get; } = [];

    public List<Statement> Evaluation { get; set; } = [];

    /// <summary>The evaluation without the fluxes that outnumber their ends; empty if there are none.</summary>
    public List<Statement> Totals { get; set; } = [];

    /// <summary>The evaluation as Taylor series, if it has them.</summary>
    public SeriesPlan? Series { get; set; }

    /// <summary>Fills the outputs.</summary>
    public List<Statement> Observation { get; set; } = [];

    /// <summary>Fills what each pulse moves, which need be defined only at its own times.</summary>
    public List<(Member Pulse, List<Statement> Statements)> Amounts { get; } = [];

    /// <summary>The functions of age, by their values.</summary>
    public Dictionary<Expr, AgeShape> AgeFunctions { get; } = [];

    public Table Add(string name, IReadOnlyList<Member> axes, Depends depends = Depends.State, bool isSingular = false)
    {
        Tables.Add(new Table(name, axes, depends) { IsSingular = isSingular });
        return Tables[^1];
    }

    public void Declare(string method, Expr[] loops, Expr guard, params object[] arguments) =>
        Declarations.Add(new(method, loops, guard, arguments));
}

/// <summary>For each value of <paramref name="Loops"/>, gives an element of a table its value.</summary>
internal sealed record Statement(Table Target, Expr[] Loops, Expr Value)
{
    public Expr[] Subscripts { get; init; } = Loops;

    /// <summary>A condition on the indices. Where it fails, the value is 0.</summary>
    public Expr? Guard { get; init; }

    /// <summary>Whether the value is added to what earlier statements put there.</summary>
    public bool Adds { get; init; }

    /// <summary>The first member to need the value, where the user's code computes it.</summary>
    public string? Owner { get; init; }

    /// <summary>A hoisted value as the model has it, before its constants were moved out.</summary>
    public Expr? Written { get; init; }

    /// <summary>The nodes through which some statements read tables.</summary>
    public static IEnumerable<Expr> ReadsOf(IEnumerable<Statement> statements) =>
        Walks.Reachable(statements.Select(each => each.Value)).Where(node => node.Op is Op.Load or Op.Gather);

    /// <summary>Those that fill the wanted tables and all that they read, each after what it reads.</summary>
    public static List<Statement> Filling(IEnumerable<Table> wanted, IEnumerable<Statement> statements)
    {
        ILookup<Table, Statement> writers = statements.ToLookup(statement => statement.Target);
        List<Table> tables = Walks.DepthFirst(
            wanted, new HashSet<Table>().Add, path => ReadsOf(writers[path[^1]]).Select(read => read.Table));
        return [.. tables.SelectMany(table => writers[table])];
    }
}

/// <summary>
/// A call on the runtime's layout, for each value of <paramref name="Loops"/> at which the guard holds.
/// </summary>
/// <param name="Guard">A condition on indices and parameters.</param>
/// <param name="Arguments">Expressions, members, tables (for their first slot), age functions and literals.</param>
internal sealed record Declaration(string Method, Expr[] Loops, Expr Guard, params object[] Arguments);

/// <summary>A function of age, for each value of its indices.</summary>
internal sealed record AgeShape(int Id, Expr[] Indices, Expr Value);

/// <summary>One element of one of <see cref="Plan.AgeFunctions"/>.</summary>
internal sealed record AgeFunction(int Id, Expr Element);

/// <summary>A term with its indices renamed to the first of their axes, so that its uses share one table.</summary>
/// <param name="When">The conditions that protect it, where it could throw.</param>
/// <param name="Indices">Its own indices.</param>
/// <param name="Subscripts">What those were called at the place of use.</param>
internal sealed record DetachedTerm(Expr Value, Expr When, Expr[] Indices, Expr[] Subscripts)
{
    public (Expr, Expr) Key => (Value, When);

    public Member[] Axes => Table.AxesOf(Indices);
}
