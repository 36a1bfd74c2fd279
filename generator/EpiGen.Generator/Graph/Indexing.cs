namespace EpiGen.Generator.Graph;

/// <summary>Builds subscripts, and what depends on where they lie.</summary>
internal static class Indexing
{
    public static Expr Size(this ExprFactory factory, IEnumerable<Member> axes) =>
        axes.Select(factory.Count).Aggregate(factory.Integer(1), factory.Multiply);

    /// <summary>The indices that an end reads. The outside of the model has none.</summary>
    public static Expr[] IndicesOf(this ExprFactory factory, End? end) => factory.IndicesIn(end?.Free ?? 0);

    /// <summary>Whether an end lies on its axes. The outside of the model always exists.</summary>
    public static Expr Exists(this ExprFactory factory, End? end) => end is null ? factory.True : end.Subscripts
        .Zip(end.Compartment.Axes, (subscript, axis) =>
        {
            Expr below = factory.Compare(Op.Greater, factory.Count(axis), subscript);
            return factory.IsOn(subscript, axis) ? factory.True
                : subscript is { Number: > 0 } or { Op: Op.Add, Shift: ({ Op: Op.Index }, > 0) } ? below
                : factory.And(factory.Compare(Op.AtLeast, subscript, factory.Integer(0)), below);
        }).Aggregate(factory.True, factory.And);

    public static Expr Compartment(this ExprFactory factory, Member compartment, IEnumerable<Expr> subscripts) =>
        factory.Make(Op.Compartment, Sort.Real, compartment, factory.Positions(compartment, subscripts));

    /// <summary>The subscripts of an array, each checked unless it is sure to lie on its axis.</summary>
    public static Expr[] Positions(this ExprFactory factory, Member array, IEnumerable<Expr> subscripts) =>
    [
        .. subscripts.Zip(array.Axes, (subscript, axis) => factory.IsOn(subscript, axis)
            ? subscript
            : factory.Make(Op.Position, Sort.Integer, array.Name, subscript, factory.Count(axis))),
    ];

    /// <summary>The number of an element, counted row by row.</summary>
    public static Expr Offset(this ExprFactory factory, IReadOnlyList<Member> axes, IReadOnlyList<Expr> subscripts)
    {
        Expr offset = factory.Integer(0);
        foreach ((Member axis, Expr subscript) in axes.Zip(subscripts))
        {
            Expr rows = offset.Number == 0 ? offset : factory.Multiply(offset, factory.Count(axis));
            offset = factory.Add(rows, subscript);
        }

        return offset;
    }

    /// <summary>Renames indices, and the indices of the sums inside so that none is captured.</summary>
    public static Expr Rename(this ExprFactory factory, Expr value, IReadOnlyList<Expr> from, IReadOnlyList<Expr> to)
    {
        Dictionary<Expr, Expr> done = from.Zip(to).ToDictionary(pair => pair.Item1, pair => pair.Item2);
        return Visit(value);

        Expr Visit(Expr node) => done.GetOrAdd(node, () =>
            node.Free == 0 ? node : node.Op == Op.Sum ? Rebind(node) : factory.With(node, node.Args.Select(Visit)));

        Expr Rebind(Expr sum)
        {
            Expr[] outer = factory.IndicesIn(sum.Free);
            Expr[] renamed = [.. outer.Select(Visit)];
            Expr bound = factory.FreshIndex(sum.Index.Axis, ExprFactory.FreeIn(renamed));
            Expr term = factory.Rename(sum[0], [.. outer, .. factory.IndicesIn(sum.Index.Bit)], [.. renamed, bound]);
            return ExprFactory.Named(factory.Sum(bound, term), sum);
        }
    }

    // No axis is empty, so its first and last places exist.
    static bool IsOn(this ExprFactory factory, Expr subscript, Member axis) =>
        (subscript.Op == Op.Index && subscript.Index.Axis == axis) || subscript.Number == 0
        || subscript == factory.Subtract(factory.Count(axis), factory.Integer(1));
}
