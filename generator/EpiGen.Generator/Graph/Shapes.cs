namespace EpiGen.Generator.Graph;

/// <summary>Tells the functions of the clock or the age that could hide a narrow feature between samples.</summary>
internal static class Shapes
{
    /// <summary>
    /// Whether all are sums and products of straight lines, and of their sines, cosines and exponentials. Such a
    /// function is nowhere flat unless it is everywhere, so any few of its values show how fast it moves.
    /// </summary>
    public static bool ArePlain(IEnumerable<Expr> functions) =>
        Expr.Reachable(functions).Where(node => node.Course == Course.Curved).All(node => node.Op switch
        {
            Op.Negate or Op.Add or Op.Subtract or Op.Multiply or Op.Sum => true,
            Op.Conditional => node[0].Course == Course.Flat,
            Op.Divide => node[1].Course == Course.Flat,
            Op.Call => node[0].Course == Course.Straight
                && node.Function.Name is "Sin" or "Cos" or "SinPi" or "CosPi" or "Exp",
            _ => false,
        });

    /// <summary>The straight lines that a node turns into a curve.</summary>
    public static IEnumerable<Expr> BentLines(Expr node) =>
        node is { Course: Course.Curved, Op: Op.Call or Op.Multiply or Op.Divide }
            ? node.Args.Where(arg => arg is { Course: Course.Straight, Sort: Sort.Real }).Distinct()
            : [];
}
