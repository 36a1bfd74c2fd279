using System.Globalization;
using Gallery;

namespace EpiGen.Cli.Tests.Commands;

public class CommandLineTests
{
    [Theory]
    [InlineData("fox-rabies")]
    [InlineData("FOXRABIES")]
    [InlineData("FoxRabies")]
    public void Model_names_ignore_case_and_hyphens(string name) =>
        Assert.Equal("FoxRabies", App.Line($"{name} describe --format json").Json.GetProperty("name").GetString());

    [Theory]
    [InlineData("", "Name a model first")]
    [InlineData("seir", "Name a verb")]
    [InlineData("simulate", "Name a model before the verb")]
    [InlineData("fox-rabis simulate", "Did you mean 'fox-rabies'?")]
    [InlineData("seir simulat", "Did you mean 'simulate'?")]
    [InlineData("seir simulate --untill 5", "Did you mean '--until'?")]
    [InlineData("seir simulate --until --every 1", "--until needs a value")]
    [InlineData("seir simulate --until", "--until")]
    [InlineData("seir simulate stray", "stray")]
    [InlineData("seir simulate --until 5 --format jsno", "Did you mean 'json'?")]
    [InlineData("seir simulate --until 5 --show Infectoin", "Did you mean 'Infection'?")]
    [InlineData("seir simulate --until 5 --show Beta", "Beta is not a result")]
    [InlineData("seir simulate --until NaN", "finite number")]
    [InlineData("seir simulate --until 1,5", "with a point")]
    [InlineData("seir simulate --until 5 --every 0", "above 0")]
    [InlineData("seir simulate --at 2,1", "must increase")]
    [InlineData("seir simulate --at 2 --until 3", "Leave out")]
    [InlineData("seir simulate --until 5 --tolerance 0", "olerance")]
    [InlineData("seir simulate --until 5 --out run.png", "cannot write a .png")]
    [InlineData("seir simulate --until 5 --compare exponential", "--out run.svg")]
    public void Bad_input_names_the_cause(string line, string words)
    {
        Outcome outcome = App.Line(line);
        outcome.AssertRefused(words);
        Assert.Empty(outcome.Out);
    }

    [Theory]
    [InlineData("seir simulate --until 1e12 --every 1")]
    [InlineData("seir simulate --until 9e6 --every 1")]
    [InlineData("staged-seirs describe --set Stage=1000000000")]
    [InlineData("gonorrhoea describe --set Group=100000 --set S=1 --set I=1 --set Alpha=1 --set Beta=1")]
    [InlineData("sis sweep --until 1 --vary Beta=0:1:1e12")]
    [InlineData("sis sweep --until 1 --vary Beta=0:1:100000 --vary Mu=0:1:100000")]
    [InlineData("sis sweep --until 1e6 --every 1 --vary Beta=0:1:2 --summary values")]
    public void A_request_past_a_limit_is_refused(string line) => App.Line(line).AssertRefused("limit");

    [Fact]
    public void A_failed_computation_exits_with_1() =>
        App.Line("explosive simulate --until 2").AssertRefused("X", exitCode: 1);

    [Theory]
    [InlineData("--help", "fox-rabies")]
    [InlineData("seir --help", "sweep")]
    [InlineData("seir simulate --help", "Examples:")]
    [InlineData("seir sweep -h", "--encoding")]
    public void Help_goes_to_standard_output(string line, string words) =>
        Assert.Contains(words, App.Line(line).Result);

    [Fact]
    public void A_lone_model_needs_no_name_and_an_instance_gives_the_defaults()
    {
        ModelApp app = new ModelApp().Add(new Sis { I = 0.25 });
        Assert.Equal([0.25], App.Run(app, "simulate", "--at", "0", "--format", "csv").Column("I"));
        Assert.Equal([0.25], App.Run(app, "sis", "simulate", "--at", "0", "--format", "csv").Column("I"));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void The_locale_changes_nothing(string locale)
    {
        string[] lines =
        [
            "seir simulate --until 2.5 --every 0.5 --set beta=0.45 --set infectious=FIXED(2.5) --show i,INFECTION "
            + "--format CSV",
            "interventions simulate --at -1.5,3 --set t=-2.5",
            "SIS describe",
            "sis sweep --vary BETA=0.25:0.75:3 --until 10 --format json",
        ];
        string[] expected = [.. lines.Select(line => App.Line(line).Result)];
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new(locale);
        try
        {
            Assert.Equal(expected, lines.Select(line => App.Line(line).Result));
            Assert.Equal(locale, CultureInfo.CurrentCulture.Name);
            Assert.Equal(2.5, new Seir().With("infectious.MEAN", 2.5).Infectious.Mean);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
