namespace EpiGen.Generator.Graph;

// Loop variables, and what is built on them.
internal sealed partial class ExprFactory
{
    readonly List<Expr> indices = [];

    public Expr Count(Member axis) => Make(Op.Count, Sort.Integer, axis);

    public Expr Size(IEnumerable<Member> axes) => axes.Select(Count).Aggregate(Integer(1), Multiply);

    /// <summary>The first index over an axis that is not among <paramref name="taken"/>.</summary>
    public Expr FreshIndex(Member? axis, ulong taken)
    {
        Expr[] known = [.. indices.Where(index => index.Index.Axis == axis)];
        if (known.FirstOrDefault(index => (index.Free & taken) == 0) is { } free)
        {
            return free;
        }

        indices.Add(indices.Count < 64
            ? Make(Op.Index, Sort.Integer, new IndexVariable(axis, known.Length, 1UL << indices.Count))
            : throw new NotSupportedException("it needs more than 64 indices"));
        return indices[^1];
    }

    /// <summary>Distinct indices, one over each of the axes.</summary>
    public Expr[] FreshIndices(IEnumerable<Member?> axes, ulong taken = 0)
    {
        List<Expr> fresh = [];
        foreach (Member? axis in axes)
        {
            fresh.Add(FreshIndex(axis, taken | FreeIn(fresh)));
        }

        return [.. fresh];
    }

    public Expr[] IndicesIn(ulong bits) =>
    [
        .. indices.Where(index => (index.Free & bits) != 0)
            .OrderBy(index => index.Index.Axis?.Place).ThenBy(index => index.Index.Ordinal),
    ];

    public static ulong FreeIn(IEnumerable<Expr> values) => values.Aggregate(0UL, (bits, value) => bits | value.Free);

    public Expr Sum(Expr index, Expr term) => Make(Op.Sum, Sort.Real, index.Index, term);

    public Expr Sum(IEnumerable<Expr> over, Expr term) =>
        over.Reverse().Aggregate(term, (inner, index) => Sum(index, inner));

    /// <summary>
    /// A subscript of the array <paramref name="name"/>, checked unless it is sure to lie on the axis.
    /// </summary>
    public Expr Position(Expr subscript, Member axis, string name) =>
        IsOn(subscript, axis) ? subscript : Make(Op.Position, Sort.Integer, name, subscript, Count(axis));

    // No axis is empty, so its first and last places exist.
    public bool IsOn(Expr subscript, Member axis) =>
        (subscript.Op == Op.Index && subscript.Index.Axis == axis) || subscript.Number == 0
        || subscript == Subtract(Count(axis), Integer(1));

    /// <summary>Whether an end lies on its axes. The outside of the model always exists.</summary>
    public Expr Exists(End? end) => (end?.Subscripts ?? []).Select((subscript, dimension) =>
    {
        Member axis = end!.Compartment.Axes[dimension];
        Expr below = Compare(Op.Greater, Count(axis), subscript);
        return IsOn(subscript, axis) ? True
            : subscript.Number > 0 || (subscript.Op == Op.Add && subscript[0].Op == Op.Index && subscript[1].Number > 0)
                ? below
            : And(Compare(Op.AtLeast, subscript, Integer(0)), below);
    }).Aggregate(True, And);

    public Expr Compartment(Member compartment, IEnumerable<Expr> subscripts) =>
        Make(Op.Compartment, Sort.Real, compartment, Positions(compartment, subscripts));

    public Expr[] Positions(Member array, IEnumerable<Expr> subscripts) =>
        [.. subscripts.Select((subscript, dimension) => Position(subscript, array.Axes[dimension], array.Name))];

    public Expr Load(Table table, params Expr[] subscripts) => Make(Op.Load, Sort.Real, table, subscripts);

    public Expr Slot(Table table, params Expr[] subscripts) => Make(Op.Slot, Sort.Integer, table, subscripts);

    /// <summary>The number of an element, counted row by row.</summary>
    public Expr Offset(IReadOnlyList<Member> axes, IReadOnlyList<Expr> subscripts)
    {
        Expr offset = Integer(0);
        for (int dimension = 0; dimension < subscripts.Count; dimension++)
        {
            offset = Add(offset.Number == 0 ? offset : Multiply(offset, Count(axes[dimension])), subscripts[dimension]);
        }

        return offset;
    }

    /// <summary>Renames indices, and the indices of the sums inside so that none is captured.</summary>
    public Expr Rename(Expr value, IReadOnlyList<Expr> from, IReadOnlyList<Expr> to)
    {
        Dictionary<Expr, Expr> done = [];
        for (int place = 0; place < from.Count; place++)
        {
            done[from[place]] = to[place];
        }

        return Visit(value);

        Expr Visit(Expr node) =>
            done.TryGetValue(node, out Expr? known) ? known
            : done[node] = node.Free == 0 ? node : node.Op == Op.Sum
                ? Rebind(node)
                : With(node, node.Args.Select(Visit));

        Expr Rebind(Expr sum)
        {
            Expr[] outer = IndicesIn(sum.Free);
            Expr[] renamed = [.. outer.Select(Visit)];
            Expr bound = FreshIndex(sum.Index.Axis, FreeIn(renamed));
            return Named(Sum(bound, Rename(sum[0], [.. outer, .. IndicesIn(sum.Index.Bit)], [.. renamed, bound])), sum);
        }
    }
}
