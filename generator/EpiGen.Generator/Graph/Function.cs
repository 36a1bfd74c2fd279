namespace EpiGen.Generator.Graph;

/// <summary>What a function does to the units of its arguments.</summary>
internal enum UnitRule
{
    /// <summary>It takes any unit, and has none that is known unless all its arguments are pure numbers.</summary>
    Unchecked,

    /// <summary>Its argument must be a pure number, and so is its value.</summary>
    Pure,

    /// <summary>Its arguments and its value all have one unit.</summary>
    Alike,

    /// <summary>It raises the unit of its first argument to <see cref="Function.UnitPower"/>.</summary>
    Scales,

    /// <summary>It raises the unit of its first argument to its second.</summary>
    Raises,
}

/// <summary>A row of the table of functions: all that any stage knows about one.</summary>
/// <param name="name">Its name on <see cref="double"/>, or else on the base class of generated systems.</param>
internal sealed class Function(string name, int arity)
{
    /// <summary>A function of one argument, with its derivative.</summary>
    public Function(string name, Func<ExprFactory, Expr, Expr> slope)
        : this(name, 1) => Slopes = (factory, call) => [slope(factory, call)];

    public string Name => name;

    public int Arity => arity;

    /// <summary>Its derivative by each argument, given the call. Null where it cannot take the state.</summary>
    public Func<ExprFactory, Expr, Expr[]>? Slopes { get; init; }

    /// <summary>Other forms of those, where their own series would never end or would overflow.</summary>
    public Func<ExprFactory, Expr, Expr[]>? SeriesSlopes { get; init; }

    /// <summary>What is read in place of a call, given the arguments. A null result leaves the call to C#.</summary>
    public Func<ExprFactory, Expr[], Expr?>? Rewrite { get; init; }

    /// <summary>The bounds of its value, given those of its arguments.</summary>
    public Func<Interval[], Interval> Range { get; init; } = _ => Interval.Any;

    /// <summary>Its value where an infinity stands for some number of that sign, and NaN for "cannot tell".</summary>
    public Func<double[], double>? OfSigns { get; init; }

    public UnitRule Units { get; init; }

    public double UnitPower { get; init; } = 1;

    /// <summary>Its name in equations.</summary>
    public string Operator { get; init; } = name.ToLowerInvariant();

    /// <summary>The patterns, as text and as LaTeX, of one that is written with brackets instead.</summary>
    public (string Text, string Latex)? Brackets { get; init; }

    /// <summary>Whether it is a helper of generated code, with one name for doubles and lanes.</summary>
    public bool IsHelper { get; init; }

    /// <summary>The library's type of its first argument, if it is a method of that.</summary>
    public string? MethodOf { get; init; }

    public bool IsMethod => MethodOf is not null;

    /// <summary>Whether a model calls it on <c>Math</c> or <c>double</c>.</summary>
    public bool IsOfMath => !IsMethod && !IsHelper;

    /// <summary>Whether generated systems have it for lanes too. Otherwise it is applied lane by lane.</summary>
    public bool IsVectorized { get; init; }

    /// <summary>Whether it chooses among its arguments by a comparison.</summary>
    public bool HasKink { get; init; }

    /// <summary>Whether it is a power of its first argument, and so keeps an empty compartment as a factor.</summary>
    public bool KeepsZero { get; init; }

    /// <summary>Whether it has a pole, or is undefined somewhere.</summary>
    public bool IsSingular { get; init; }

    /// <summary>No narrow feature can hide in such a function of a straight line.</summary>
    public bool IsWaveOrExponential { get; init; }

    /// <summary>Whether it is smooth and rises everywhere, so that it can make a sigmoid.</summary>
    public bool IsMonotone { get; init; }

    /// <summary>The course of its value where its arguments are straight lines.</summary>
    public Course OfStraight { get; init; } = Course.Curved;
}
