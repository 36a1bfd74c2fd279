using System.Text.Json;

namespace EpiGen.Cli.Tests;

public class AnalysisVerbTests
{
    [Fact]
    public void Analyze_writes_the_keys_of_the_contract_and_leaves_out_what_does_not_apply()
    {
        JsonElement endemic = App.Line("cyclic-sirs analyze --ages 0,10 --format json").Json;
        JsonElement outbreak = App.Line("seir analyze --format json").Json;
        JsonElement state = endemic.GetProperty("endemic")[0];

        Assert.Equal(2.90566037736, endemic.GetProperty("r0").GetDouble(), 1e-9);
        Assert.False(endemic.GetProperty("diseaseFree").GetProperty("stable").GetBoolean());
        Assert.Equal(0.0388887928729, state.GetProperty("roots")[0].GetProperty("im").GetDouble(), 1e-9);
        Assert.Equal(0.04 * 2.88999576092 * Math.Exp(-0.27),
            state.GetProperty("ageDensities").GetProperty("R")[1].GetDouble(), 1e-9);
        Assert.Equal(1, endemic.GetProperty("certificate").GetProperty("margin").GetDouble());
        Assert.False(endemic.TryGetProperty("finalState", out _));
        Assert.Equal(107353.779017, outbreak.GetProperty("finalState").GetProperty("S").GetDouble(), 0.1);
        Assert.Equal(0, outbreak.GetProperty("endemic").GetArrayLength());
        Assert.False(outbreak.TryGetProperty("certificate", out _));
    }

    [Fact]
    public void The_text_says_where_R0_was_taken_and_what_is_proved()
    {
        string text = Flat(App.Line("gonorrhoea analyze").Result);

        Assert.Contains("R0 = 2.08104", text, StringComparison.Ordinal);
        Assert.Contains("S[core] = 0.05, S[bridge] = 0.15", text, StringComparison.Ordinal);
        Assert.Contains("Proved: every start with some infection tends to the endemic state", text,
            StringComparison.Ordinal);
        Assert.Contains("The stability above is local only", Flat(App.Line("fox-rabies analyze").Result),
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_model_that_follows_the_clock_gets_its_reason_and_its_effective_number()
    {
        Outcome outcome = App.Line("interventions analyze --at 0,10 --format json");

        Assert.Contains("depends on the clock", outcome.Error, StringComparison.Ordinal);
        Assert.False(outcome.Json.TryGetProperty("endemic", out _));
        Assert.False(outcome.Json.TryGetProperty("r0", out _));
        Assert.Equal(2.4 * 0.9999,
            outcome.Json.GetProperty("effectiveReproduction").GetProperty("values")[0].GetDouble(), 1e-9);
    }

    [Fact]
    public void CSV_has_one_quantity_to_a_row() =>
        Assert.Contains("r0,,2.5", App.Line("sis analyze --format csv").Lines);

    [Fact]
    public void Bifurcate_lists_the_points_and_what_is_stable_between_them()
    {
        const string Line = "fatal-logistic bifurcate --vary Beta=0.0005:0.005 --attractors 1";
        JsonElement json = App.Line(Line, "--format", "json").Json;
        string text = App.Line(Line).Result;

        Assert.Equal(["transcritical", "hopf"],
            json.GetProperty("points").EnumerateArray().Select(point => point.GetProperty("kind").GetString()));
        Assert.Equal(0.857979501273, json.GetProperty("points")[1].GetProperty("frequency").GetDouble(), 1e-8);
        Assert.Equal("cycle", json.GetProperty("attractors")[0].GetProperty("kind").GetString());
        Assert.Contains("Beta from 0.001 to 0.00402511: one endemic state is stable.", text, StringComparison.Ordinal);
        Assert.Single(App.Line(Line, "--format", "csv").Lines, row => row.Contains(",hopf,", StringComparison.Ordinal));
    }

    [Fact]
    public void A_second_range_gives_a_map()
    {
        const string Line = "sis bifurcate --vary Beta=0.1:1:3 --vary Mu=0.2:0.8:2";
        JsonElement json = App.Line(Line, "--format", "json").Json;

        Assert.Equal(["disease-free", "disease-free", "endemic"],
            json.GetProperty("regimes")[1].EnumerateArray().Select(cell => cell.GetString()));
        Assert.Equal(3, json.GetProperty("curves")[0].GetProperty("points").GetArrayLength());
        Assert.Contains("0.2 | . o o", App.Line(Line).Result, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sis bifurcate", "--vary")]
    [InlineData("sis bifurcate --vary Beta=1:1", "empty")]
    [InlineData("sis bifurcate --vary Beta=0:1 --vary Beta=0:2", "two different")]
    [InlineData("sis bifurcate --vary Beta=0:1 --vary Mu=0:2 --vary S=0:1", "twice")]
    [InlineData("interventions bifurcate --vary Beta=0.1:1", "clock")]
    public void A_bad_request_is_refused(string line, string words) => App.Line(line).AssertRefused(words);

    static string Flat(string text) =>
        string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    [Fact]
    public void A_start_far_from_the_disease_free_state_gets_both_numbers_and_says_which_is_which()
    {
        const string Line = "cyclic-sirs analyze --set S=10 --set I=1";
        JsonElement json = App.Line(Line, "--format", "json").Json;
        string text = Flat(App.Line(Line).Result);

        Assert.Equal(json.GetProperty("r0").GetDouble() * 11 / 55, json.GetProperty("r0AtStart").GetDouble(), 1e-12);
        Assert.Contains("R0 at the start = 0.581132: in the initial population, a few cases do not spread", text,
            StringComparison.Ordinal);
        Assert.Contains("R0 = 2.90566: once the population has settled", text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("analyze"), InlineData("bifurcate --vary Kappa=0.01:0.1")]
    [InlineData("sweep --vary Kappa=0.01:0.1:2 --summary r0")]
    public void Every_analysis_refuses_what_a_run_refuses(string verb) => Assert.Contains("end at the same age",
        App.Line($"cyclic-sirs {verb} --set Immunity=fixed(50) --set Sequelae=fixed(50)").Error,
        StringComparison.Ordinal);
}
