using System.Globalization;
using System.Text.Json;

namespace EpiGen.Cli.Tests.Fitting;

public sealed class FitVerbTests : IDisposable
{
    const string School = "kermack-mckendrick fit --set S=760 --set I=3 --observe in_bed=I --estimate Beta,Tau=0.5:20";

    static readonly int[] InBed = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4];

    readonly TempFolder folder = new();

    string Clean =>
        folder.Write("school.csv", "day,in_bed\n" + string.Concat(InBed.Select((count, day) => $"{day},{count}\n")));

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Json_has_the_estimates_and_the_saved_file_gives_back_the_fitted_curve()
    {
        JsonElement fit =
            App.Line($"{School} --noise normal --format json", Clean, "--save", folder["fitted.json"]).Json;
        JsonElement beta = fit.GetProperty("estimates").GetProperty("Beta");
        Assert.Equal(1.6998, 763 * beta.GetProperty("value").GetDouble(), 5e-5);
        Assert.Equal(1.6437, 763 * beta.GetProperty("lower").GetDouble(), 1e-4);
        Assert.Equal(1.7580, 763 * beta.GetProperty("upper").GetDouble(), 1e-4);
        Assert.Equal(-59.2267, fit.GetProperty("logLikelihood").GetDouble(), 1e-4);
        Assert.Equal((true, 0),
            (fit.GetProperty("converged").GetBoolean(), fit.GetProperty("warnings").GetArrayLength()));

        const string Simulate =
            "kermack-mckendrick simulate --until 13 --every 1 --tolerance 1e-8 --format csv --params";
        Assert.All(
            App.Line(Simulate, folder["fitted.json"]).Column("I")
                .Zip(fit.GetProperty("series")[0].GetProperty("fitted").EnumerateArray()),
            pair => Assert.Equal(pair.Second.GetDouble(), pair.First, 1e-9));
    }

    [Fact]
    public void A_spreadsheet_export_newest_first_gives_the_result_of_the_clean_file()
    {
        static string Row(int count, int day) =>
            string.Create(
                CultureInfo.InvariantCulture, $"{new DateTime(1978, 1, 22).AddDays(day):dd.MM.yyyy};{count},0\r\n");
        string rows = string.Concat(InBed.Select(Row).Reverse());
        Outcome fit =
            App.Line(School, folder.Write("export.csv", $"Influenza;\r\n\r\nDatum;In Bed\r\n05.02.1978;NA\r\n{rows}"));
        Assert.Equal(App.Line(School, Clean).Result.Replace("in_bed", "In Bed", StringComparison.Ordinal), fit.Result);
        Assert.Contains("1978-01-22", fit.Error);
        Assert.Contains("overdispersed", fit.Error);
    }

    [Fact]
    public void A_first_count_of_a_flow_needs_an_earlier_origin()
    {
        string file = folder.Write("weekly.csv", "date,cases\n2024-01-08,160\n2024-01-15,470\n2024-01-22,200\n");
        const string Line = "kermack-mckendrick fit --observe cases=Infection --estimate Beta --format json";
        Assert.Contains("left out", App.Line(Line, file).Json.GetProperty("warnings")[0].GetString());
        JsonElement series = App.Line($"{Line} --origin 2024-01-01", file).Json.GetProperty("series")[0];
        Assert.Equal([7, 14, 21], series.GetProperty("times").EnumerateArray().Select(time => time.GetDouble()));
    }

    [Fact]
    public void Negative_values_of_an_output_need_normal_noise_and_then_no_warning()
    {
        string file = folder.Write("signed.csv", "t,y\n0,1\n1,-0.27\n2,-0.72\n3,-0.9\n");
        Outcome Fit(string noise) => App.Run(
            new ModelApp().Add<Decaying>(), "fit", file, "--observe", "y=Excess", "--estimate", "Speed",
            "--noise", noise, "--format", "json");
        Outcome normal = Fit("normal");
        JsonElement speed = normal.Json.GetProperty("estimates").GetProperty("Speed");
        Assert.Equal(1, speed.GetProperty("value").GetDouble(), 0.01);
        Assert.DoesNotContain("warning", normal.Error, StringComparison.Ordinal);
        Fit("poisson").AssertRefused("If Excess is not a count, use --noise normal");
    }

    [Theory]
    [InlineData("t,n\n1,2\n2,-3\n", "--observe n=I --estimate Beta", "line 3")]
    [InlineData("t,n\n1,2\n1,3\n", "--observe n=I --estimate Beta", "repeats")]
    [InlineData("t,cases\n1,2\n2,3\n", "--observe case=I --estimate Beta", "Did you mean 'cases'")]
    [InlineData("a,b,n\n2,5,2\n1,6,3\n3,2,4\n", "--observe n=I --estimate Beta", "--time")]
    [InlineData("t,n\n1,2\n2,3\n", "--estimate Beta", "--observe")]
    [InlineData("t,n\n1,2\n2,3\n", "--observe n=I", "--estimate")]
    [InlineData("t,n\n1,2\n2,3\n", "--observe n=I --estimate Beta=3", "min:max")]
    [InlineData("t,n\n1,2\n2,3\n", "--observe n=I --estimate Beta --noise poison", "'poisson'")]
    public void Bad_input_is_refused_with_the_way_out(string text, string flags, string words) =>
        App.Line($"kermack-mckendrick fit {flags}", folder.Write("data.csv", text)).AssertRefused(words);
}
