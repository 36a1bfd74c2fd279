using static EpiGen.Generator.Graph.UnitRule;

namespace EpiGen.Generator.Graph;

/// <summary>
/// The table of known functions. In a rule, <c>g</c> makes nodes, <c>y</c> is the call itself, and <c>x</c> stands
/// for its arguments. A row has a field only where other code names it.
/// </summary>
internal static class Functions
{
    // Up to this power of the state, a product is cheaper than Pow and shows its factors to later stages.
    const int HighestProduct = 4;

    public static readonly Function Min = Extreme("Min", Math.Min), Max = Extreme("Max", Math.Max);

    public static readonly Function Abs = new("Abs", 1)
    {
        HasKink = true,
        OfStraight = Course.Straight,
        Range = NotNegative,
        OfSigns = x => Math.Abs(x[0]),
        Units = Scales,
        Brackets = ("|{0}|", @"\left|{0}\right|"),
    };

    public static readonly Function Floor = Step("Floor", brackets: ("⌊{0}⌋", @"\left\lfloor {0} \right\rfloor"));
    public static readonly Function Truncate = Step("Truncate", "trunc");

    public static readonly Function Exp = new("Exp", (_, y) => y)
    {
        IsVectorized = true,
        IsWaveOrExponential = true,
        IsMonotone = true,
        Range = NotNegative,
        OfSigns = x => double.IsInfinity(x[0]) ? double.PositiveInfinity : Math.Exp(x[0]),
        Units = Pure,
    };

    // Logarithms of sizes are common in outputs, so they take any unit.
    public static readonly Function Log =
        new("Log", (g, y) => g.Divide(g.One, y[0])) { IsVectorized = true, IsSingular = true, Operator = "ln" };

    public static readonly Function Sqrt = new("Sqrt", (g, y) => g.Divide(g.Real(0.5), y))
    {
        IsVectorized = true,
        IsSingular = true,
        KeepsZero = true,
        Range = NotNegative,
        Units = Scales,
        UnitPower = 0.5,
    };

    public static readonly Function Pow = new("Pow", 2)
    {
        Slopes = (g, y) =>
            [g.Call(Chain!, y[1], g.With(y, [y[0], g.Subtract(y[1], g.One)])), g.Call(Chain!, y, g.Call(Log, y[0]))],
        SeriesSlopes = (g, y) => [g.Multiply(y[1], g.Divide(y, y[0])), g.Multiply(y, g.Call(Log, y[0]))],
        Rewrite = (g, x) => x[0].ReadsState && x[1].Number is >= 1 and <= HighestProduct and { } n && n % 1 == 0
            ? Enumerable.Repeat(x[0], (int)n).Aggregate(g.Multiply)
            : g.Call(Pow!, x),
        IsSingular = true,
        KeepsZero = true,
        Range = x => x[0].Low >= 0 ? Interval.NotNegative : Interval.Any,
        Units = Raises,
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
    public static readonly Function NumberOr = new("NumberOr", 2)
    {
        IsHelper = true,
        Slopes = (g, y) => [g.Call(Finite!, y[0]), g.Subtract(g.One, g.Call(Finite!, y[0]))],
    };

    public static readonly Function SeriesAt =
        new("At", 2) { MethodOf = "Series", OfStraight = Course.Straight, Range = x => x[0], Units = Scales };

    public static readonly Function Density = new("Density", 2)
    {
        MethodOf = "Sojourn",
        IsSingular = true,
        Range = NotNegative,
        Units = Scales,
        UnitPower = -1,
    };

    public static readonly Function Survival =
        new("Survival", 2) { MethodOf = "Sojourn", Range = NotNegative, Units = Scales, UnitPower = 0 };

    /// <summary>Its second argument where the first is not 0, else its third.</summary>
    public static readonly Function Select =
        new("Select", 3) { IsHelper = true, Slopes = (g, y) => [g.Zero, y[0], g.Subtract(g.One, y[0])] };

    /// <summary>The same, and in proportion for a condition between 0 and 1.</summary>
    public static readonly Function Blend = new("Blend", 3) { IsHelper = true, Slopes = Select.Slopes };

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

    public static readonly Function[] All =
    [
        Min, Max, Abs, Floor, Truncate, Exp, Log, Sqrt, Pow, SeriesAt, Density, Survival,
        RootN, NumberOr, Select, Blend, ZeroWith, PerHead, Gap, Chain, Finite,
        Step("Ceiling", brackets: ("⌈{0}⌉", @"\left\lceil {0} \right\rceil")),
        Step("Round"),
        Wave("Sin", (g, y) => Of(g, "Cos", y[0])),
        Wave("Cos", (g, y) => g.Negate(Of(g, "Sin", y[0]))),
        new("Tan", (g, y) => g.Add(g.One, Square(g, y))) { Units = Pure },
        new("SinPi", (g, y) => Times(g, Math.PI, Of(g, "CosPi", y[0]))) { IsWaveOrExponential = true, Units = Pure },
        new("CosPi", (g, y) => Times(g, -Math.PI, Of(g, "SinPi", y[0]))) { IsWaveOrExponential = true, Units = Pure },
        new("TanPi", (g, y) => Times(g, Math.PI, g.Add(g.One, Square(g, y)))) { Units = Pure },
        new("Sinh", (g, y) => Of(g, "Cosh", y[0])) { Units = Pure },
        new("Cosh", (g, y) => Of(g, "Sinh", y[0])) { Units = Pure },
        new("Tanh", (g, y) => g.Divide(g.One, Square(g, Of(g, "Cosh", y[0]))))
        {
            SeriesSlopes = (g, y) => [OneMinusSquare(g, y)], IsMonotone = true, Range = WithinOne, Units = Pure,
        },
        new("Atan", (g, y) => g.Divide(g.One, g.Add(g.One, Square(g, y[0])))) { IsMonotone = true },
        new("Asinh", (g, y) => OverRoot(g, g.Add(Square(g, y[0]), g.One))) { Units = Pure },
        new("Exp2", (g, y) => Times(g, Math.Log(2), y)) { Units = Pure },
        new("Exp10", (g, y) => Times(g, Math.Log(10), y)) { Units = Pure },
        new("ExpM1", (g, y) => g.Call(Exp, y[0])) { Units = Pure },
        new("Exp2M1", (g, y) => Times(g, Math.Log(2), Of(g, "Exp2", y[0]))) { Units = Pure },
        new("Exp10M1", (g, y) => Times(g, Math.Log(10), Of(g, "Exp10", y[0]))) { Units = Pure },
        new("Asin", (g, y) => OverRoot(g, OneMinusSquare(g, y[0]))) { IsSingular = true, Units = Pure },
        new("Acos", (g, y) => g.Negate(OverRoot(g, OneMinusSquare(g, y[0])))) { IsSingular = true, Units = Pure },
        new("Acosh", (g, y) => OverRoot(g, g.Subtract(Square(g, y[0]), g.One))) { IsSingular = true, Units = Pure },
        new("Atanh", (g, y) => g.Divide(g.One, OneMinusSquare(g, y[0]))) { IsSingular = true, Units = Pure },
        new("Log2", (g, y) => g.Divide(g.Real(1 / Math.Log(2)), y[0])) { IsSingular = true },
        new("Log10", (g, y) => g.Divide(g.Real(1 / Math.Log(10)), y[0])) { IsSingular = true },
        new("LogP1", (g, y) => g.Divide(g.One, g.Add(g.One, y[0]))) { IsSingular = true },
        new("Log2P1", (g, y) => g.Divide(g.Real(1 / Math.Log(2)), g.Add(g.One, y[0]))) { IsSingular = true },
        new("Log10P1", (g, y) => g.Divide(g.Real(1 / Math.Log(10)), g.Add(g.One, y[0]))) { IsSingular = true },
        new("Cbrt", (g, y) => g.Divide(g.Real(1.0 / 3), Square(g, y)))
        {
            KeepsZero = true, Units = Scales, UnitPower = 1.0 / 3,
        },
        new("Hypot", 2)
        {
            Slopes = (g, y) => [g.Divide(y[0], y), g.Divide(y[1], y)], IsVectorized = true, Units = Alike,
        },
        new("Atan2", 2)
        {
            Slopes = (g, y) => [.. new[] { y[1], g.Negate(y[0]) }
                .Select(side => g.Divide(side, g.Add(Square(g, y[0]), Square(g, y[1]))))],
        },

        // These are read as others, and so never reach a later stage.
        new("Clamp", 3) { Rewrite = (g, x) => g.Call(Min, g.Call(Max, x[0], x[1]), x[2]), Units = Alike },
        new("Log", 2) { Rewrite = (g, x) => g.Divide(g.Call(Log, x[0]), g.Call(Log, x[1])) },
        new("Lerp", 3)
        {
            Rewrite = (g, x) => g.Add(g.Multiply(x[0], g.Subtract(g.One, x[2])), g.Multiply(x[1], x[2])),
        },
        new("FusedMultiplyAdd", 3) { Rewrite = MultiplyAdd },
        new("MultiplyAddEstimate", 3) { Rewrite = MultiplyAdd },
        new("DegreesToRadians", 1) { Rewrite = (g, x) => g.Divide(Times(g, Math.PI, x[0]), g.Real(180)) },
        new("RadiansToDegrees", 1) { Rewrite = (g, x) => g.Divide(Times(g, 180, x[0]), g.Real(Math.PI)) },
        new("AsinPi", 1) { Rewrite = (g, x) => g.Divide(Of(g, "Asin", x), g.Real(Math.PI)), Units = Pure },
        new("AcosPi", 1) { Rewrite = (g, x) => g.Divide(Of(g, "Acos", x), g.Real(Math.PI)), Units = Pure },
        new("AtanPi", 1) { Rewrite = (g, x) => g.Divide(Of(g, "Atan", x), g.Real(Math.PI)) },
        new("Atan2Pi", 2) { Rewrite = (g, x) => g.Divide(Of(g, "Atan2", x), g.Real(Math.PI)) },
        new("MinNative", 2) { Rewrite = (g, x) => AnyState(x) ? g.Call(Min, x) : null },
        new("MaxNative", 2) { Rewrite = (g, x) => AnyState(x) ? g.Call(Max, x) : null },
        new("MinNumber", 2) { Rewrite = (g, x) => AnyState(x) ? g.Call(Min, WithoutNaN(g, x)) : null },
        new("MaxNumber", 2) { Rewrite = (g, x) => AnyState(x) ? g.Call(Max, WithoutNaN(g, x)) : null },
        new("Sign", 1)
        {
            Rewrite = (g, x) => g.Conditional(g.Compare(Op.Greater, x[0], g.Zero), g.Integer(1),
                g.Conditional(g.Compare(Op.Greater, g.Zero, x[0]), g.Integer(-1), g.Integer(0))),
        },

        // These give two values, so only their units are known.
        new("SinCos", 1) { Rewrite = (_, _) => null, Units = Pure },
        new("SinCosPi", 1) { Rewrite = (_, _) => null, Units = Pure },
    ];

    /// <summary>The first function of <c>Math</c> or <c>double</c> with this name.</summary>
    public static Function? Named(string name) => Array.Find(All, row => row.Name == name && row.IsOfMath);

    /// <summary>The row of a method of the library.</summary>
    public static Function? Method(IMethodSymbol method) =>
        Array.Find(All, row => row.Name == method.Name && method.ContainingType.IsLibrary(row.MethodOf));

    /// <summary>A call of a function of <c>Math</c> or <c>double</c> on doubles, or null if it is not known.</summary>
    public static Expr? Apply(ExprFactory g, string name, Expr[] x) =>
        Array.Find(All, row => row.Name == name && row.Arity == x.Length && row.IsOfMath) is not { } function ? null
        : function.Rewrite is { } rewrite ? rewrite(g, x)
        : g.Call(function, x);

    static Function Extreme(string name, Func<double, double, double> pick) => new(name, 2)
    {
        HasKink = true,
        OfStraight = Course.Straight,
        Range = x => new(pick(x[0].Low, x[1].Low), pick(x[0].High, x[1].High)),
        OfSigns = x => x.Any(double.IsInfinity) && x.All(arg => arg > 0) ? double.PositiveInfinity : pick(x[0], x[1]),
        Units = Alike,
    };

    static Function Step(string name, string? written = null, (string, string)? brackets = null) => new(name, 1)
    {
        OfStraight = Course.Flat,
        Units = Scales,
        Operator = written ?? name.ToLowerInvariant(),
        Brackets = brackets,
    };

    static Function Wave(string name, Func<ExprFactory, Expr, Expr> slope) =>
        new(name, slope) { IsVectorized = true, IsWaveOrExponential = true, Range = WithinOne, Units = Pure };

    static Interval NotNegative(Interval[] x) => Interval.NotNegative;

    static Interval WithinOne(Interval[] x) => new(-1, 1);

    static bool AnyState(Expr[] x) => x.Any(arg => arg.ReadsState);

    static Expr[] WithoutNaN(ExprFactory g, Expr[] x) =>
        [.. x.Select((arg, place) => arg.IsSingular ? g.Call(NumberOr, arg, x[1 - place]) : arg)];

    static Expr[] WhereFinite(ExprFactory g, Expr y) => [g.Zero, g.Call(Finite, y[1])];

    static Expr MultiplyAdd(ExprFactory g, Expr[] x) => g.Add(g.Multiply(x[0], x[1]), x[2]);

    static Expr Of(ExprFactory g, string name, params Expr[] x) => Apply(g, name, x)!;

    static Expr Square(ExprFactory g, Expr x) => g.Multiply(x, x);

    static Expr OneMinusSquare(ExprFactory g, Expr x) => g.Subtract(g.One, Square(g, x));

    static Expr Times(ExprFactory g, double factor, Expr x) => g.Multiply(g.Real(factor), x);

    static Expr OverRoot(ExprFactory g, Expr x) => g.Divide(g.One, g.Call(Sqrt, x));
}
