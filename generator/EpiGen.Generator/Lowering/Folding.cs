namespace EpiGen.Generator.Lowering;

/// <summary>
/// A term that reads an index only as <c>cell % Region.Count</c>, as where two axes are flattened into one. It repeats
/// along that index, so it is worked out over the shorter axis.
/// </summary>
/// <param name="Term">The term with <paramref name="Index"/> in place of the remainder.</param>
/// <param name="IsReached">Whether the remainder ever takes the index's value.</param>
internal sealed record Folding(Expr Term, Expr Index, Expr Remainder, Expr IsReached)
{
    /// <summary>Null if the term has no such index that its guard leaves alone.</summary>
    public static Folding? Of(ExprFactory factory, Expr term, Expr guard) =>
        factory.IndicesIn(term.Free & ~guard.Free).Select(index => Along(factory, term, guard, index))
            .FirstOrDefault(folding => folding is not null);

    static Folding? Along(ExprFactory factory, Expr term, Expr guard, Expr index)
    {
        bool IsRemainder(Expr node) => node is { Op: Op.Remainder, Args: [_, { Op: Op.Count }] } && node[0] == index;
        List<Expr> nodes = Walks.Reachable([term], node => (node.Free & index.Free) != 0 && !IsRemainder(node));
        if (nodes.Contains(index) || nodes.Where(IsRemainder).ToArray() is not [Expr remainder])
        {
            return null;
        }

        // The old index stands in first, as renaming it keeps the new one clear of the sums inside.
        Expr stripped = nodes.Fold<Expr>((node, args) =>
            node == remainder ? index : (node.Free & index.Free) == 0 ? node : factory.With(node, args))[term];
        Expr shorter = factory.FreshIndex(remainder[1].Member, term.Free | guard.Free);
        return new(factory.Rename(stripped, [index], [shorter]), shorter, remainder,
            factory.Compare(Op.Greater, factory.Count(index.Index.Axis!), shorter));
    }
}
