namespace EpiGen.Cli.Sweep;

/// <summary>One of <paramref name="Count"/> consecutive, nearly equal parts of a sweep, numbered from 1.</summary>
internal readonly record struct Shard(int Number, int Count)
{
    const int MostShards = 1_000_000;
    const string Placeholder = "{shard}";

    public static Shard Parse(string text)
    {
        if (text.Split('/') is not [string number, string total])
        {
            throw new ModelException($"'{text}' is not a shard. Write --shard 1/4 for the first of four.");
        }

        int count = ArgumentText.Count(total, "The n of --shard i/n", 1, MostShards);
        return new(ArgumentText.Count(number, "The i of --shard i/n", 1, count), count);
    }

    /// <summary>The shard of this task of a Slurm job array, or null outside one.</summary>
    public static Shard? OfSlurm(Func<string, string?> variable)
    {
        if (Read("ID") is not { } id)
        {
            return null;
        }

        if (Read("MIN") is { } first && Read("MAX") is { } last && id >= first && id <= last)
        {
            // For a list such as 1,3,5, Slurm may report a step of 1.
            int step = Math.Max(Read("STEP") ?? 1, 1);
            int count = Read("COUNT") ?? (last - first) / step + 1;
            if (count > 1 && (last - first) / step + 1 != count && (last - first) % (count - 1) == 0)
            {
                step = Math.Max((last - first) / (count - 1), 1);
            }

            if ((last - first) / step + 1 == count && (id - first) % step == 0)
            {
                return new((id - first) / step + 1, count);
            }
        }

        throw new ModelException(
            "The tasks of this Slurm job array are not an evenly spaced range. Use one, such as --array=1-8, "
            + "or give --shard i/n.");

        int? Read(string name) => variable($"SLURM_ARRAY_TASK_{name}") is { Length: > 0 } text
            ? ArgumentText.Count(text, $"SLURM_ARRAY_TASK_{name}", 0, int.MaxValue - 1)
            : null;
    }

    public static bool IsInName(string? path) => path?.Contains(Placeholder, StringComparison.Ordinal) == true;

    public (int First, int Count) RunsOf(int runs)
    {
        int first = (int)((long)runs * (Number - 1) / Count);
        return (first, (int)((long)runs * Number / Count) - first);
    }

    /// <summary>Fills in <c>{shard}</c>, as in <c>03-of-12</c>, so that the names sort in order.</summary>
    public string NameFile(string path) =>
        path.Replace(Placeholder, $"{Text.Of($"{Number}").PadLeft(Text.Of($"{Count}").Length, '0')}-of-{Count}",
            StringComparison.Ordinal);

    public override string ToString() => $"{Number}/{Count}";
}
