namespace EpiGen.Generator.Emit;

/// <summary>The locals of one method, block by block, and the values that they hold.</summary>
internal sealed class Locals(NamePool names)
{
    readonly List<Block> blocks = [new(0)];

    // C# lets a name be used again in a block of the same depth, since such blocks never nest.
    readonly List<(int Depth, string Wanted, string Name)> spare = [];

    /// <summary>Opens a block, which hides all values that depend on the indices that it binds anew.</summary>
    public void Open(ulong binds = 0) => blocks.Add(new(binds));

    public void Close()
    {
        spare.InsertRange(0, blocks[^1].Names.Select(local => (blocks.Count, local.Wanted, local.Name)));
        blocks.RemoveAt(blocks.Count - 1);
    }

    public string Take(string wanted)
    {
        var free = spare.Find(local => local.Depth == blocks.Count && local.Wanted == wanted);
        string name = spare.Remove(free) ? free.Name : names.Take(wanted);
        blocks[^1].Names.Add((wanted, name));
        return name;
    }

    /// <summary>Gives back a name of this block that was not needed after all.</summary>
    public void Release(string name)
    {
        int place = blocks[^1].Names.FindLastIndex(local => local.Name == name);
        spare.Insert(0, (blocks.Count, blocks[^1].Names[place].Wanted, name));
        blocks[^1].Names.RemoveAt(place);
    }

    public string Remember(Expr node, string name) => blocks[^1].Values[node] = name;

    public string? Find(Expr node)
    {
        for (int level = blocks.Count - 1; level >= 0; level--)
        {
            if (blocks[level].Values.TryGetValue(node, out string? name) || (blocks[level].Binds & node.Free) != 0)
            {
                return name;
            }
        }

        return null;
    }

    sealed record Block(ulong Binds)
    {
        public Dictionary<Expr, string> Values { get; } = [];

        public List<(string Wanted, string Name)> Names { get; } = [];
    }
}
