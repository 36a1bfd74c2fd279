namespace EpiGen.Generator.Checking;

/// <summary>Bounds that a value keeps to.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static readonly Interval Any = new(double.NegativeInfinity, double.PositiveInfinity);
    public static readonly Interval NotNegative = new(0, double.PositiveInfinity);

    public static Interval operator -(Interval x) => new(-x.High, -x.Low);

    public static Interval operator +(Interval x, Interval y) => Around(x.Low + y.Low, x.High + y.High);

    public static Interval operator *(Interval x, Interval y) =>
        Around(Times(x.Low, y.Low), Times(x.Low, y.High), Times(x.High, y.Low), Times(x.High, y.High));

    public Interval Reciprocal =>
        Low >= 0 ? Around(1 / High, 1 / Math.Abs(Low)) : High <= 0 ? -(-this).Reciprocal : Any;

    public static Interval Around(params double[] values) =>
        values.Any(double.IsNaN) ? Any : new(values.Min(), values.Max());

    // An infinite bound is never reached, so 0 wins over it.
    static double Times(double x, double y) => x == 0 || y == 0 ? 0 : x * y;
}

/// <summary>
/// Bounds every term of a model, from sizes not being negative and from each parameter's Min and Max.
/// </summary>
internal sealed class Ranges
{
    static readonly Interval AtLeastOne = new(1, double.PositiveInfinity);

    readonly Dictionary<Expr, Interval> known = [];
    readonly ModelGraph model;
    readonly Defaults defaults;

    public Ranges(ModelGraph model, Defaults defaults)
    {
        (this.model, this.defaults) = (model, defaults);
        foreach (Expr node in model.Nodes())
        {
            known[node] = Bound(node, [.. node.Args.Select(arg => known[arg])]);
        }
    }

    public Interval this[Term term] => known[term.Value];

    Interval Bound(Expr node, Interval[] x) => node.Op switch
    {
        Op.Number => Interval.Around(node.Number!.Value),
        Op.Parameter when model.MemberOf((ISymbol)node.Tag!) is { } parameter =>
            Defaults.IsFixed(parameter) && Defaults.Number(defaults.Of(parameter)) is { } value
                ? Interval.Around(value)
                : Interval.Around(parameter.Min ?? double.NegativeInfinity, parameter.Max ?? double.PositiveInfinity),
        Op.Compartment or Op.Index or Op.Age => Interval.NotNegative,
        Op.Count => AtLeastOne,
        Op.Element or Op.ToReal => x[0],
        Op.Negate => -x[0],
        Op.Add => x[0] + x[1],
        Op.Subtract => x[0] + -x[1],
        Op.Multiply or Op.Weighted => x[0] * x[1],
        Op.Divide when node.Sort == Sort.Real => x[0] * x[1].Reciprocal,
        Op.Sum => x[0] * AtLeastOne,
        Op.Conditional => Interval.Around(x[1].Low, x[1].High, x[2].Low, x[2].High),
        Op.Delayed => Interval.Around(0, x[0].Low, x[0].High, x[2].Low, x[2].High),
        Op.Call => node.Function.Name switch
        {
            "Min" => new(Math.Min(x[0].Low, x[1].Low), Math.Min(x[0].High, x[1].High)),
            "Max" => new(Math.Max(x[0].Low, x[1].Low), Math.Max(x[0].High, x[1].High)),
            "Exp" or "Abs" or "Sqrt" or "Density" or "Survival" => Interval.NotNegative,
            "Pow" when x[0].Low >= 0 => Interval.NotNegative,
            "Sin" or "Cos" or "Tanh" => new(-1, 1),
            "At" => x[0],
            _ => Interval.Any,
        },
        _ => Interval.Any,
    };
}
