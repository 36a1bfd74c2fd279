namespace EpiGen.Cli.Sweep;

/// <summary>Puts the shards in a folder together, into the very bytes that one unsharded run writes.</summary>
internal static class ShardJoin
{
    const int MostListed = 10;

    /// <summary>Joins the sweep with this fingerprint or, without one, the only sweep in the folder.</summary>
    public static void Run(VerbContext context, string folder, string? sweep)
    {
        ShardReceipt[] shards = Choose(folder, sweep);
        if (context.AskedFormat is { } asked && asked != shards[0].Format)
        {
            throw new ModelException(
                $"The shards in {folder} are in another format. Join them as they are, like {shards[0].Path}.");
        }

        if (shards.FirstOrDefault(shard => !shard.IsIntact) is { } changed)
        {
            throw new ModelException(
                $"{changed.Path} is gone or has changed since it was written. Run shard {changed.Shard} again.");
        }

        context.WriteText(writer =>
        {
            var file = new SweepFile(writer, shards[0].Format, File.ReadLines(shards[0].Path).First());
            foreach (string row in shards.SelectMany(shard => SweepFile.RowsIn(shard.Path, shard.Format)))
            {
                context.Cancellation.ThrowIfCancellationRequested();
                file.Add(row);
            }

            file.End();
        });
    }

    static ShardReceipt[] Choose(string folder, string? sweep)
    {
        if (!Directory.Exists(folder))
        {
            throw new ModelException($"--join needs the folder of the shards, and '{folder}' is none.");
        }

        ShardReceipt[] found =
        [
            .. Directory.EnumerateFiles(folder, $"*{ShardReceipt.Extension}").Order(StringComparer.Ordinal)
                .Select(receipt => ShardReceipt.Of(receipt[..^ShardReceipt.Extension.Length])).OfType<ShardReceipt>(),
        ];
        ShardReceipt[] wanted = [.. found.Where(shard => sweep is null || shard.Sweep == sweep)];
        if (wanted.Length == 0)
        {
            throw new ModelException(found.Length == 0
                ? $"{folder} has no finished shard. "
                    + $"Run each with --shard i/n --out {Path.Combine(folder, "{shard}.csv")}."
                : $"The shards in {folder} are of another sweep: the code, values or flags differ. Run them again.");
        }

        if (wanted.DistinctBy(shard => shard.Sweep).Count() > 1)
        {
            throw new ModelException(
                $"{folder} has shards of more than one sweep. Add the wanted sweep's own flags to --join.");
        }

        // One sweep may have been split in several ways; any complete split gives the same rows.
        ShardReceipt[] fullest = wanted.GroupBy(shard => (shard.Shard.Count, shard.Format))
            .Select(split => split.DistinctBy(shard => shard.Shard).OrderBy(shard => shard.Shard.Number).ToArray())
            .MaxBy(split => (double)split.Length / split[0].Shard.Count)!;
        int count = fullest[0].Shard.Count;
        int[] missing = [.. Enumerable.Range(1, count).Except(fullest.Select(shard => shard.Shard.Number))];
        return missing.Length == 0 ? fullest : throw new ModelException(
            $"{folder} lacks {missing.Length} of {count} shards: {string.Join(", ", missing.Take(MostListed))}"
            + $"{(missing.Length > MostListed ? " and more" : "")}. "
            + "Run them all again; the finished ones are skipped.");
    }
}
