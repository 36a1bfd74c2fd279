namespace EpiGen.Generator.Emit;

/// <summary>How tightly the outermost operator of an expression binds.</summary>
internal enum Precedence
{
    Choice,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Primary,
}

/// <summary>The text of an expression, which gets parentheses only where it needs them.</summary>
internal readonly record struct Phrase(string Text, Precedence Precedence)
{
    public static implicit operator Phrase(string text) => new(text, Precedence.Primary);

    public static Phrase Join(Phrase left, string symbol, Phrase right, Precedence precedence) =>
        new($"{left.Within(precedence)} {symbol} {right.Within(precedence + 1)}", precedence);

    public static Phrase Prefix(string symbol, Phrase operand) =>
        new(symbol + operand.Within(Precedence.Primary), Precedence.Prefix);

    public string Within(Precedence least) => Precedence >= least ? Text : $"({Text})";
}
