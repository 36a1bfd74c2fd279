using System.Text.Json;
using Gallery;

namespace EpiGen.Cli.Tests.Commands;

public class SimulateTests
{
    [Fact]
    public void Json_and_csv_hold_the_librarys_own_numbers()
    {
        var run = new Seir { Beta = 0.6 }.Simulate(
            20, 5, new() { Tolerance = 1e-8 }, TestContext.Current.CancellationToken);
        const string Line =
            "seir simulate --until 20 --every 5 --set Beta=0.6 --tolerance 1e-8 --show I,Infection --format";
        JsonElement json = App.Line(Line, "json").Json;
        Assert.Equal([0, 5, 10, 15, 20], json.GetProperty("times").EnumerateArray().Select(time => time.GetDouble()));
        Assert.Equal(run.I.ToArray(),
            json.GetProperty("values").GetProperty("I").EnumerateArray().Select(value => value.GetDouble()));
        Assert.Equal(run.Infection.ToArray(), App.Line(Line, "csv").Column("Infection"));
    }

    [Theory]
    [InlineData("Infinity")]
    [InlineData("Inf")]
    [InlineData("inf")]
    public void Infinity_turns_a_limit_off(string word) => Assert.Equal(
        App.Line("interventions simulate --at 50 --format csv --set Alarm=1e300").Column("S"),
        App.Line($"interventions simulate --at 50 --format csv --set Alarm={word}").Column("S"));

    [Theory]
    [InlineData("simulate --at 3000")]
    [InlineData("sweep --vary Beta=2,3 --until 3000")]
    public void An_infection_that_fell_too_low_to_return_is_named(string verb)
    {
        Outcome outcome = App.Line($"temporary-immunity {verb} --set Immunity=fixed(2000)");
        outcome.AssertSucceeded();
        Assert.Contains("I fell below", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("seir simulate", "time,S,E,I,R,Reports")]
    [InlineData("gonorrhoea simulate --show I[CORE],prevalence", "time,I[core],Prevalence")]
    [InlineData("assorted simulate --show S[old,north],R", "time,\"S[old,north]\",R")]
    public void Columns_are_compartments_and_outputs_unless_named(string line, string header) =>
        Assert.Equal(header, App.Line($"{line} --at 1 --format csv").Lines[0]);

    [Theory]
    [InlineData("kermack-mckendrick", 40, 120)]
    [InlineData("kermack-mckendrick --set Beta=0.5 --set Tau=0.005", 0.04, 0.12)]
    [InlineData("kermack-mckendrick --set Beta=0.0000005 --set Tau=5000", 40_000, 120_000)]
    [InlineData("seir --set Latent=fixed(4) --set Infectious=fixed(5)", 90, 250)]
    [InlineData("temporary-immunity", 50, 200)]
    [InlineData("fox-rabies", 10, 60)]
    [InlineData("sis --set I=0", 100, 100)]
    public void Without_an_end_the_run_shows_the_whole_outbreak(string line, double least, double most)
    {
        string[] words = line.Split(' ');
        Assert.InRange(
            App.Run([words[0], "simulate", "--format", "csv", .. words[1..]]).Column("time")[^1], least, most);
    }

    [Fact]
    public void Only_a_screen_gets_the_chart()
    {
        string[] args = ["seir", "simulate", "--until", "150", "--every", "10"];
        string chart = App.Run(terminal => terminal with { OutIsScreen = true, Width = 60 },
            TestContext.Current.CancellationToken, args).Result;
        Assert.Contains('█', chart);
        Assert.All(chart.Split('\n').Where(line => line.Contains('┤')), line => Assert.InRange(line.Length, 1, 60));
        Assert.DoesNotContain('█', App.Run(args).Result);
    }

    [Fact]
    public void Describe_gives_members_defaults_units_and_the_diagram()
    {
        JsonElement json = App.Line("kermack-mckendrick describe --set Tau=4 --format json").Json;
        JsonElement tau = json.GetProperty("members").EnumerateArray()
            .Single(member => member.GetProperty("name").GetString() == "Tau");
        Assert.Equal((4, "day"), (tau.GetProperty("default").GetDouble(), tau.GetProperty("unit").GetString()));
        Assert.Contains("c0 -->|\"Infection\"| c1", App.Line("kermack-mckendrick describe --format mermaid").Result);
        Assert.Contains("1/person/day", App.Line("kermack-mckendrick describe").Result);
        Assert.Contains(@"\frac{dS}{dt}", App.Line("kermack-mckendrick describe --format latex").Result);
    }
}
