namespace EpiGen.Cli.Data;

/// <summary>Compares and prints the names in a user's file.</summary>
internal static class Label
{
    const int Longest = 60;
    const int MostListed = 20;

    /// <summary>What spellings of a name share: case, spaces, underscores and the kind of dash do not count.</summary>
    public static string Key(string name) => string.Concat(
        Composed(name).Where(letter => !char.IsWhiteSpace(letter) && letter != '_')
            .Select(letter => letter is '–' or '—' ? '-' : char.ToUpperInvariant(letter)));

    public static bool AreAlike(string first, string second) => Key(first) == Key(second);

    /// <summary>A name that is safe to print: short, and without control characters.</summary>
    public static string Shorten(string name) =>
        string.Concat(name.Take(Longest).Select(letter => char.IsControl(letter) ? ' ' : letter))
            + (name.Length > Longest ? "…" : "");

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Where(name => name.Length > 0).Take(MostListed).Select(Shorten))
            + (names.Count > MostListed ? ", …" : "");

    // macOS stores an accent apart from its letter. Normalising refuses broken surrogates and non-characters.
    static string Composed(string name) =>
        name.Any(letter => char.IsSurrogate(letter) || letter >= '\uFDD0') ? name : name.Normalize();
}
