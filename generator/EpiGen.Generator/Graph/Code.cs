namespace EpiGen.Generator.Graph;

/// <summary>The user's C#, made fit to stand in the generated file. Pieces with the same text are the same.</summary>
/// <param name="Format">An expression with a numbered hole for each argument.</param>
/// <param name="Type">The type of its value.</param>
internal sealed record Code(string Format, string Type)
{
    /// <summary>What stands for the instance's type in <see cref="Method"/>: it runs on a model or on a copy.</summary>
    public const string InstanceType = "\u0001";

    /// <summary>The declaration of the method that <see cref="Format"/> calls, where the code needs one.</summary>
    public string? Method { get; init; }

    /// <summary>The members of the instance that it uses.</summary>
    public IReadOnlyCollection<ISymbol> Members { get; init; } = [];

    /// <summary>How it was written.</summary>
    public string Source { get; init; } = Format;

    public bool CanFail { get; init; } = true;

    /// <summary>Whether its value can be kept in a field.</summary>
    public bool IsStorable { get; init; }

    /// <summary>A string, whose value is the <see cref="Source"/>.</summary>
    public static Code Literal(string text) =>
        new(Verbatim(SymbolDisplay.FormatLiteral(text, quote: true)), "string") { Source = text, CanFail = false };

    /// <summary>Text as part of a format.</summary>
    public static string Verbatim(string text) => text.Replace("{", "{{").Replace("}", "}}");

    /// <summary>A list of consecutive holes.</summary>
    public static string Holes(int first, int count) =>
        string.Join(", ", Enumerable.Range(first, count).Select(hole => $"{{{hole}}}"));

    public bool Equals(Code? other) => other is not null && (Format, Type) == (other.Format, other.Type);

    public override int GetHashCode() => Format.GetHashCode();
}

/// <summary>
/// A member of the copy of an instance that code uses after set-up, when the instance may have changed.
/// </summary>
/// <param name="Declaration">Its rewritten declaration, or null for a value that is copied at set-up.</param>
/// <param name="Uses">The members that the declaration uses in turn.</param>
internal sealed record CopiedMember(ISymbol Symbol, string? Declaration, IReadOnlyCollection<ISymbol> Uses);
