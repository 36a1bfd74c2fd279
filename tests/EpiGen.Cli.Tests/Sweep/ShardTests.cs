using EpiGen.Cli.Sweep;

namespace EpiGen.Cli.Tests.Sweep;

public sealed class ShardTests : IDisposable
{
    const string Sweep = "kermack-mckendrick sweep --vary Beta=0.0001:0.002:7 --vary Tau=2:9:3 --until 50";

    readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Sweep, "csv", 4)]
    [InlineData(Sweep, "json", 25)]
    [InlineData("seir sweep --vary Beta=0.2:0.9:11 --until 50", "txt", 3)]
    [InlineData("explosive sweep --vary Growth=0:3:13 --until 1", "json", 5)]
    public void Joined_shards_equal_the_whole(string sweep, string extension, int count)
    {
        App.Line(sweep, "--out", folder[$"whole.{extension}"]).AssertSucceeded();
        for (int shard = count; shard >= 1; shard--)
        {
            App.Line($"{sweep} --shard {shard}/{count} --out", folder[$"{{shard}}.{extension}"]).AssertSucceeded();
        }

        Assert.Equal(folder.Read($"whole.{extension}"), App.Line($"{sweep} --join", folder.Path).Result);
        Assert.Equal(folder.Read($"whole.{extension}"),
            App.Line($"{sweep.Split(' ')[0]} sweep --join", folder.Path).Result);
    }

    [Theory]
    [InlineData("--set I=11")]
    [InlineData("--tolerance 1e-7")]
    [InlineData("--every 0.5")]
    [InlineData("--show I")]
    [InlineData("--vary S=900")]
    [InlineData("--format json")]
    public void A_finished_shard_is_skipped_unless_the_sweep_differs(string change)
    {
        Assert.False(IsSkipped(""));
        Assert.True(IsSkipped(""));
        Assert.False(IsSkipped(change));
    }

    [Fact]
    public void A_shard_is_redone_when_its_file_or_a_file_that_it_reads_has_changed()
    {
        string sweep =
            $"gonorrhoea sweep --until 1 --shard 1/1 --vary Alpha=@{folder.Write("alpha.txt", "1\n2\n3\n")} --out";
        App.Line(sweep, folder["part.csv"]).AssertSucceeded();
        string rows = folder.Read("part.csv");
        folder.Write("part.csv", rows[..^5]);
        App.Line("gonorrhoea sweep --join", folder.Path).AssertRefused("has changed");
        App.Line(sweep, folder["part.csv"]).AssertSucceeded();
        Assert.Equal(rows, folder.Read("part.csv"));

        folder.Write("alpha.txt", "1\n2\n4\n");
        App.Line(sweep, folder["part.csv"]).AssertSucceeded();
        Assert.NotEqual(rows, folder.Read("part.csv"));
    }

    [Fact]
    public void A_join_refuses_gaps_and_mixtures()
    {
        App.Line($"{Sweep} --shard 2/3 --out", folder["{shard}.csv"]).AssertSucceeded();
        App.Line($"{Sweep} --join", folder.Path).AssertRefused("lacks 2 of 3 shards: 1, 3");
        App.Line($"{Sweep} --set I=3 --join", folder.Path).AssertRefused("another sweep");
        App.Line($"{Sweep} --set I=3 --shard 1/3 --out", folder["{shard}.csv"]).AssertSucceeded();
        App.Line("kermack-mckendrick sweep --join", folder.Path).AssertRefused("more than one sweep");
    }

    [Theory]
    [InlineData("0 0 3 1 4", 1, 4)]
    [InlineData("4 1 4 1 4", 4, 4)]
    [InlineData("20 10 27 5 4", 3, 4)]
    [InlineData("5 1 5 1 3", 3, 3)]
    [InlineData("7 7 7 1 1", 1, 1)]
    public void Slurms_variables_give_the_shard(string task, int number, int count) =>
        Assert.Equal(new Shard(number, count), Shard.OfSlurm(Slurm(task)));

    [Fact]
    public void An_uneven_array_is_refused() => Assert.Throws<ModelException>(() => Shard.OfSlurm(Slurm("2 1 8 1 3")));

    [Fact]
    public void Tasks_of_an_array_never_overwrite_each_other()
    {
        RunTask("0 0 1 1 2").AssertSucceeded();
        RunTask("1 0 1 1 2").AssertRefused("{shard}");

        Outcome RunTask(string task) => App.Run(
            terminal => terminal with { Variable = Slurm(task) }, TestContext.Current.CancellationToken,
            [.. Sweep.Split(' '), "--out", folder["same.csv"]]);
    }

    static Func<string, string?> Slurm(string task) =>
        "ID MIN MAX STEP COUNT".Split(' ').Select(name => $"SLURM_ARRAY_TASK_{name}").Zip(task.Split(' '))
            .ToDictionary().GetValueOrDefault;

    bool IsSkipped(string change)
    {
        Outcome outcome = App.Line($"{Sweep} {change} --shard 1/2 --out", folder["part.csv"]);
        outcome.AssertSucceeded();
        return outcome.Error.Contains("already finished", StringComparison.Ordinal);
    }
}
