namespace EpiGen.Generator.Equations;

/// <summary>A name that can take subscripts.</summary>
/// <param name="Stem">The letter or word.</param>
/// <param name="Label">What tells it from others with that stem, with its underscore as text has it.</param>
internal sealed record Symbol(Formula Stem, Formula? Label = null)
{
    public Symbol Of(Symbol owner) => this with { Label = Formula.Of("_{0}", "{0}", Tightness.Atom, owner.At([])) };

    public Formula On(Place[] element) => At(element.Select(place => place.Formula));

    public Formula At(IEnumerable<Formula> subscripts)
    {
        Formula[] all = [.. subscripts];
        string text = all.Length == 0 ? "" : $"[{Formula.Join(", ", all).Text}]";
        string latex = string.Join(",", all.Prepend(Label).OfType<Formula>().Select(script => script.Latex));
        return new(Stem.Text + Label?.Text + text, latex.Length == 0 ? Stem.Latex : $"{Stem.Latex}_{{{latex}}}");
    }
}

/// <summary>How one model's names and numbers are written. No two things get the same symbol.</summary>
internal sealed class Notation
{
    const string GreekLetters = "αβγδεζηθικλμνξπρστυφχψω";

    static readonly string[] GreekNames = ("alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu "
        + "xi pi rho sigma tau upsilon phi chi psi omega").Split(' ');

    static readonly Regex Numbered = new(@"^(\p{L}+)_?([0-9]*)$");

    readonly HashSet<string> taken = [];
    readonly Dictionary<string, int> repeats = [];
    readonly Dictionary<string, Symbol> declared;
    readonly List<Formula> indices = [];

    public Notation(IEnumerable<string> names) => declared = names.Distinct().ToDictionary(name => name, Fresh);

    public Symbol this[string name] => declared.GetOrAdd(name, () => Fresh(name));

    /// <summary>A symbol that nothing else has: Beta is β, Delta1 is δ₁, and a second x is x₂.</summary>
    public Symbol Fresh(string name)
    {
        Symbol symbol = Spell(name);
        int number = repeats.TryGetValue(name, out int last) ? last : 1;
        while (!taken.Add(symbol.At([]).Text))
        {
            symbol = WithDigits(Spell(name).Stem, (++number).ToString(CultureInfo.InvariantCulture));
        }

        repeats[name] = number;
        return symbol;
    }

    /// <summary>The first of some letters that is free.</summary>
    public Formula Letter(params string[] choices) =>
        Fresh(choices.FirstOrDefault(letter => !taken.Contains(letter)) ?? choices[0]).At([]);

    public Formula Index(int ordinal)
    {
        while (indices.Count <= ordinal)
        {
            indices.Add(Letter("i", "j", "k", "l", "m", "p", "q"));
        }

        return indices[ordinal];
    }

    static Symbol Spell(string name)
    {
        Match match = Numbered.Match(name);
        string stem = match.Groups[1].Value;
        int greek = stem.Length == 1
            ? GreekLetters.IndexOf(stem[0])
            : Array.FindIndex(
                GreekNames, known => known.Replace("var", "").Equals(stem, StringComparison.OrdinalIgnoreCase));
        return greek >= 0 ? WithDigits(new($"{GreekLetters[greek]}", $@"\{GreekNames[greek]}"), match.Groups[2].Value)
            : stem.Length == 1 ? WithDigits(stem, match.Groups[2].Value)
            : new(Literals.Words(name, "mathrm"));
    }

    static Symbol WithDigits(Formula stem, string digits) => digits.Length == 0
        ? new(stem)
        : new(stem, new(string.Concat(digits.Select(digit => (char)('₀' + digit - '0'))), digits));
}
