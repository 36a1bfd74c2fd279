namespace EpiGen.Generator.Graph;

/// <summary>A function that the generator knows.</summary>
/// <param name="name">Its name on <see cref="double"/>, or else on the base class of generated systems.</param>
/// <param name="arity">How many arguments it takes.</param>
internal sealed class Function(string name, int arity)
{
    public string Name => name;

    public int Arity => arity;

    /// <summary>
    /// Its derivative by each argument, given the call. Null where it cannot be applied to the state.
    /// </summary>
    public Func<ExprFactory, Expr, Expr[]>? Slopes { get; init; }

    /// <summary>Whether it is a helper of generated code, with one name for doubles and lanes.</summary>
    public bool IsHelper { get; init; }

    /// <summary>Whether it is a method of its first argument.</summary>
    public bool IsMethod { get; init; }

    /// <summary>Whether <c>Vector512</c> has it too. Otherwise it is applied lane by lane.</summary>
    public bool IsVectorized { get; init; }

    /// <summary>Whether it chooses among its arguments by a comparison.</summary>
    public bool HasKink { get; init; }

    /// <summary>Whether it is a power of its first argument, and so keeps an empty compartment as a factor.</summary>
    public bool KeepsZero { get; init; }

    /// <summary>Whether it has a pole, or is undefined somewhere.</summary>
    public bool IsSingular { get; init; }

    /// <summary>The course of its value where its arguments are straight lines.</summary>
    public Course OfStraight { get; init; } = Course.Curved;
}
