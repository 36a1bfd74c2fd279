namespace EpiGen.Cli.Fitting;

internal sealed class FitVerb() : Verb("fit", "Estimate parameters from a data file, with 95% intervals.")
{
    readonly Argument<string> file =
        new("file") { Description = "The observations: CSV, TSV, space-separated text or xlsx." };
    readonly FitFlags flags = new();
    readonly Option<string> save = Flag.Single("--save", "file", "Write the fitted model as a file for --params.");

    public override IEnumerable<Symbol> Flags => [file, .. flags.Flags, save];

    public override IEnumerable<string> Examples =>
    [
        "cases.csv --observe cases=Infection --estimate Beta,I --origin 2024-01-01",
        "cases.csv --observe in_bed=I --estimate Beta=0.1:5,Period.Mean --noise negative-binomial --save fitted.json",
    ];

    public override IReadOnlyList<string> PictureExtensions => [".svg"];

    public override void Run(VerbContext context)
    {
        FitResult<IModel> fit = flags.Fit(context, context.Value(file)!);
        DateTime? origin = context.ReadOptions.Calendar.Origin;
        if (context.Value(save) is { } path)
        {
            context.WriteFile(path, stream => ParameterFile.Write(stream, fit.Model));
        }

        if (context.PicturePath is not null)
        {
            context.WritePicture(Svg.Document(FitFigure.Draw(fit, until: null, origin, context.Cancellation)));
        }

        context.WriteResult(
            writer => FitOutput.WriteText(writer, fit),
            () => FitOutput.Estimates(fit),
            json => FitOutput.WriteJson(json, fit, origin));
    }
}
