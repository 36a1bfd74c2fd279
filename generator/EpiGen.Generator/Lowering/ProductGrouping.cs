namespace EpiGen.Generator.Lowering;

/// <summary>
/// Regroups the products of a model's terms: factors with the same indices come together, so that they can leave inner
/// loops; parameters come together, so that they become one constant; and an empty compartment wins over a pole.
/// </summary>
/// <param name="shared">The terms with several uses, which stay whole so that they are computed once.</param>
internal sealed class ProductGrouping(ExprFactory factory, HashSet<Expr> shared)
{
    // A product is opened no further, since helpers that square their argument double its factors each time.
    const int MostFactors = 32;

    readonly Dictionary<Expr, Expr> regrouped = [];
    readonly Dictionary<(Expr, Expr), Expr?> cancelled = [];

    readonly record struct Factor(Expr Value, bool Divides);

    public Expr Regroup(Expr node) => !node.ReadsState ? node : regrouped.GetOrAdd(node, () => ExprFactory.Named(
        node.Op switch
        {
            Op.Multiply or Op.Divide => Combine(Factors(node, isWhole: false)),
            Op.Sum => RegroupSum(node),
            _ => factory.With(node, node.Args.Select(Regroup)),
        },
        node));

    /// <summary>A flow per head of <paramref name="size"/>, where that is a factor of it; otherwise null.</summary>
    public Expr? Cancel(Expr flow, Expr size) => cancelled.GetOrAdd((flow, size), () => flow.Op switch
    {
        _ when flow == size => factory.One,
        _ when flow.Number == 0 => flow,
        Op.Multiply when Cancel(flow[0], size) is { } left => factory.Multiply(left, flow[1]),
        Op.Multiply when Cancel(flow[1], size) is { } right => factory.Multiply(flow[0], right),
        Op.Divide when Cancel(flow[0], size) is { } top => factory.Divide(top, flow[1]),
        Op.Add or Op.Subtract when (Cancel(flow[0], size), Cancel(flow[1], size)) is ({ } left, { } right) =>
            factory.Arithmetic(flow.Op, left, right),
        Op.Conditional when (Cancel(flow[1], size), Cancel(flow[2], size)) is ({ } then, { } otherwise) =>
            factory.Conditional(flow[0], then, otherwise),
        Op.Sum when (flow.Index.Bit & size.Free) == 0 && Cancel(flow[0], size) is { } term =>
            factory.With(flow, [term]),
        _ => null,
    });

    Expr RegroupSum(Expr sum)
    {
        ILookup<bool, Factor> varies = Factors(sum[0], shared.Contains(sum[0]))
            .ToLookup(factor => (factor.Value.Free & sum.Index.Bit) != 0);
        Expr inner = factory.With(sum, [Combine(varies[true])]);
        return Combine([.. varies[false], new Factor(inner, false)]);
    }

    List<Factor> Factors(Expr product, bool isWhole)
    {
        List<Factor> factors = [];
        Collect(product, false, isWhole);
        return factors;

        void Collect(Expr node, bool divides, bool keep)
        {
            // A term of parameters alone is opened only to tell its indices apart.
            bool opens = factors.Count < MostFactors && (node.ReadsState ? !keep : node.Free != 0);
            if (opens && (node.Op == Op.Multiply || (node.Op == Op.Divide && !divides)))
            {
                Collect(node[0], divides, shared.Contains(node[0]));
                Collect(node[1], divides || node.Op == Op.Divide, shared.Contains(node[1]));
            }
            else if (opens && node.Op == Op.Sum && !divides && Regroup(node) is { Op: Op.Multiply } pulled)
            {
                factors.AddRange(pulled.Args.Select(part => new Factor(part, false)));
            }
            else
            {
                factors.Add(new(Regroup(node), divides));
            }
        }
    }

    Expr Combine(IEnumerable<Factor> factors) => factors.GroupBy(factor => factor.Value.Free)
        .OrderBy(group => factory.IndicesIn(group.Key).Length)
        .Aggregate(factory.One, (product, group) => CombineAlike(product, [.. group]));

    // Multiplies what has been combined so far by factors that all have the same indices.
    Expr CombineAlike(Expr product, Factor[] factors)
    {
        ILookup<bool, Factor> varies = factors.ToLookup(factor => factor.Value.ReadsState || factor.Value.NeedsSwitch);
        Expr steady = varies[false].OrderBy(factor => !factor.Value.IsConstant).ThenBy(factor => factor.Divides)
            .Aggregate(factory.One, (total, factor) =>
                factory.Arithmetic(factor.Divides ? Op.Divide : Op.Multiply, total, factor.Value));
        Expr[] above = [.. varies[true].Where(factor => !factor.Divides).Select(factor => factor.Value)];
        Expr below = varies[true].Where(factor => factor.Divides).Select(factor => factor.Value)
            .Aggregate(factory.One, factory.Multiply);
        Expr vanishing = above.Where(factor => factor.Vanishes).Aggregate(factory.One, Times);
        Expr others = above.Where(factor => !factor.Vanishes).Aggregate(steady, factory.Multiply);
        Expr value = factory.Divide(factory.Multiply(vanishing, others), below);
        return Times(product, Guarded(vanishing, others.IsSingular || below.Number != 1, value));
    }

    Expr Times(Expr left, Expr right) =>
        Guarded(left, right.IsSingular, Guarded(right, left.IsSingular, factory.Multiply(left, right)));

    Expr Guarded(Expr factor, bool meetsPole, Expr product) =>
        factor.Vanishes && meetsPole ? factory.Call(Functions.ZeroWith, factor, product) : product;
}
