namespace EpiGen.Cli.Sweep;

internal sealed class SweepVerb()
    : Verb("sweep", "Run a grid or a file of cases on all cores, and summarise each run in a row.")
{
    readonly SweepFlags flags = new();
    readonly Option<string> shardFlag = Flag.Single(
        "--shard",
        "i/n",
        "Run only part i of n, from 1; in a Slurm job array, by default this task's. It replaces {shard} in --out.");

    readonly Option<string> join =
        Flag.Single("--join", "folder", "Run nothing, but put the finished shards in a folder together.");

    public override IEnumerable<Symbol> Flags => [.. flags.Flags, shardFlag, join];

    public override IEnumerable<string> Examples =>
    [
        "--vary Beta=0.2:0.8:61 --until 365 --show I",
        "--cases scenarios.csv --until 365 --summary peak,r0 --out results.csv",
        "--vary Beta=0.2:0.8:10000 --until 365 --shard 1/8 --out shards/{shard}.csv",
        "--join shards --out results.csv",
    ];

    public override void Run(VerbContext context)
    {
        string? shardText = context.Value(shardFlag);
        if (context.Value(join) is { } folder)
        {
            if (shardText is not null)
            {
                throw new ModelException("--join takes all shards. Leave out --shard.");
            }

            string? sweep = flags.NameCases(context) ? FingerprintOf(context.Model, flags.Read(context)) : null;
            ShardJoin.Run(context, folder, sweep);
            return;
        }

        Shard? asked = shardText is null ? Shard.OfSlurm(context.Terminal.Variable) : Shard.Parse(shardText);
        SweepPlan plan = flags.Read(context);
        if (asked is not { } shard)
        {
            if (Shard.IsInName(context.ResultPath))
            {
                throw new ModelException(
                    "--out has {shard} in it, but this is no shard. Add --shard i/n, or run it as a Slurm job array.");
            }

            Write(context, plan, new(1, 1), context.ResultPath, () => { });
            return;
        }

        if (shardText is null)
        {
            context.Terminal.Note(
                $"Shard {shard} of the sweep, as a task of a Slurm job array. --shard 1/1 runs all of it.");
        }

        RunShard(context, plan, shard, isFromSlurm: shardText is null);
    }

    static void RunShard(VerbContext context, SweepPlan plan, Shard shard, bool isFromSlurm)
    {
        string? path = context.ResultPath is null ? null : shard.NameFile(context.ResultPath);
        if (path is null || !OutputFile.IsOrdinary(path))
        {
            Write(context, plan, shard, path, () => { });
            return;
        }

        string sweep = FingerprintOf(context.Model, plan);
        if (ShardReceipt.Of(path) is { } receipt
            && (receipt.Sweep, receipt.Shard, receipt.Format) == (sweep, shard, context.Format) && receipt.IsIntact)
        {
            context.Terminal.Note($"Shard {shard} is already finished in {path}.");
            return;
        }

        Write(context, plan, shard, path, RefuseSiblingsFile);
        new ShardReceipt(path, sweep, shard, context.Format, Fingerprint.OfFile(path)).Save(context.Cancellation);

        void RefuseSiblingsFile()
        {
            if (isFromSlurm && ShardReceipt.Of(path) is { } other && other.Sweep == sweep
                && other.Shard.Count == shard.Count && other.Shard != shard)
            {
                throw new ModelException($"{path} holds shard {other.Shard}. "
                    + "Give each task its own file, as in --out shards/{shard}.csv.");
            }
        }
    }

    static void Write(VerbContext context, SweepPlan plan, Shard shard, string? path, Action checkFile)
    {
        (int first, int count) = shard.RunsOf(plan.Grid.Count);
        (int done, int failed, Exception? firstFailure) = (0, 0, null);
        (int doubtful, string? firstWarning) = (0, null);
        checkFile();
        context.WriteFile(path, stream => stream.WriteText(writer =>
        {
            // Rows that scroll by are their own progress bar.
            var file = new SweepFile(writer, context.Format, SweepFile.HeadOf(context.Format, plan.Headers));
            _ = context.WritesToScreen ? RunAll(_ => writer.Flush()) : context.WithProgress($"{count} runs", RunAll);
            file.End();
            checkFile();

            int RunAll(Action<double> report)
            {
                plan.Run(first, count, (row, failure, warning) =>
                {
                    file.Add(SweepFile.RowOf(context.Format, plan.Headers, row));
                    (failed, firstFailure) = (failed + (failure is null ? 0 : 1), firstFailure ?? failure);
                    (doubtful, firstWarning) = (doubtful + (warning is null ? 0 : 1), firstWarning ?? warning);
                    report((double)++done / count);
                }, context.Cancellation);
                return done;
            }
        }));
        if (failed == plan.Grid.Count && shard.Count == 1)
        {
            string message = $"Every run failed. The first: {firstFailure!.Message}";
            throw firstFailure is ModelException ? new ModelException(message) : new ComputationException(message);
        }

        if (doubtful > 0)
        {
            context.Warn($"{doubtful} of {count} runs have a warning. {firstWarning}");
        }

        if (failed > 0)
        {
            context.Warn(
                $"{failed} of {count} runs failed, as the column 'error' says. The first: {firstFailure!.Message}");
        }
    }

    static string FingerprintOf(IModel model, SweepPlan plan)
    {
        string solving = Text.Of($"{plan.Simulation?.Until} {plan.Simulation?.Every} {plan.Options}");
        string[] common = [Fingerprint.OfCode(model), Fingerprint.OfValues(model), solving, .. plan.Headers];
        return Fingerprint.OfTexts(common.Concat(plan.Grid.Identity));
    }
}
