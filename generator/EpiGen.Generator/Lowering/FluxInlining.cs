namespace EpiGen.Generator.Lowering;

/// <summary>
/// Rewrites statements to do without tables of cheap fluxes, by computing each where it is read. With many channels
/// per compartment, as in migration between all pairs of regions, storing the fluxes costs far more than that.
/// </summary>
internal sealed class FluxInlining(ExprFactory factory, Hoisting hoisting)
{
    // A flux is then computed at both its ends, which pays only while it is a short product.
    const int MostFactors = 4;

    readonly Dictionary<Table, (Expr[] Indices, Expr Value)> inlined = [];

    /// <summary>Scheduled statements without those of the fluxes that can go; empty if none can.</summary>
    public List<Statement> Without(HashSet<Table> fluxes, List<Statement> statements)
    {
        HashSet<Table> pickedFrom = [.. Statement.ReadsOf(statements)
            .Where(read => read.Op == Op.Gather || !HasPlainSubscripts(read)).Select(read => read.Table)];
        List<Statement> kept = [];
        foreach (Statement statement in statements)
        {
            Expr value = Rewrite(statement.Value);
            if (fluxes.Contains(statement.Target) && !pickedFrom.Contains(statement.Target) && IsCheap(value))
            {
                inlined[statement.Target] = (statement.Loops, Guarded(value, statement.Guard ?? factory.True));
            }
            else
            {
                kept.Add(statement with { Value = value });
            }
        }

        return inlined.Count > 0 ? kept : [];
    }

    static bool HasPlainSubscripts(Expr read) =>
        read.Args.Where(subscript => subscript.Op == Op.Index).Distinct().Count() == read.Args.Length;

    static bool IsCheap(Expr value)
    {
        List<Expr> nodes = Walks.Reachable([value], node => node.Op != Op.Load);
        return nodes.Count(node => node.Op == Op.Load) <= MostFactors
            && nodes.All(node => node.Op is Op.Load or Op.Number or Op.Multiply || node.Calls(Functions.ZeroWith));
    }

    /// <summary>The factors of a constant rate times a size that stays finite; null for any other term.</summary>
    static (Expr Rate, Expr Size)? Linear(Expr term) =>
        term is { Op: Op.Multiply, Args: [{ Op: Op.Load } left, { Op: Op.Load } right] }
        && left.IsConstant != right.IsConstant && !left.IsSingular && !right.IsSingular
            ? left.IsConstant ? (left, right) : (right, left)
            : null;

    // A rate of 0 stands in for a missing channel, which leaves a plain product for Dot.
    Expr Guarded(Expr flux, Expr exists) =>
        exists.Number is null && Linear(flux) is var (rate, size) && (exists.Free & ~rate.Free) == 0
            ? factory.Multiply(size, hoisting.Constant(factory.Conditional(exists, rate, factory.Zero), factory.True))
            : factory.Conditional(exists, flux, factory.Zero);

    Expr Rewrite(Expr root) => Walks.Reachable([root]).Fold<Expr>((node, args) =>
        node.Op == Op.Load && inlined.TryGetValue(node.Table, out var flux)
            ? factory.Rename(flux.Value, flux.Indices, node.Args)
            : args.SequenceEqual(node.Args) ? node : Factored(factory.With(node, args)))[root];

    // All that leaves an element is its size times the sum of its rates, which is known at set-up.
    Expr Factored(Expr node) =>
        node.Op == Op.Sum && Linear(node[0]) is var (rate, size) && (size.Free & node.Index.Bit) == 0
            ? factory.Multiply(size, hoisting.Constant(factory.With(node, [rate]), factory.True))
            : node;
}
