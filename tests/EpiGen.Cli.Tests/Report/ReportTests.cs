using System.Diagnostics;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using EpiGen.Cli.Report;

namespace EpiGen.Cli.Tests.Report;

public sealed class ReportTests : IDisposable
{
    const string Hostile = "<script>x</script>&\"_{a}";

    readonly TempFolder folder = new();

    public static TheoryData<string> Models => [.. App.GalleryModels.Select(model => model.Info.Name), "Assorted"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Models))]
    public void Every_model_has_a_self_contained_report(string model)
    {
        (string printed, string html) = Report(model);
        Assert.Contains("R0", printed);
        Assert.InRange(Regex.Count(html, "<svg"), 3, 20);
        Assert.DoesNotMatch(@"<script|src=|href=|NaN", html);
        string[] ids = [.. Regex.Matches(html, " id=\"([^\"]*)\"").Select(id => id.Groups[1].Value)];
        Assert.Distinct(ids);
        Assert.Equal(ids.ToHashSet(),
            Regex.Matches(html, @"url\(#([^)]*)\)").Select(link => link.Groups[1].Value).ToHashSet());
    }

    [Fact]
    public void Every_equation_of_the_gallery_is_typeset() => Assert.All(
        App.GalleryModels.SelectMany(model => model.Info.Equations).Select(equation => equation.Latex)
            .Append(@"\frac{dS}{dt} = -\beta S"),
        latex => Assert.NotNull(MathMarkup.Of(latex)));

    [Theory]
    [InlineData(@"\frac{a}{2}", "<mfrac><mrow><mi>a</mi></mrow><mrow><mn>2</mn></mrow></mfrac>")]
    [InlineData(@"\int_0^t", "<msubsup><mo>∫</mo><mn>0</mn><mi>t</mi></msubsup>")]
    [InlineData(@"a < \mathit{b\_c}", "<mi>a</mi><mo>&lt;</mo><mi>b_c</mi>")]
    [InlineData(@"\unknown", null)]
    [InlineData(@"\frac{a", null)]
    public void Latex_becomes_mathml_or_nothing(string latex, string? mathml) => Assert.Equal(
        mathml, MathMarkup.Of(latex) is [XElement math]
            ? string.Concat(math.Nodes().Select(node => node.ToString(SaveOptions.DisableFormatting)))
            : null);

    [Fact]
    public void Scenarios_are_compared_on_the_terminal_and_the_page()
    {
        string saved = folder.Write("mild.json", """{"Beta": 0.1}""");
        (string printed, string html) = Report(
            "seir", "--format", "csv", "--compare", "exponential", "--compare",
            "Slow: Beta=0.3, Infectious=gamma(mean=4, sd=2)", "--compare", saved);
        Assert.StartsWith(",Seir,Exponential stays,Slow,mild\nR0,2.5,2.5,1.2,0.5\n", printed);
        Assert.Contains("exponential(mean=5)", html);
    }

    [Fact]
    public void A_scan_and_a_fit_get_their_sections()
    {
        Assert.Contains(
            ">Hopf</text>", Report("fatal-logistic", "--vary", "Beta=0.0005:0.006", "--attractors", "0").Html);
        string html = Report(
            "sis", WriteCases(), "--observe", $"{Hostile}=I", "--estimate", "Beta", "--noise", "normal").Html;
        Assert.Contains(">Projection</text>", html);
        Assert.DoesNotContain("<script", html);
    }

    [Theory]
    [InlineData("seir simulate --show I --compare exponential --log", "Exponential stays")]
    [InlineData("age-groups simulate", "Dead (total)")]
    [InlineData("sis simulate --at 0 --set S=0 --set I=0 --log", "Size")]
    [InlineData("sis bifurcate --vary Beta=0.1:1", "Transcritical")]
    [InlineData("sis bifurcate --vary Beta=0.1:1:5 --vary Mu=0.15:0.6:5", "Stable endemic")]
    public void A_figure_is_well_formed_svg(string line, string label) => Assert.Contains(label, LabelsOfFigure(line));

    [Fact]
    public void Labels_stay_text_in_figures_and_pages()
    {
        Assert.Contains(
            $"I[{Hostile}]", LabelsOfFigure("gonorrhoea simulate --show I --set", $"Group={Hostile},b\u0001,c"));
        Assert.Contains(
            Hostile, LabelsOfFigure("sis fit --estimate Beta --noise normal --observe", $"{Hostile}=I", WriteCases()));
        Assert.DoesNotContain(
            "<script", Report("gonorrhoea", "--set", $"Group={Hostile},b,c", "--compare", $"{Hostile}: Alpha=2").Html);
    }

    [Theory]
    [InlineData("sis report", "Add --out report.html")]
    [InlineData("sis report --out report.txt", "report.html")]
    [InlineData("sis report --out r.html --estimate Beta", "Name the data file")]
    [InlineData("sis report --out r.html --compare exponential", "No parameter of Sis is a waiting time")]
    [InlineData("sis report --out r.html --compare faster", "not a scenario")]
    public void Bad_input_names_the_cause(string line, string words) => App.Line(line).AssertRefused(words);

    [Fact]
    public async Task Chromium_lays_the_page_out_within_a_narrow_screen()
    {
        string? chromium = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            .SelectMany(place => ((string[])["chromium", "chromium-browser"]).Select(name => Path.Combine(place, name)))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(chromium is null, "Chromium is not on PATH.");
        const string Probe = """
            <script>
            document.documentElement.style.width = "360px";
            const figures = [...document.querySelectorAll("svg")]
                .filter(svg => svg.getBoundingClientRect().height > 20);
            const requests = performance.getEntriesByType("resource");
            document.title = `${figures.length} figures, ${document.body.scrollWidth} wide, `
                + `${requests.length} requests`;
            </script>
            """;
        string html = Report("seir", "--compare", "exponential").Html;
        string[] flags =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", $"--user-data-dir={folder["profile"]}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[],
            "--dump-dom", new Uri(folder.Write("probe.html", html + Probe)).AbsoluteUri,
        ];
        using var browser = Process.Start(
            new ProcessStartInfo(chromium, flags) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        using CancellationTokenRegistration stop = patience.Token.Register(() => browser.Kill(entireProcessTree: true));
        browser.BeginErrorReadLine();
        string loaded = await browser.StandardOutput.ReadToEndAsync(patience.Token);
        await browser.WaitForExitAsync(patience.Token);
        Assert.Contains($"<title>{Regex.Count(html, "<svg")} figures, 360 wide, 0 requests</title>", loaded);
    }

    (string Printed, string Html) Report(string model, params string[] flags) =>
        (App.Run([model, "report", "--out", folder["report.html"], .. flags]).Result, folder.Read("report.html"));

    string[] LabelsOfFigure(string line, params string[] more)
    {
        App.Line(line, [.. more, "--out", folder["figure.svg"]]).AssertSucceeded();
        return [.. XDocument.Load(folder["figure.svg"]).Descendants().Where(element => element.Name.LocalName == "text")
            .Select(text => text.Value.Replace("\u200B", ""))];
    }

    string WriteCases() =>
        folder.Write("cases.tsv",
            $"time\t\"{Hostile.Replace("\"", "\"\"")}\"\n5\t0.04\n10\t0.16\n15\t0.35\n20\t0.53\n");
}
