namespace EpiGen.Generator.Checking;

/// <summary>Tells where a weighted history stands for who leaves a compartment, though all ages leave alike.</summary>
internal static class WeightedExits
{
    const double None = double.PositiveInfinity;

    // Where the source's own size is a factor too, that says who leaves, and the history is a force on them.
    public static bool CountsLeavers(Member transfer, End source) =>
        PowerBesideHistory(transfer.Body!.Value, source) + (transfer.Kind == MemberKind.Rate ? 1 : 0) <= 0;

    public static bool IsByAge(Expr node) => node.Op == Op.Weighted && node[1].Reads(Depends.Age);

    // Each node gets the least power of the source's size in any of its terms, and in those with the source's history.
    static double PowerBesideHistory(Expr body, End source) =>
        Walks.Reachable([body]).Fold<(double Any, double Beside)>((node, x) => node.Op switch
        {
            Op.Number when node.Number == 0 => (None, None),
            Op.Compartment when End.Of(node).Equals(source) => (1, None),
            Op.Weighted => IsByAge(node) && x[0].Any > 0 ? (0, 0) : x[0],
            Op.Negate or Op.Sum => x[0],
            Op.Add or Op.Subtract => Least(x),
            Op.Conditional => Least([x[1], x[2]]),
            Op.Multiply => (x[0].Any + x[1].Any, Math.Min(x[0].Beside + x[1].Any, x[0].Any + x[1].Beside)),
            Op.Divide => (x[0].Any - x[1].Any, x[0].Beside - x[1].Any),
            Op.Call when node.Calls(Functions.Min) => (x.Max(arg => arg.Any), Least(x).Beside),
            Op.Call => (node.Function.KeepsZero ? x[0].Any : Least(x).Any, Least(x).Beside),
            _ => (0, None),
        })[body].Beside;

    static (double Any, double Beside) Least((double Any, double Beside)[] terms) =>
        (terms.Min(term => term.Any), terms.Min(term => term.Beside));
}
