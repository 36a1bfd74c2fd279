namespace EpiGen.Cli.Commands;

/// <summary>The flags that every verb takes, read into its <see cref="VerbContext"/>.</summary>
internal sealed class CommonFlags(Verb verb)
{
    static readonly string[] ForeignExtensions = [".svg", ".html", ".htm", ".png", ".jpg", ".pdf", ".xlsx", ".xls"];

    readonly Option<string[]> set = Flag.Repeated(
        "--set", "Name=value", "Change a value: Beta=0.4, Alpha[core]=3.5, Period=gamma(5,2.5), Contacts=@matrix.csv.");

    readonly Option<string[]> parameters =
        Flag.Repeated("--params", "file.json", "Read values from a file; --set overrides them.");
    readonly Option<string> tolerance =
        Flag.Single("--tolerance", "1e-6", "The relative error that the solver aims for.");
    readonly Option<string> format = Flag.Single(
        "--format",
        string.Join("|", verb.Formats.Select(EnumText.Of)),
        "The form of the results. By default, as --out ends, or text.");

    readonly Option<string> output = Flag.Single("--out", "file", verb.PictureExtensions is [string picture, ..]
        ? $"Write to this file, whole or not at all. A name that ends in {picture} gets the picture."
        : "Write to this file, whole or not at all.");

    readonly ReadFlags reading = new();

    public IEnumerable<Symbol> Flags => [set, parameters, tolerance, format, output, .. reading.Flags];

    public VerbContext Read(ParseResult parsed, IModel defaults, Terminal terminal, CancellationToken cancellation)
    {
        string? path = parsed.GetValue(output);
        string extension = Path.GetExtension(path ?? "").ToLowerInvariant();
        bool isPicture = verb.PictureExtensions.Contains(extension);
        if (!isPicture && ForeignExtensions.Contains(extension))
        {
            throw new ModelException($"{verb.Name} cannot write a {extension} file. Use "
                + $"{string.Join(", ", verb.Formats.Select(ExtensionOf).Concat(verb.PictureExtensions))}.");
        }

        if (path is not null)
        {
            OutputFile.CheckPlace(path);
        }

        ReadOptions readOptions = reading.Read(parsed, defaults.Info.TimeUnit, terminal.Warn);
        List<IEnumerable<Setting>> layers =
        [
            .. (parsed.GetValue(parameters) ?? []).Select(file => ParameterFile.Read(file, defaults.Info, readOptions)),
            (parsed.GetValue(set) ?? []).Select(Setting.Parse),
        ];
        return new(() => new ModelSettings(readOptions).Apply(defaults, layers), parsed, terminal, cancellation)
        {
            Info = defaults.Info,
            HasSettings = layers.Any(layer => layer.Any()),
            Options = parsed.GetValue(tolerance) is { } text
                ? new SolverOptions { Tolerance = ArgumentText.Number(text, tolerance.Name) }
                : new SolverOptions(),
            ReadOptions = readOptions,
            AskedFormat = ReadFormat(parsed.GetValue(format), extension),
            ResultPath = isPicture ? null : path,
            PicturePath = isPicture ? path : null,
        };
    }

    static string ExtensionOf(OutputFormat format) => format switch
    {
        OutputFormat.Text => ".txt",
        OutputFormat.Latex => ".tex",
        OutputFormat.Mermaid => ".mmd",
        _ => $".{EnumText.Of(format)}",
    };

    OutputFormat? ReadFormat(string? asked, string extension) => asked is null
        ? verb.Formats.Where(each => ExtensionOf(each) == extension).FirstOrNull()
        : verb.Formats[NameMatch.Find(asked, [.. verb.Formats.Select(EnumText.Of)], $"{verb.Name} has no format")];
}
