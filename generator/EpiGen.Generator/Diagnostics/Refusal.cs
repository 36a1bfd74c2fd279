namespace EpiGen.Generator.Diagnostics;

/// <summary>Abandons the reading of a member.</summary>
/// <param name="diagnostic">Why; null where the fault has its own error already, from C# or from a declaration.</param>
internal sealed class Refusal(Diagnostic? diagnostic = null) : Exception
{
    // A message stays on one line of an editor's list of errors.
    const int LongestQuote = 60;

    public Refusal(DiagnosticDescriptor rule, Location location, params object[] arguments)
        : this(Diagnostic.Create(rule, location, arguments))
    {
    }

    /// <summary>Refuses a piece of source, whose text is the first argument of the message.</summary>
    public Refusal(DiagnosticDescriptor rule, SyntaxNode syntax, params object[] arguments)
        : this(rule, syntax.GetLocation(), [Quote(syntax), .. arguments])
    {
    }

    public Diagnostic? Diagnostic => diagnostic;

    /// <summary>
    /// Whether the code is sound, and can still be run as it stands if it does not depend on the state.
    /// </summary>
    public bool IsOnlyUntranslatable { get; init; } =
        new[] { Rules.NotDifferentiable, Rules.Allocates, Rules.OutOfReach }.Contains(diagnostic?.Descriptor);

    public static Refusal Unknown(string what, string name, Location location, IEnumerable<string> known)
    {
        ImmutableDictionary<string, string?> properties = ImmutableDictionary<string, string?>.Empty
            .Add(FixKeys.Typed, name).Add(FixKeys.Nearest, Spelling.Nearest(name, known));
        return new(
            Diagnostic.Create(Rules.UnknownName, location, properties, what, name, Spelling.Suggestion(name, known)));
    }

    public static Refusal WrongRank(Location location, string name, int axes, int indices) =>
        new(Rules.WrongRank, location, name, Plural(axes, "axis", "axes"), Plural(indices, "index", "indices"));

    public static Refusal OutOfReach(ISymbol symbol, Location location) => new(Rules.OutOfReach, location, symbol.Name,
        "Make it internal or public, or pass its value in from a property of the model");

    /// <summary>A circle of definitions, whose last name is its first.</summary>
    public static Refusal Circular(Location location, IEnumerable<string> names, bool mayEnd = false) =>
        new(Rules.Circular, location, names.Last(), string.Join(" → ", names)) { IsOnlyUntranslatable = mayEnd };

    public static string Plural(int count, string one, string many) => count == 1 ? $"1 {one}" : $"{count} {many}";

    public static string OneLine(SyntaxNode syntax) =>
        string.Join(" ", syntax.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>Source text, on one short line.</summary>
    public static string Quote(SyntaxNode syntax)
    {
        string text = OneLine(syntax);
        return text.Length <= LongestQuote ? text : text.Substring(0, LongestQuote - "...".Length) + "...";
    }
}
