namespace EpiGen.Generator.Units;

/// <summary>
/// Reads units such as <c>1/person/day</c>, <c>km^2/year</c>, <c>per person-year</c> and <c>day⁻¹</c>.
/// </summary>
internal sealed class UnitParser
{
    // No real unit comes near these. They keep the recursion shallow and the powers finite.
    const int LongestText = 200, LargestExponent = 200;

    const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

    static readonly Regex Superscript = new($"[{Superscripts}]+");
    static readonly Regex BareExponent = new(@"(?<=\p{L})(?=-?[0-9](?![0-9\p{L}]))");
    static readonly Regex Token = new(@"-?[0-9][0-9.,]*|\*\*|[-*·×/^()]|[^-*·×/^()\s]+");

    static readonly Dictionary<string, string> Synonyms = new[]
    {
        "second s sec", "minute min", "hour h hr", "day d", "week wk", "month mo", "year y yr annum", "person people",
        "1 dimensionless unitless none fraction proportion probability",
    }.Select(line => line.Split(' ')).SelectMany(words => words.Select(word => (word, words[0])))
        .ToDictionary(pair => pair.word, pair => pair.Item2);

    readonly Queue<string> tokens;

    UnitParser(string text)
    {
        text = Superscript.Replace(text, raised =>
            "^" + string.Concat(raised.Value.Select(digit => "0123456789-"[Superscripts.IndexOf(digit)])));
        tokens = new(Token.Matches(BareExponent.Replace(text, "^").ToLowerInvariant()).Cast<Match>()
            .Select(match => match.Value));
    }

    string? Next => tokens.Count > 0 ? tokens.Peek() : null;

    /// <summary>
    /// The unit of a text, or a <see cref="FormatException"/>. It is unknown where the text is blank or has a scale,
    /// as % and "per 100,000" do, since a plain number in the model will undo that.
    /// </summary>
    public static Unit? Parse(string text)
    {
        if (text.Trim() is "" or "-")
        {
            return null;
        }

        UnitParser parser = text.Length <= LongestText ? new(text) : throw new FormatException();
        Unit? unit = parser.Quotient();
        return parser.Next is null ? unit : throw new FormatException();
    }

    bool Accept(params string[] any) => any.Contains(Next) && tokens.Dequeue() is not null;

    string Take() => Next is null ? throw new FormatException() : tokens.Dequeue();

    T Closed<T>(T value) => Accept(")") ? value : throw new FormatException();

    Unit? Quotient()
    {
        Unit? unit = Next is "/" or "per" ? Unit.One : Phrase();
        while (Next is not (null or ")"))
        {
            unit = Take() switch
            {
                "/" or "per" => unit / Phrase(),
                "*" or "×" => unit * Phrase(),
                _ => throw new FormatException(),
            };
        }

        return unit;
    }

    // Words side by side hold together, so "per person-year" divides by both.
    Unit? Phrase()
    {
        Unit? unit = Factor();
        while (Accept("-", "·") || Next is not (null or ")" or "/" or "per" or "*" or "×"))
        {
            unit *= Factor();
        }

        return unit;
    }

    Unit? Factor()
    {
        Unit? unit = Take() switch
        {
            "(" => Closed(Quotient()),
            "1" => Unit.One,
            ")" or "/" or "*" or "**" or "×" or "·" or "^" or "-" or "per" => throw new FormatException(),
            "%" or "‰" or "percent" or "thousand" or "thousands" or "million" or "millions" or "capita"
                or ['-' or (>= '0' and <= '9'), ..] => null,
            var word => Singular(word) is var name and not "1" ? Unit.Of(name) : Unit.One,
        };
        double exponent =
            !Accept("^", "**") ? 1 : Accept("(") ? Closed(Number() / (Accept("/") ? Number() : 1)) : Number();
        return Math.Abs(exponent) <= LargestExponent ? unit?.Power(exponent) : throw new FormatException();
    }

    double Number() => double.Parse(Take(), NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint,
        CultureInfo.InvariantCulture);

    static string Singular(string word)
    {
        string stem = word switch
        {
            [_, _, .., 'i', 'e', 's'] => word.Substring(0, word.Length - 3) + "y",
            [_, .., 'o' or 'x' or 'h', 'e', 's'] => word.Substring(0, word.Length - 2),
            [_, .., not ('s' or 'u'), 's'] => word.Substring(0, word.Length - 1),
            _ => word,
        };
        return Synonyms.TryGetValue(stem, out string? name) ? name : stem;
    }
}
