using System.Xml.Linq;

namespace EpiGen.Cli.Report;

/// <summary>Turns the LaTeX of a model's equations into MathML, which browsers typeset without a script.</summary>
internal sealed partial class MathMarkup(string latex)
{
    readonly Queue<string> tokens = new(Token().Matches(latex).Select(match => match.Value));

    /// <summary>A <c>math</c> element for each term, so that a long line can wrap; null for unknown LaTeX.</summary>
    public static XElement[]? Of(string latex)
    {
        var reader = new MathMarkup(latex);
        try
        {
            List<List<XElement>> terms = [[]];
            foreach (XElement item in reader.ReadRow())
            {
                if (item is { Name.LocalName: "mo", Value: "+" or "−" } && terms[^1] is [.., XElement last]
                    && last.Name != "mo")
                {
                    terms.Add([new("mspace", "")]);
                }

                terms[^1].Add(item);
            }

            return reader.Peek() is null
                ? [.. terms.Select(term => new XElement("math", new XAttribute("displaystyle", "true"), term))]
                : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"\\[A-Za-z]+|\\.|[0-9]+(\.[0-9]+)?|.")]
    private static partial Regex Token();

    static XElement Row(IEnumerable<XElement> items) => new("mrow", items, "");

    static XElement Operator(string symbol, bool stretches = false) =>
        "()[]{}|".Contains(symbol, StringComparison.Ordinal)
            ? new("mo", new XAttribute("stretchy", stretches), symbol)
            : new("mo", symbol);

    static XElement Space(string em) => new("mspace", new XAttribute("width", $"{em}em"), "");

    static XElement Upright(string name) => new("mi", new XAttribute("mathvariant", "normal"), name);

    string? Peek()
    {
        while (tokens.TryPeek(out string? token) && token is " " or "\\limits" or "\\displaystyle")
        {
            tokens.Dequeue();
        }

        return tokens.TryPeek(out string? next) ? next : null;
    }

    string Take() => Peek() is null ? throw new FormatException() : tokens.Dequeue();

    bool Accept(string token) => Peek() == token && Take() == token;

    T Closed<T>(T value, string closer) => Accept(closer) ? value : throw new FormatException();

    List<XElement> ReadRow(string? closer = null)
    {
        List<XElement> items = [];
        while (Peek() is not (null or "}" or "&" or "\\\\" or "\\right" or "\\end") && Peek() != closer)
        {
            items.Add(WithScripts(ReadAtom()));
        }

        return items;
    }

    XElement WithScripts(XElement item)
    {
        XElement? below = Accept("_") ? ReadAtom() : null;
        XElement? above = Accept("^") ? ReadAtom() : Accept("'") ? Operator("′") : null;
        below ??= Accept("_") ? ReadAtom() : null;
        string[] names = item.Value is "∑" or "∏" ? ["munder", "mover", "munderover"] : ["msub", "msup", "msubsup"];
        return below is null && above is null
            ? item
            : new(names[above is null ? 0 : below is null ? 1 : 2], item, below, above);
    }

    XElement ReadAtom() => Take() switch
    {
        "{" => Closed(Row(ReadRow()), "}"),
        "(" when tokens.Contains(")") => Closed(Row([Operator("("), Row(ReadRow(")")), Operator(")")]), ")"),
        "-" => Operator("−"),
        "~" or "\\ " => Space("0.3"),
        ['\\', .. string command] => ReadCommand(command),
        [>= '0' and <= '9', ..] number => new("mn", number),
        [char letter] when char.IsLetter(letter) => new("mi", letter),
        string symbol => Operator(symbol),
    };

    XElement ReadCommand(string command) => command switch
    {
        "frac" or "dfrac" or "tfrac" => new("mfrac", ReadAtom(), ReadAtom()),
        "sqrt" when Accept("[") => Root(Closed(Row(ReadRow("]")), "]")),
        "sqrt" => new("msqrt", ReadAtom()),
        "left" => Row([.. ReadFence(), Closed(Row(ReadRow()), "\\right"), .. ReadFence()]),
        "mathit" => new("mi", ReadWords()),
        "mathrm" or "operatorname" or "mathbf" or "mathbb" or "mathsf" => Upright(ReadWords()),
        "text" or "textrm" => new("mtext", ReadWords().Replace(' ', '\u00A0')),
        "begin" when ReadWords() == "cases" => ReadCases(),
        _ when MathSymbols.Letters.TryGetValue(command, out string? letter) => new("mi", letter),
        _ when MathSymbols.Operators.TryGetValue(command, out string? symbol) => Operator(symbol),
        _ when MathSymbols.Spaces.TryGetValue(command, out string? em) => Space(em),
        _ when MathSymbols.Accents.TryGetValue(command, out string? accent) =>
            new("mover", new XAttribute("accent", true), ReadAtom(), Operator(accent)),
        _ when MathSymbols.Functions.Contains(command) => Upright(command),
        _ => throw new FormatException(),
    };

    XElement Root(XElement degree) => new("mroot", ReadAtom(), degree);

    XElement[] ReadFence() => Take() switch
    {
        "." => [],
        ['\\', .. string command] =>
            MathSymbols.Operators.TryGetValue(command, out string? fence)
                ? [Operator(fence, stretches: true)]
                : throw new FormatException(),
        string symbol => [Operator(symbol, stretches: true)],
    };

    string ReadWords()
    {
        List<string> words = [Closed("", "{")];
        while (tokens.TryDequeue(out string? token) && token != "}")
        {
            words.Add(token is not ['\\', .. string command] ? token
                : command is " " or "," ? " "
                : MathSymbols.Letters.GetValueOrDefault(command) ?? MathSymbols.Operators.GetValueOrDefault(command)
                ?? throw new FormatException());
        }

        return string.Concat(words);
    }

    XElement ReadCases()
    {
        var table = new XElement("mtable");
        do
        {
            var row = new XElement("mtr");
            do
            {
                row.Add(new XElement("mtd", ReadRow(), ""));
            }
            while (Accept("&"));
            table.Add(row);
        }
        while (Accept("\\\\"));
        return Accept("\\end") && ReadWords() == "cases"
            ? Row([Operator("{", stretches: true), table])
            : throw new FormatException();
    }
}
