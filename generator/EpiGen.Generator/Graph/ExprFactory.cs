namespace EpiGen.Generator.Graph;

/// <summary>Makes the nodes of one model's graph, each once, with the simplifications that keep every value.</summary>
internal sealed class ExprFactory(CancellationToken cancellation)
{
    // Helpers that call each other can expand without bound, and an editor must not run out of memory.
    const int MostNodes = 500_000;

    // Each index has a bit of a ulong.
    const int MostIndices = 64;

    readonly Dictionary<Key, Expr> nodes = [];
    readonly List<Expr> indices = [];

    public Expr Zero => Real(0);

    public Expr One => Real(1);

    public Expr True => Boolean(true);

    public Expr False => Boolean(false);

    public Expr Clock => Make(Op.Clock, Sort.Real, null);

    public Expr Age => Make(Op.Age, Sort.Real, null);

    public Expr Model => Make(Op.Model, Sort.Other, null);

    public Expr Make(Op op, Sort sort, object? tag, params Expr[] args)
    {
        Key key = new((op, sort, tag), args);
        if (!nodes.TryGetValue(key, out Expr? node))
        {
            cancellation.ThrowIfCancellationRequested();
            nodes[key] = node = nodes.Count < MostNodes
                ? new Expr(nodes.Count, op, sort, tag, args)
                : throw new NotSupportedException($"its helpers expand to more than {MostNodes} terms");
        }

        return node;
    }

    /// <summary>The same operation on other arguments.</summary>
    public Expr With(Expr node, IEnumerable<Expr> args) => Named(Make(node.Op, node.Sort, node.Tag, [.. args]), node);

    /// <summary>Passes the names of a node on to the one that replaces it.</summary>
    public static Expr Named(Expr node, Expr original)
    {
        node.Name ??= original.Name;
        return node.Labelled(original.Label);
    }

    public Expr Real(double value) => Make(Op.Number, Sort.Real, value == 0 ? 0.0 : value);

    public Expr Integer(int value) => Make(Op.Number, Sort.Integer, (double)value);

    public Expr Boolean(bool value) => Make(Op.Number, Sort.Boolean, value ? 1.0 : 0.0);

    /// <summary>A constant of C#, or null for a type that the graph does not have.</summary>
    public Expr? Literal(object? value, ITypeSymbol? type) => (value, type.Sort()) switch
    {
        (double number, Sort.Real) => Real(number),
        (int number, Sort.Integer) => Integer(number),
        (bool truth, Sort.Boolean) => Boolean(truth),
        (string text, _) => Make(Op.Code, Sort.Other, Code.Literal(text)),
        _ => null,
    };

    public Expr Negate(Expr value) => value.Op switch
    {
        Op.Number => Make(Op.Number, value.Sort, 0 - value.Number!.Value),
        Op.Negate => value[0],
        _ => Make(Op.Negate, value.Sort, null, value),
    };

    public Expr Add(Expr left, Expr right) =>
        left.Number == 0 ? right
        : right.Number == 0 ? left
        : right.Op == Op.Negate ? Subtract(left, right[0])
        : Make(Op.Add, left.Sort, null, left, right);

    public Expr Subtract(Expr left, Expr right) =>
        right.Number == 0 ? left : left.Number == 0 ? Negate(right) : Make(Op.Subtract, left.Sort, null, left, right);

    public Expr Multiply(Expr left, Expr right) =>
        left.Number == 1 ? right
        : right.Number == 1 ? left
        : left.Number == -1 ? Negate(right)
        : right.Number == -1 ? Negate(left)
        : Make(Op.Multiply, left.Sort, null, left, right);

    public Expr Divide(Expr left, Expr right) =>
        right.Number == 1 ? left : Make(Op.Divide, left.Sort, null, left, right);

    public Expr Arithmetic(Op op, Expr left, Expr right) => op switch
    {
        Op.Add => Add(left, right),
        Op.Subtract => Subtract(left, right),
        Op.Multiply => Multiply(left, right),
        Op.Divide => Divide(left, right),
        _ => Make(op, left.Sort, null, left, right),
    };

    public Expr Call(Function function, params Expr[] args) => Make(Op.Call, Sort.Real, function, args);

    public Expr Compare(Op op, Expr left, Expr right) => Make(op, Sort.Boolean, null, left, right);

    public Expr Not(Expr value) =>
        value.Number is { } number ? Boolean(number == 0)
        : value.Op == Op.Not ? value[0]
        : Make(Op.Not, Sort.Boolean, null, value);

    public Expr And(Expr left, Expr right) =>
        left.Number == 0 || right.Number == 1 || left == right ? left
        : left.Number == 1 || right.Number == 0 ? right
        : Make(Op.And, Sort.Boolean, null, left, right);

    public Expr Or(Expr left, Expr right) =>
        left.Number == 1 || right.Number == 0 || left == right ? left
        : left.Number == 0 || right.Number == 1 ? right
        : Make(Op.Or, Sort.Boolean, null, left, right);

    /// <summary>The parts of a condition that must all hold.</summary>
    public IEnumerable<Expr> Conjuncts(Expr condition) => condition switch
    {
        { Op: Op.And } => condition.Args.SelectMany(Conjuncts),
        { Op: Op.Not, Args: [{ Op: Op.Or } either] } => either.Args.Select(Not).SelectMany(Conjuncts),
        _ => [condition],
    };

    public Expr Conditional(Expr condition, Expr then, Expr otherwise)
    {
        if (condition.Number is not null || then == otherwise)
        {
            return condition.Number == 0 ? otherwise : then;
        }

        return (then.Sort, then.Number, otherwise.Number) switch
        {
            (Sort.Boolean, 1, _) => Or(condition, otherwise),
            (Sort.Boolean, 0, _) => And(Not(condition), otherwise),
            (Sort.Boolean, _, 0) => And(condition, then),
            (Sort.Boolean, _, 1) => Or(Not(condition), then),
            _ when then.Op == Op.Tuple && otherwise.Op == Op.Tuple =>
                With(then, then.Args.Select((part, place) => Conditional(condition, part, otherwise[place]))),
            _ when condition.Op == Op.Not => Conditional(condition[0], otherwise, then),
            _ => Make(Op.Conditional, then.Sort, null, condition, then, otherwise),
        };
    }

    /// <summary>
    /// An integer or a truth value as a double. An integer that the state chooses is converted at its leaves.
    /// </summary>
    public Expr ToReal(Expr value) => value switch
    {
        { Sort: Sort.Real } => value,
        { Number: { } number } => Real(number),
        { Sort: Sort.Boolean } => Conditional(value, One, Zero),
        { Op: Op.Conditional } => Conditional(value[0], ToReal(value[1]), ToReal(value[2])),
        { Op: Op.Negate or Op.Add or Op.Subtract or Op.Multiply, ReadsState: true } =>
            Make(value.Op, Sort.Real, null, [.. value.Args.Select(ToReal)]),
        _ => Make(Op.ToReal, Sort.Real, null, value),
    };

    public Expr Count(Member axis) => Make(Op.Count, Sort.Integer, axis);

    /// <summary>The first index over an axis that is not among <paramref name="taken"/>.</summary>
    public Expr FreshIndex(Member? axis, ulong taken)
    {
        Expr[] known = [.. indices.Where(index => index.Index.Axis == axis)];
        if (known.FirstOrDefault(index => (index.Free & taken) == 0) is { } free)
        {
            return free;
        }

        indices.Add(indices.Count < MostIndices
            ? Make(Op.Index, Sort.Integer, new IndexVariable(axis, known.Length, 1UL << indices.Count))
            : throw new NotSupportedException($"it needs more than {MostIndices} indices"));
        return indices[^1];
    }

    /// <summary>Distinct indices, one over each of the axes.</summary>
    public Expr[] FreshIndices(IEnumerable<Member?> axes) =>
        axes.Aggregate(Array.Empty<Expr>(), (fresh, axis) => [.. fresh, FreshIndex(axis, FreeIn(fresh))]);

    public Expr[] IndicesIn(ulong bits) =>
    [
        .. indices.Where(index => (index.Free & bits) != 0)
            .OrderBy(index => index.Index.Axis?.Place).ThenBy(index => index.Index.Ordinal),
    ];

    public static ulong FreeIn(IEnumerable<Expr> values) => values.Aggregate(0UL, (bits, value) => bits | value.Free);

    public Expr Sum(Expr index, Expr term) => Make(Op.Sum, Sort.Real, index.Index, term);

    public Expr Sum(IEnumerable<Expr> over, Expr term) =>
        over.Reverse().Aggregate(term, (inner, index) => Sum(index, inner));

    public Expr Load(Table table, params Expr[] subscripts) => Make(Op.Load, Sort.Real, table, subscripts);

    public Expr Slot(Table table, params Expr[] subscripts) => Make(Op.Slot, Sort.Integer, table, subscripts);

    readonly record struct Key((Op, Sort, object?) Head, Expr[] Args)
    {
        // A large prime, so that the ids of the arguments do not cancel.
        const int HashFactor = 486187739;

        public bool Equals(Key other) => Head.Equals(other.Head) && Args.SequenceEqual(other.Args);

        public override int GetHashCode() =>
            Args.Aggregate(Head.GetHashCode(), (hash, arg) => hash * HashFactor + arg.Id);
    }
}
