using EpiGen.Cli.Analysis;
using EpiGen.Cli.Fitting;
using EpiGen.Cli.Simulate;

namespace EpiGen.Cli.Report;

internal sealed class ReportVerb()
    : Verb("report", "Write one HTML page: the model, its trajectories, R0 and stability, and any scan or fit.")
{
    readonly Argument<string?> file =
        new("file") { Description = "Observations to fit the model to first.", Arity = ArgumentArity.ZeroOrOne };
    readonly TimeFlags time = new();
    readonly ShowFlag show = new();
    readonly CompareFlag compare = new();
    readonly ScanFlags scanFlags = new();
    readonly FitFlags fitFlags = new();

    public override IEnumerable<Symbol> Flags =>
        [file, .. time.Flags, show.Option, compare.Option, .. scanFlags.Flags, .. fitFlags.Flags];

    public override IEnumerable<string> Examples =>
    [
        "--out report.html",
        "--compare exponential --compare \"Lockdown: Beta=0.3\" --out report.html",
        "--vary Beta=0.1:2 --out report.html",
        "cases.csv --observe cases=Infection --estimate Beta --until 120 --out report.html",
    ];

    public override IReadOnlyList<string> PictureExtensions => [".html", ".htm"];

    public override void Run(VerbContext context)
    {
        string path = context.PicturePath ?? context.ResultPath
            ?? throw new ModelException("A report needs a file. Add --out report.html.");
        if (context.PicturePath is null && OutputFile.IsOrdinary(path))
        {
            throw new ModelException($"A report is an HTML page. Name it {Path.ChangeExtension(path, ".html")}.");
        }

        FitResult<IModel>? fit = Fit(context);
        IModel model = fit?.Model ?? context.Model;
        Scenario[] scenarios = compare.Read(context, model);
        double[] times = time.ReadTimes(context, [.. scenarios.Select(scenario => scenario.Model)], forPicture: true);
        LabelledRun[] runs = [.. scenarios.Select(scenario => scenario.Run(times, context))];
        int[]? shown = context.Values(show.Option).Length > 0 ? show.ReadColumns(context, runs[0].Run.Shape) : null;
        (BifurcationScan<AnyState>? scan, StabilityMap? map) = scanFlags.Run(context, model);
        AnalysedScenario[] analysed = [.. scenarios.Select(scenario => AnalysedScenario.Of(scenario, context))];

        var page = new Page(model.Info.Name, model.Info.Summary);
        AnalysisSections.AddSummary(page, analysed);
        ModelSections.AddStructure(page, model.Info);
        ModelSections.AddValues(page, scenarios);
        ModelSections.AddWaits(page, scenarios);
        if (fit is not null)
        {
            AddFit(page, fit, context);
        }

        RunSection.Add(page, runs, shown);
        AnalysisSections.AddStability(page, analysed);
        AnalysisSections.AddBifurcations(page, scan, map);

        string? version = typeof(ReportVerb).Assembly.GetName().Version?.ToString(3);
        string html = page.ToHtml(
            Text.Of($"Made by EpiGen {version}, at a relative tolerance of {context.Options.Tolerance:0.###e0}."));
        context.WriteFile(path, stream => stream.WriteText(writer => writer.Write(html)));
        analysed.SelectMany(scenario => scenario.Caveats).Concat(scan?.Notes ?? map?.Notes ?? []).Distinct()
            .ForEach(context.Warn);
        if (context.PicturePath is not null)
        {
            WriteSummary(context, analysed, fit);
            context.Terminal.Note($"Wrote {path}.");
        }
    }

    FitResult<IModel>? Fit(VerbContext context)
    {
        if (context.Value(file) is { } path)
        {
            return fitFlags.Fit(context, path);
        }

        return fitFlags.Flags.FirstOrDefault(context.Has) is { } flag
            ? throw new ModelException($"{flag.Name} is for a fit. Name the data file too, as in 'report cases.csv'.")
            : null;
    }

    void AddFit(Page page, FitResult<IModel> fit, VerbContext context)
    {
        page.Section("The fit");
        string? name = Path.GetFileName(context.Value(file));
        page.Paragraph($"The model was fitted to {name}, and the whole page uses these estimates.");
        fit.Warnings.ForEach(page.Warning);
        page.InGrid(() =>
        {
            DateTime? origin = context.ReadOptions.Calendar.Origin;
            foreach (Chart chart in FitFigure.Draw(fit, context.Number(time.Until), origin, context.Cancellation))
            {
                page.Chart(chart, "The fit over the data. The band holds the curves of all estimates that the data "
                    + "do not reject; single observations scatter more widely.");
            }

            page.Block("Estimates", () =>
            {
                page.Table(FitOutput.Estimates(fit));
                page.Paragraph(string.Join(" ", FitOutput.Sentences(fit)));
            });
        });
    }

    static void WriteSummary(VerbContext context, AnalysedScenario[] scenarios, FitResult<IModel>? fit) =>
        context.WriteResult(
            writer =>
            {
                if (fit is not null)
                {
                    FitOutput.WriteText(writer, fit);
                    writer.WriteLine();
                }

                AnalysedScenario.Compare(scenarios).WriteText(writer);
            },
            () => AnalysedScenario.Compare(scenarios),
            json => WriteJson(json, scenarios, fit, context.ReadOptions.Calendar.Origin));

    static void WriteJson(Utf8JsonWriter json, AnalysedScenario[] scenarios, FitResult<IModel>? fit, DateTime? origin)
    {
        WriteScenario(scenarios[0]);
        json.WriteObjects("compared", scenarios[1..], WriteScenario);
        json.Object("fit", fit, fitted => FitOutput.WriteJson(json, fitted, origin));

        void WriteScenario(AnalysedScenario scenario)
        {
            json.WriteString("label", scenario.Label);
            if (scenario.Analysis is { } analysis)
            {
                AnalysisJson.Write(json, analysis, ages: []);
            }
        }
    }
}
