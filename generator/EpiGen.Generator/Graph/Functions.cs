namespace EpiGen.Generator.Graph;

/// <summary>The table of known functions and their derivatives. In a rule, <c>y</c> is the call itself.</summary>
internal static class Functions
{
    public static readonly Function Min = Kink("Min", 2), Max = Kink("Max", 2), Abs = Kink("Abs", 1);

    public static readonly Function Exp = new("Exp", 1) { Slopes = (_, y) => [y], IsVectorized = true };

    public static readonly Function Log =
        new("Log", 1) { Slopes = (g, y) => [g.Divide(g.One, y[0])], IsVectorized = true, IsSingular = true };

    public static readonly Function Sqrt = new("Sqrt", 1)
    {
        Slopes = (g, y) => [g.Divide(g.Real(0.5), y)],
        IsVectorized = true,
        IsSingular = true,
        KeepsZero = true,
    };

    public static readonly Function Pow = new("Pow", 2)
    {
        Slopes = (g, y) =>
        [
            g.Call(Chain!, y[1], g.With(y, [y[0], g.Subtract(y[1], g.One)])),
            g.Call(Chain!, y, g.Call(Log, y[0])),
        ],
        IsSingular = true,
        KeepsZero = true,
    };

    /// <summary>A root of whole degree. Its slope y / (n x) is written so that it has its limit at 0.</summary>
    public static readonly Function RootN = new("RootN", 2)
    {
        Slopes = (g, y) => [g.Divide(g.Call(Pow, y, g.Subtract(g.One, y[1])), y[1]), g.Zero],
        IsHelper = true,
        IsSingular = true,
        KeepsZero = true,
    };

    /// <summary>Its first argument, or its second where that is NaN.</summary>
    static readonly Function NumberOr = new("NumberOr", 2)
    {
        IsHelper = true,
        Slopes = (g, y) => [g.Call(Finite!, y[0]), g.Subtract(g.One, g.Call(Finite!, y[0]))],
    };

    public static readonly Function SeriesAt = new("At", 2) { IsMethod = true, OfStraight = Course.Straight };
    public static readonly Function Density = new("Density", 2) { IsMethod = true, IsSingular = true };
    public static readonly Function Survival = new("Survival", 2) { IsMethod = true };

    /// <summary>Its second argument where the first is not 0, else its third.</summary>
    public static readonly Function Select = new("Select", 3)
    {
        IsHelper = true,
        Slopes = (g, y) => [g.Zero, y[0], g.Subtract(g.One, y[0])],
    };

    /// <summary>0 where its first argument is, else its second: how 0/0 becomes 0, in derivatives too.</summary>
    public static readonly Function ZeroWith =
        new("ZeroWith", 2) { IsHelper = true, KeepsZero = true, Slopes = WhereFinite };

    /// <summary>A loss per head, its second argument, but 0 where that is not finite and there are no heads.</summary>
    public static readonly Function PerHead = new("PerHead", 2) { IsHelper = true, Slopes = WhereFinite };

    /// <summary>The gap of a switch, but negative where it is NaN, as comparisons with NaN are false.</summary>
    public static readonly Function Gap = new("Gap", 1) { IsHelper = true, Slopes = (g, y) => [g.Call(Finite!, y[0])] };

    /// <summary>A product in which 0 wins over infinity and NaN.</summary>
    public static readonly Function Chain = new("Chain", 2) { IsHelper = true };

    /// <summary>1 for a finite number, else 0.</summary>
    public static readonly Function Finite = new("Finite", 1) { IsHelper = true };

    static readonly Function[] OfDouble =
    [
        Min, Max, Abs, Exp, Log, Sqrt, Pow,
        Step("Floor"), Step("Ceiling"), Step("Round"), Step("Truncate"),
        new("Sin", 1) { IsVectorized = true, Slopes = (g, y) => [Of(g, "Cos", y[0])] },
        new("Cos", 1) { IsVectorized = true, Slopes = (g, y) => [g.Negate(Of(g, "Sin", y[0]))] },
        Smooth("Tan", (g, y) => g.Add(g.One, Square(g, y))),
        Smooth("SinPi", (g, y) => Times(g, Math.PI, Of(g, "CosPi", y[0]))),
        Smooth("CosPi", (g, y) => Times(g, -Math.PI, Of(g, "SinPi", y[0]))),
        Smooth("TanPi", (g, y) => Times(g, Math.PI, g.Add(g.One, Square(g, y)))),
        Smooth("Sinh", (g, y) => Of(g, "Cosh", y[0])),
        Smooth("Cosh", (g, y) => Of(g, "Sinh", y[0])),
        Smooth("Tanh", (g, y) => g.Divide(g.One, Square(g, Of(g, "Cosh", y[0])))),
        Smooth("Atan", (g, y) => g.Divide(g.One, g.Add(g.One, Square(g, y[0])))),
        Smooth("Asinh", (g, y) => OverRoot(g, g.Add(Square(g, y[0]), g.One))),
        Smooth("Exp2", (g, y) => Times(g, Math.Log(2), y)),
        Smooth("Exp10", (g, y) => Times(g, Math.Log(10), y)),
        Smooth("ExpM1", (g, y) => g.Call(Exp, y[0])),
        Smooth("Exp2M1", (g, y) => Times(g, Math.Log(2), Of(g, "Exp2", y[0]))),
        Smooth("Exp10M1", (g, y) => Times(g, Math.Log(10), Of(g, "Exp10", y[0]))),
        Partial("Asin", (g, y) => OverRoot(g, g.Subtract(g.One, Square(g, y[0])))),
        Partial("Acos", (g, y) => g.Negate(OverRoot(g, g.Subtract(g.One, Square(g, y[0]))))),
        Partial("Acosh", (g, y) => OverRoot(g, g.Subtract(Square(g, y[0]), g.One))),
        Partial("Atanh", (g, y) => g.Divide(g.One, g.Subtract(g.One, Square(g, y[0])))),
        Partial("Log2", (g, y) => g.Divide(g.Real(1 / Math.Log(2)), y[0])),
        Partial("Log10", (g, y) => g.Divide(g.Real(1 / Math.Log(10)), y[0])),
        Partial("LogP1", (g, y) => g.Divide(g.One, g.Add(g.One, y[0]))),
        Partial("Log2P1", (g, y) => g.Divide(g.Real(1 / Math.Log(2)), g.Add(g.One, y[0]))),
        Partial("Log10P1", (g, y) => g.Divide(g.Real(1 / Math.Log(10)), g.Add(g.One, y[0]))),
        new("Cbrt", 1) { KeepsZero = true, Slopes = (g, y) => [g.Divide(g.Real(1.0 / 3), Square(g, y))] },
        new("Hypot", 2) { IsVectorized = true, Slopes = (g, y) => [g.Divide(y[0], y), g.Divide(y[1], y)] },
        new("Atan2", 2)
        {
            Slopes = (g, y) => [.. new[] { y[1], g.Negate(y[0]) }
                .Select(side => g.Divide(side, g.Add(Square(g, y[0]), Square(g, y[1]))))],
        },
    ];

    /// <summary>A call of a function of <c>Math</c> or <c>double</c> on doubles, or null if it is not known.</summary>
    public static Expr? Apply(ExprFactory g, string name, Expr[] x) => (name, x.Length) switch
    {
        ("Clamp", 3) => g.Call(Min, g.Call(Max, x[0], x[1]), x[2]),
        ("Log", 2) => g.Divide(g.Call(Log, x[0]), g.Call(Log, x[1])),
        ("Lerp", 3) => g.Add(g.Multiply(x[0], g.Subtract(g.One, x[2])), g.Multiply(x[1], x[2])),
        ("FusedMultiplyAdd" or "MultiplyAddEstimate", 3) => g.Add(g.Multiply(x[0], x[1]), x[2]),
        ("DegreesToRadians", 1) => g.Divide(Times(g, Math.PI, x[0]), g.Real(180)),
        ("RadiansToDegrees", 1) => g.Divide(Times(g, 180, x[0]), g.Real(Math.PI)),
        ("AsinPi" or "AcosPi" or "AtanPi", 1) or ("Atan2Pi", 2) =>
            g.Divide(Apply(g, name.Substring(0, name.Length - 2), x)!, g.Real(Math.PI)),
        ("MinNative" or "MaxNative", 2) when x.Any(arg => arg.ReadsState) => Apply(g, name.Substring(0, 3), x),
        ("MinNumber" or "MaxNumber", 2) when x.Any(arg => arg.ReadsState) => Apply(g, name.Substring(0, 3),
            [.. x.Select((arg, place) => arg.IsSingular ? g.Call(NumberOr, arg, x[1 - place]) : arg)]),
        ("Sign", 1) => g.Conditional(g.Compare(Op.Greater, x[0], g.Zero), g.Integer(1),
            g.Conditional(g.Compare(Op.Greater, g.Zero, x[0]), g.Integer(-1), g.Integer(0))),
        ("Pow", 2) when x[0].ReadsState && x[1].Number is 1 or 2 or 3 or 4 =>
            Enumerable.Repeat(x[0], (int)x[1].Number!.Value).Aggregate(g.Multiply),
        _ => OfDouble.FirstOrDefault(known => known.Name == name && known.Arity == x.Length) is { } function
            ? g.Call(function, x)
            : null,
    };

    static Function Kink(string name, int arity) => new(name, arity) { HasKink = true, OfStraight = Course.Straight };

    static Function Step(string name) => new(name, 1) { OfStraight = Course.Flat };

    static Function Smooth(string name, Func<ExprFactory, Expr, Expr> slope) =>
        new(name, 1) { Slopes = (g, y) => [slope(g, y)] };

    static Function Partial(string name, Func<ExprFactory, Expr, Expr> slope) =>
        new(name, 1) { Slopes = (g, y) => [slope(g, y)], IsSingular = true };

    static Expr[] WhereFinite(ExprFactory g, Expr y) => [g.Zero, g.Call(Finite, y[1])];

    static Expr Of(ExprFactory g, string name, Expr x) => Apply(g, name, [x])!;

    static Expr Square(ExprFactory g, Expr x) => g.Multiply(x, x);

    static Expr Times(ExprFactory g, double factor, Expr x) => g.Multiply(g.Real(factor), x);

    static Expr OverRoot(ExprFactory g, Expr x) => g.Divide(g.One, g.Call(Sqrt, x));
}
