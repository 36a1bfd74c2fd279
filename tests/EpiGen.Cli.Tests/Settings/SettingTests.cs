using System.Text.Json;
using CsCheck;
using EpiGen.Cli.Settings;

namespace EpiGen.Cli.Tests.Settings;

public class SettingTests
{
    static Assorted Set(params IEnumerable<string> settings) =>
        (Assorted)new ModelSettings(new()).Apply(new Assorted(), settings.Select(Setting.Parse));

    [Fact]
    public void Every_type_of_member_can_be_set()
    {
        Assorted model = Set("r=25", "Beta=1,2", "S=1,2;3,4", "I=7", "Days=1,2,3", "Immunity=never",
            "Periods=gamma(mean=5,sd=2),fixed(3)", "Mobility=steps(0:1,30:0.25)");
        Assert.Equal((25, 2, 3, 7), (model.R, model.Beta[1], model.S[1, 0], model.I[1, 1]));
        Assert.Equal([1, 2, 3], model.Days);
        Assert.Equal([Sojourn.Gamma(5, 6.25), Sojourn.Fixed(3), Sojourn.Never], [.. model.Periods, model.Immunity]);
        Assert.Equal((1, 0.25), (model.Mobility.At(29), model.Mobility.At(30)));
    }

    [Fact]
    public void Any_order_of_flags_gives_the_same_model() => Gen.Shuffle(new[]
    {
        "Age=a,b,c", "S=1", "I=0", "I[c,south]=5", "Beta=1,2,3", "Periods=gamma(1,2)", "Periods[b]=uniform(1,2)",
        "Periods[b].Min=5", "Periods[b].Max=7", "Periods[a].Mean=4", "Periods[a].Sd=2",
    }).Sample(
        settings =>
        {
            Assorted model = Set(settings);
            Assert.Equal((6, 5, 3), (model.S.Length, model.I[2, 1], model.Beta[2]));
            Assert.Equal([Sojourn.Gamma(4, 4), Sojourn.Uniform(5, 7), Sojourn.Gamma(1, 2)], model.Periods);
        },
        seed: "0N0XIzNsQ0O2",
        threads: 1);

    [Theory]
    [InlineData("seir", "Beta", "Name=value")]
    [InlineData("seir", "Bta=1", "Did you mean 'Beta'?")]
    [InlineData("seir", "S=1", "S is computed")]
    [InlineData("seir", "Beta=0,4", "with a point")]
    [InlineData("seir", "Beta=NaN", "Beta needs a finite number")]
    [InlineData("seir", "Beta=1e999", "Beta needs a finite number")]
    [InlineData("seir", "Beta=-1", "Beta is -1")]
    [InlineData("seir", "E=-1", "E is -1")]
    [InlineData("seir", "Latent=4", "exponential(4)")]
    [InlineData("seir", "Latent=gama(4,2)", "Latent")]
    [InlineData("seir", "Infectious.Shape=0", "Infectious.Shape")]
    [InlineData("gonorrhoea", "Alpha=1,2", "needs 3 values")]
    [InlineData("gonorrhoea", "Beta=1,2;3,4", "3 rows of 3")]
    [InlineData("gonorrhoea", "Group=a,b", "set S, I, Beta, Alpha too")]
    [InlineData("gonorrhoea", "Beta=@missing.csv", "missing.csv")]
    public void A_bad_setting_names_the_member(string model, string setting, string words) =>
        App.Run(model, "describe", "--set", setting).AssertRefused(words);

    [Fact]
    public void Arrays_and_series_come_from_files_beside_the_parameter_file()
    {
        using var folder = new TempFolder();
        folder.Write("s.csv", ",south,north\nold,1,2\nyoung,3,4\n");
        folder.Write("mobility.csv", "day,mobility\n0,1\n10,3\n");
        string file = folder.Write(
            "p.json", """{"S": "@s.csv", "mobility": "@mobility.csv", /* by hand */ "Beta[old]": 0.5,}""");
        var model = (Assorted)new ModelSettings(new())
            .Apply(new Assorted(), ParameterFile.Read(file, ((IModel)new Assorted()).Info, new()));
        Assert.Equal((4, 2, 0.5), (model.S[0, 0], model.Mobility.At(5), model.Beta[1]));
    }

    [Fact]
    public void A_saved_file_reads_back_exactly()
    {
        using var folder = new TempFolder();
        var original = new Assorted
        {
            Age = ["7"],
            Place = ["a,b", "=\"x\""],
            T = -1.0 / 3,
            S = new[,] { { 0.1 + 0.2, 1e-300 } },
            I = new[,] { { Math.PI, 0 } },
            Beta = [1.0 / 700],
            Periods = [Sojourn.Weibull(Math.E, 1.0 / 0.7)],
            Days = [double.PositiveInfinity],
            Mobility = Series.Steps([-0.1, 1.0 / 3], [1, 2.0 / 3]),
        };
        string[] simulate = ["simulate", "--at", "3", "--format", "json"];
        App.Run(new ModelApp().Add(original), "describe", "--save", folder["first.json"]).AssertSucceeded();
        App.Line("assorted describe --params", folder["first.json"], "--save", folder["second.json"]).AssertSucceeded();
        Assert.Equal(folder.Read("first.json"), folder.Read("second.json"));
        Assert.Equal(1, JsonElement.Parse(folder.Read("first.json")).GetProperty("formatVersion").GetInt32());
        Assert.Equal(App.Run(new ModelApp().Add(original), simulate).Result,
            App.Run(["assorted", .. simulate, "--params", folder["first.json"]]).Result);
    }

    [Fact]
    public void Flags_override_a_file_wherever_they_stand()
    {
        using var folder = new TempFolder();
        string file = folder.Write("p.json", """{"I[core]": 0.5, "S": [1, 2, 3]}""");
        Outcome outcome = App.Line("gonorrhoea simulate --at 0 --format csv --set I=0.25 --params", file);
        Assert.Equal((0.25, 2), (outcome.Column("I[core]")[0], outcome.Column("S[bridge]")[0]));
    }

    [Theory]
    [InlineData("{\n\"Beta\": }", "line 2")]
    [InlineData("[1]", "holds no values")]
    [InlineData("""{"formatVersion": 2, "values": {}}""", "format version 2")]
    [InlineData("""{"Beta": 1, "Beta": 2}""", "Beta")]
    [InlineData("""{"Beta": null}""", "Beta needs a number")]
    [InlineData("""{"Bta": 1}""", "p.json: Sis has no member 'Bta'")]
    public void A_bad_parameter_file_is_named(string json, string words)
    {
        using var folder = new TempFolder();
        App.Line("sis describe --params", folder.Write("p.json", json)).AssertRefused(words);
    }

    [Fact]
    public void Any_text_gives_a_model_or_a_clear_refusal()
    {
        string[] names =
            ["Age", "Place", "T", "S", "R", "Beta", "Periods", "Mobility", "Days", "Immunity", "Infection", ""];
        string[] suffixes = ["", "", "", "", "[young]", "[old,south]", "[0]", ".Mean", "[old].Max", "[young].Sd", "[",
            "]", ".", "[,]", "[]"];
        string[] pieces =
        [
            "1", "2", "0", "-", ".", "e", "9", ",", ",", ";", ":", "(", ")", "[", "]", "=", "@",
            " ", "\0", "İ", "\ud800", "NaN", "Infinity",
            "gamma(", "fixed(", "histogram(", "linear(", "steps(", "never", "mean=", "sd=",
        ];
        Gen<string> setting = Gen.Select(
            OneOf(names), OneOf(suffixes), OneOf(pieces).Array[0, 5], (name, suffix, value) =>
                $"{name}{suffix}={string.Concat(value)}");
        static Gen<string> OneOf(string[] texts) => Gen.Int[0, texts.Length - 1].Select(index => texts[index]);
        var random = new PCG(1, 2026);
        int accepted = 0;
        for (int attempt = 0; attempt < 20_000; attempt++)
        {
            string[] settings = setting.Array[1, 2].Generate(random, null, out _);
            Exception? failure = Record.Exception(() => Set(settings));
            Assert.True(failure is null or ModelException, $"{string.Join(" ", settings)}: {failure}");
            accepted += failure is null ? 1 : 0;
        }

        Assert.InRange(accepted, 50, 19_000);
    }
}
