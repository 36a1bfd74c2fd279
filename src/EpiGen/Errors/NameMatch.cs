namespace EpiGen;

/// <summary>Matches typed names: exactly, or else ignoring case and hyphens.</summary>
internal static class NameMatch
{
    /// <summary>The position of a name, or −1. A name that could be several is refused.</summary>
    public static int IndexOf(string typed, IReadOnlyList<string> names)
    {
        List<int> alike = [];
        string wanted = WithoutHyphens(typed);
        for (int index = 0; index < names.Count; index++)
        {
            if (names[index] == typed)
            {
                return index;
            }

            if (WithoutHyphens(names[index]).Equals(wanted, StringComparison.OrdinalIgnoreCase))
            {
                alike.Add(index);
            }
        }

        return alike switch
        {
            [] => -1,
            [int only] => only,
            _ => throw new ModelException(
                $"'{typed}' could be {string.Join(" or ", alike.Select(index => names[index]))}. Spell it exactly."),
        };
    }

    /// <summary>The position of a name. An unknown one is refused with the nearest.</summary>
    /// <remarks>The refusal starts with <paramref name="missing"/>, such as "The axis Age has no label".</remarks>
    public static int Find(string typed, IReadOnlyList<string> names, string missing) =>
        IndexOf(typed, names) is >= 0 and int index
            ? index
            : throw new ModelException($"{missing} '{typed}'.{Spelling.Suggestion(typed, names)}");

    static string WithoutHyphens(string name) => name.Replace("-", "", StringComparison.Ordinal);
}
