namespace EpiGen.Cli.Simulate;

internal sealed class SimulateVerb()
    : Verb("simulate", "Run the model and print its compartments, outputs or flows over time.")
{
    readonly TimeFlags time = new();
    readonly ShowFlag show = new();
    readonly CompareFlag compare = new();
    readonly Option<bool> logarithmic = Flag.Switch("--log", "Give the picture a logarithmic scale.");

    public override IEnumerable<Symbol> Flags => [.. time.Flags, show.Option, compare.Option, logarithmic];

    public override IEnumerable<string> Examples =>
    [
        "--until 200 --every 7",
        "--at 10,20,50 --show I --format json",
        "--until 200 --show I --compare exponential --out run.svg",
    ];

    public override IReadOnlyList<string> PictureExtensions => [".svg"];

    public override void Run(VerbContext context)
    {
        bool isPicture = context.PicturePath is not null;
        if (!isPicture && (context.Values(compare.Option).Length > 0 || context.Value(logarithmic)))
        {
            throw new ModelException("--compare and --log are for a picture. Add --out run.svg.");
        }

        Scenario[] scenarios = compare.Read(context, context.Model);
        var driver = new RunDriver(context.Model, context.Options);
        int[] columns = show.ReadColumns(context, driver.Shape);
        double[] times = time.ReadTimes(context, [.. scenarios.Select(scenario => scenario.Model)], isPicture);
        Trajectory run = driver.Record(times, context.Cancellation);
        run.Warnings.ForEach(context.Warn);
        if (isPicture)
        {
            LabelledRun[] runs =
                [new(scenarios[0].Label, run), .. scenarios[1..].Select(scenario => scenario.Run(times, context))];
            context.WritePicture(
                Svg.Document(RunFigure.Draw(runs, RunFigure.CurvesOf(run.Shape, columns), context.Value(logarithmic))));
        }

        if (!isPicture || context.AskedFormat is not null)
        {
            Write(context, new ShownRun(run, columns));
        }
    }

    static void Write(VerbContext context, ShownRun run)
    {
        if (context.Format == OutputFormat.Json)
        {
            context.WriteJson(json => run.WriteJson(json, context.Cancellation), indented: false);
            return;
        }

        context.WriteText(writer =>
        {
            run.WriteRows(writer, context.Format, context.Cancellation);
            if (context.Format == OutputFormat.Text && context.WritesToScreen)
            {
                TerminalChart.Write(writer, run, context.Terminal.Width);
            }
        });
    }
}
