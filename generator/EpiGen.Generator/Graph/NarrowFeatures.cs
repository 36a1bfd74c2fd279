namespace EpiGen.Generator.Graph;

/// <summary>Tells the functions of the clock or the age that could hide a narrow feature between samples.</summary>
internal static class NarrowFeatures
{
    // The degree of a term in its sigmoid. From the square on, it can be a bell.
    const int Sigmoid = 1, Bell = 2;

    /// <summary>
    /// Whether all are sums and products of straight lines, and of their sines, cosines and exponentials. Such a
    /// function is nowhere flat unless it is everywhere, so any few of its values show how fast it moves. One
    /// sigmoid may be among them, if it is not multiplied by itself: what it passes from and to shows on either side.
    /// </summary>
    public static bool ArePlain(IEnumerable<Expr> functions)
    {
        HashSet<Expr> monotone = [], sigmoids = [];
        Dictionary<Expr, int> degrees = Walks.Reachable(functions).Fold<int>((node, ofArgs) =>
        {
            Expr[] moving = [.. node.Args.Where(arg => arg.Course != Course.Flat)];
            int degree = node.Op == Op.Multiply ? ofArgs.Sum() : ofArgs.DefaultIfEmpty().Max();
            if (node.Op is Op.Clock or Op.Age || (moving is [var only] && monotone.Contains(only) && KeepsOrder(node)))
            {
                monotone.Add(node);
            }

            if (node.Course == Course.Curved && !IsPlainStep(node))
            {
                // With indices there is one for each group.
                degree = monotone.Contains(node) && node.Free == 0 && sigmoids.Add(node) ? Sigmoid : Bell;
            }

            return Math.Min(degree, Bell);
        });
        return sigmoids.Count <= 1 && degrees.Values.All(degree => degree < Bell);
    }

    /// <summary>The straight lines that a node bends, at whose zeros a bell would have its centre.</summary>
    /// <param name="isPlain">Whether its function is plain. The state may still make a bell of a square.</param>
    public static IEnumerable<Expr> BentLines(Expr node, bool isPlain) =>
        node is { Course: Course.Curved, Op: Op.Call or Op.Multiply or Op.Divide }
            && (!isPlain || (node.Op == Op.Multiply && node.Args.All(arg => arg.Course == Course.Straight)))
            ? node.Args.Where(arg => arg is { Course: Course.Straight, Sort: Sort.Real }).Distinct()
            : [];

    static bool IsPlainStep(Expr node) => node.Op switch
    {
        Op.Negate or Op.Add or Op.Subtract or Op.Multiply or Op.Sum => true,
        Op.Conditional => node[0].Course == Course.Flat,
        Op.Divide => node[1].Course == Course.Flat,
        Op.Call => node[0].Course == Course.Straight && node.Function.IsWaveOrExponential,
        _ => false,
    };

    static bool KeepsOrder(Expr node) => node.Op is Op.Negate or Op.Add or Op.Subtract or Op.Multiply or Op.Divide
        || (node.Op == Op.Call && node.Function.IsMonotone);
}
