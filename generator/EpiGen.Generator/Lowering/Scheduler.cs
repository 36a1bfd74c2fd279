namespace EpiGen.Generator.Lowering;

/// <summary>
/// Gives a table of its own to each sum, each term that several statements share, and each term that does not change
/// in the loop around it. So every term is computed once, and has one set of partial derivatives.
/// </summary>
internal sealed class Scheduler(ExprFactory factory, Plan plan)
{
    // The one statement or table that needs a node, with the indices of its loops; null where there are several.
    readonly Dictionary<Expr, (object Owner, ulong Loops)?> users = [];
    readonly Dictionary<Expr, Expr> replacements = [];

    /// <summary>The statements with those for the new tables, each after all that it reads.</summary>
    public List<Statement> Arrange(List<Statement> statements)
    {
        // Terms of the clock are C# with branches, which has to stay as it is.
        Statement[] clockTerms = [.. statements.Where(statement => statement.Target.Depends != Depends.State)];
        Statement[] given = [.. statements.Where(statement => statement.Target.Depends == Depends.State)];
        List<Expr> nodes = Walks.Reachable(given.Select(statement => statement.Value), node => !IsLeaf(node));
        HashSet<Expr> separate = ChooseSeparate(given, nodes);
        List<Statement> all = [];
        foreach (Expr node in nodes)
        {
            replacements[node] = IsLeaf(node) ? node : factory.With(node, node.Args.Select(arg => replacements[arg]));
            if (separate.Contains(node))
            {
                Expr[] indices = factory.IndicesIn(node.Free);
                Table table = plan.Add(node.Name ?? (node.Op == Op.Sum ? "sum" : "term"), Table.AxesOf(indices),
                    node.ReadsState ? Depends.State : Depends.Clock, node.IsSingular);
                all.Add(new(table, indices, replacements[node]));
                replacements[node] = factory.Load(table, indices);
            }
        }

        all.AddRange(given.Select(statement => statement with { Value = replacements[statement.Value] }));
        return [.. clockTerms, .. Statement.Filling(given.Select(statement => statement.Target), all)];
    }

    static bool IsLeaf(Expr node) => node.Op is Op.Number or Op.Load or Op.Gather;

    HashSet<Expr> ChooseSeparate(Statement[] statements, List<Expr> nodes)
    {
        foreach (Statement statement in statements)
        {
            Use(statement.Value, statement, ExprFactory.FreeIn(statement.Loops));
        }

        HashSet<Expr> separate = [];
        foreach (Expr node in Enumerable.Reverse(nodes).Where(node => !IsLeaf(node)))
        {
            (object owner, ulong loops) = users[node] ?? (node, 0);
            bool isWholeStatement = owner is Statement { Adds: false } statement && statement.Value == node;
            bool isSeparate = owner == node || loops != node.Free || (node.Op == Op.Sum && !isWholeStatement);
            if (isSeparate && node.Sort == Sort.Real && !(node.Op == Op.Negate && IsLeaf(node[0])))
            {
                separate.Add(node);
                (owner, loops) = (node, node.Free);
            }

            Array.ForEach(node.Args, arg => Use(arg, owner, node.Op == Op.Sum ? loops | node.Index.Bit : loops));
        }

        return separate;
    }

    void Use(Expr node, object owner, ulong loops) =>
        users[node] = !users.TryGetValue(node, out (object Owner, ulong Loops)? known)
            || ReferenceEquals(known?.Owner, owner) ? (owner, loops) : null;
}
