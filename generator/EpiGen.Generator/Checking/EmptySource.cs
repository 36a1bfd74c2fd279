namespace EpiGen.Generator.Checking;

/// <summary>
/// Works out a term when one element of a compartment is empty, taking all other sizes and parameters to be positive.
/// A value is an exact number, an infinity for "some number of that sign", or NaN for "cannot tell".
/// </summary>
internal sealed class EmptySource(End source)
{
    const double Positive = double.PositiveInfinity, Unknown = double.NaN;

    // The value of a condition that holds at some times and not at others.
    const double Sometimes = 0.5;

    // Each source needs its own pass over the terms that flows share, so a limit keeps the total time linear.
    const int MostTerms = 300;

    readonly Dictionary<Expr, double> known = [];
    int visited;

    public bool IsPositive(Expr term) => Of(term) > 0;

    double Of(Expr node) => known.TryGetValue(node, out double value) ? value
        : ++visited > MostTerms ? Unknown
        : known[node] = Evaluate(node);

    double Evaluate(Expr node) => node.Op switch
    {
        Op.Number => node.Number!.Value,
        Op.Negate => -Of(node[0]),
        _ when !node.ReadsState => node.Sort == Sort.Boolean ? Sometimes : Positive,
        Op.Compartment => Size(End.Of(node)),
        Op.Weighted or Op.Sum => Interval.Times(Of(node[0]), Positive),
        Op.Add => Of(node[0]) + Of(node[1]),

        // N - I - R may be the source by another name.
        Op.Subtract =>
            Of(node[1]) is var taken && double.IsInfinity(taken) && Of(node[0]) != 0 ? Unknown : Of(node[0]) - taken,
        Op.Multiply => Interval.Times(Of(node[0]), Of(node[1])),
        Op.Divide => Interval.Times(Of(node[0]), node[1].Number is { } number ? 1 / number : Positive),
        Op.Greater or Op.AtLeast or Op.Equal => Compare(node.Op, Of(node[0]), Of(node[1])),
        Op.Not => 1 - Of(node[0]),
        Op.And => Of(node[0]) == 0 || Of(node[1]) == 0 ? 0 : Math.Min(Of(node[0]), Of(node[1])),
        Op.Or => Of(node[0]) == 1 || Of(node[1]) == 1 ? 1 : Math.Max(Of(node[0]), Of(node[1])),
        Op.Conditional => Of(node[0]) switch
        {
            1 => Of(node[1]),
            0 => Of(node[2]),
            _ when Of(node[1]) == Of(node[2]) => Of(node[1]),
            Sometimes when Of(node[1]) >= 0 && Of(node[2]) >= 0 => Positive,
            _ => Unknown,
        },
        Op.Call => Call(node.Function, [.. node.Args.Select(Of)]),

        // A delayed or copied flow may match what its source has taken in.
        _ => Unknown,
    };

    double Size(End element) => element.Equals(source) ? 0
        : element.Compartment != source.Compartment || (element.IsGeneral && source.IsGeneral)
            || element.Subscripts.Concat(source.Subscripts).All(subscript => subscript.Op == Op.Number) ? Positive
        : Unknown;

    static double Compare(Op op, double x, double y) => double.IsNaN(x) || double.IsNaN(y) ? Unknown
        : (double.IsInfinity(x) || double.IsInfinity(y)) && Math.Sign(x) == Math.Sign(y) ? Sometimes
        : (op == Op.Greater ? x > y : op == Op.AtLeast ? x >= y : x == y) ? 1 : 0;

    static double Call(Function function, double[] x) =>
        function.OfSigns?.Invoke(x) ?? (function.KeepsZero && x[0] is 0 or Positive ? x[0] : Unknown);
}
