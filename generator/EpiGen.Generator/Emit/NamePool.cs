namespace EpiGen.Generator.Emit;

/// <summary>Hands out identifiers that differ from each other and from those of an outer scope.</summary>
internal sealed class NamePool(IEnumerable<string> reserved, NamePool? outer = null)
{
    readonly HashSet<string> taken = [.. reserved];
    readonly Dictionary<string, int> uses = [];

    public string Take(string wanted)
    {
        wanted = Symbols.Identifier(wanted);
        int number = uses.TryGetValue(wanted, out int last) ? last : 1;
        string name = wanted;
        while (IsTaken(name))
        {
            name = $"{wanted}{++number}";
        }

        uses[wanted] = number;
        taken.Add(name);
        return Symbols.Escape(name);
    }

    bool IsTaken(string name) => taken.Contains(name) || outer?.IsTaken(name) == true;
}
