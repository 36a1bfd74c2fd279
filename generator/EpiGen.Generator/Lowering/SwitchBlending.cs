namespace EpiGen.Generator.Lowering;

/// <summary>
/// Where no two switches multiply, the mean of the flows over several positions of the switches is the flows at their
/// mean position. A slide then costs one evaluation, however many switches it holds.
/// </summary>
internal static class SwitchBlending
{
    // The degree of a term in the switches is 0, 1 or this.
    const int Curved = 2;

    /// <summary>The statements for switches that may be partly on, or null where the flows are not affine.</summary>
    /// <param name="statements">Each comes after all that it reads.</param>
    public static List<Statement>? Apply(ExprFactory factory, List<Statement> statements, IEnumerable<Table> switches)
    {
        Dictionary<Table, int> degrees = switches.ToDictionary(position => position, _ => 1);
        int DegreeOf(Table table) => degrees.TryGetValue(table, out int degree) ? degree : 0;
        List<Statement> blended = [];
        foreach (Statement statement in statements)
        {
            List<Expr> nodes = Walks.Reachable([statement.Value]);
            Dictionary<Expr, int> own = nodes.Fold<int>((node, x) => Math.Min(Curved, node.Op switch
            {
                Op.Load or Op.Gather => DegreeOf(node.Table),
                Op.Negate or Op.Add or Op.Subtract or Op.Sum => x.Max(),
                Op.Multiply => x.Sum(),
                Op.Divide => x[0] + Curved * x[1],
                Op.Call when node.Calls(Functions.Select) => x[0] + Math.Max(x[1], x[2]),
                Op.Call when node.Calls(Functions.ZeroWith) => x.Max(),
                _ => Curved * x.Sum(),
            }));
            degrees[statement.Target] = Math.Max(DegreeOf(statement.Target), own[statement.Value]);
            blended.Add(statement with
            {
                Value = nodes.Fold<Expr>((node, args) => node.Calls(Functions.Select) && own[node[0]] > 0
                    ? ExprFactory.Named(factory.Call(Functions.Blend, args), node)
                    : factory.With(node, args))[statement.Value],
            });
        }

        return degrees.ContainsValue(Curved) ? null : blended;
    }
}
