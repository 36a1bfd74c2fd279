using System.Collections.Immutable;

namespace EpiGen.Generator.Diagnostics;

/// <summary>Abandons the reading of a member.</summary>
/// <param name="diagnostic">Why; null where the fault has its own error already, from C# or from a declaration.</param>
internal sealed class Refusal(Diagnostic? diagnostic = null) : Exception
{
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
        string? nearest = Spelling.Nearest(name, known);
        ImmutableDictionary<string, string?> properties = ImmutableDictionary<string, string?>.Empty;
        return new(Diagnostic.Create(
            Rules.UnknownName,
            location,
            properties.Add(FixKeys.Typed, name).Add(FixKeys.Nearest, nearest),
            what,
            name,
            Spelling.Suggestion(name, known)));
    }

    public static string OneLine(SyntaxNode syntax) =>
        string.Join(" ", syntax.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>Source text, on one short line.</summary>
    public static string Quote(SyntaxNode syntax)
    {
        string text = OneLine(syntax);
        return text.Length <= 60 ? text : text.Substring(0, 57) + "...";
    }
}
