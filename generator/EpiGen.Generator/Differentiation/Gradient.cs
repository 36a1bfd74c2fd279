namespace EpiGen.Generator.Differentiation;

/// <summary>Differentiates one lowered term by the slots that it reads, in reverse mode, so in linear size.</summary>
internal static class Gradient
{
    public static List<(Expr Read, Expr Slope)> Of(ExprFactory factory, Expr term)
    {
        Dictionary<Expr, Expr> adjoints = new() { [term] = factory.One };
        List<(Expr, Expr)> gradient = [];
        List<Expr> nodes = Walks.Reachable([term], node => node.ReadsState);
        foreach (Expr node in Enumerable.Reverse(nodes).Where(node => node.ReadsState && adjoints.ContainsKey(node)))
        {
            if (node.Op is Op.Load or Op.Gather)
            {
                gradient.Insert(0, (node, adjoints[node]));
                continue;
            }

            foreach ((Expr arg, Expr slope) in node.Args.Zip(Slopes(factory, node)))
            {
                if (arg.ReadsState && slope.Number != 0)
                {
                    Expr part = Chain(factory, adjoints[node], slope);
                    adjoints[arg] = adjoints.TryGetValue(arg, out Expr? others) ? factory.Add(others, part) : part;
                }
            }
        }

        return gradient;
    }

    static Expr[] Slopes(ExprFactory factory, Expr node) => node.Op switch
    {
        Op.Negate => [factory.Real(-1)],
        Op.Add => [factory.One, factory.One],
        Op.Subtract => [factory.One, factory.Real(-1)],
        Op.Multiply => [node[1], node[0]],
        Op.Divide when factory.Divide(factory.One, node[1]) is var inverse =>
            [inverse, factory.Negate(Chain(factory, node, inverse))],
        _ => node.Function.Slopes!(factory, node),
    };

    // A factor of 0 is a branch not taken or an empty compartment, and must win over a pole in the other.
    static Expr Chain(ExprFactory factory, Expr left, Expr right) =>
        (left.IsSingular && right.Number is null) || (right.IsSingular && left.Number is null)
            ? factory.Call(Functions.Chain, left, right)
            : factory.Multiply(left, right);
}
