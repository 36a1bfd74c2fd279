namespace EpiGen.Cli.Fitting;

/// <summary>The flags that describe a fit.</summary>
internal sealed class FitFlags
{
    readonly Option<string[]> observe = Flag.Repeated(
        "--observe",
        "column=Member",
        "A column and the compartment, output or flow that it measures; cumulative(Flow) for running totals.");

    readonly Option<string[]> estimate = Flag.Repeated("--estimate", "Name[=min:max],...", "The numbers to estimate.");
    readonly Option<string> noise = Flag.Single("--noise", "kind", "poisson (default), negative-binomial or normal.");
    readonly Option<string> time =
        Flag.Single("--time", "column", "The column of times or dates, where it is not clear.");

    readonly Option<string> period = Flag.Single(
        "--period",
        "length|gap",
        "The time that one count of a flow covers; gap for all since the last. Default: the usual spacing.");

    readonly Option<string> starts =
        Flag.Single("--starts", "count", "Searches in each round; 1 for a local one alone. Default: 8.");

    public IEnumerable<Symbol> Flags => [observe, estimate, noise, time, period, starts];

    /// <summary>Fits the context's model to a file, and passes on the warnings.</summary>
    public FitResult<IModel> Fit(VerbContext context, string path)
    {
        FitOptions options = new() { Noise = ReadNoise(context.Value(noise)), Solver = context.Options };
        options = options with { GivenStarts = context.Count(starts, 1, Limits.FitStarts) };
        Unknown[] unknowns = [.. context.Items(estimate).Select(ReadUnknown)];
        if (unknowns.Length == 0)
        {
            throw new ModelException(
                "Say which numbers to estimate, as in --estimate Beta,Tau. The verb describe lists them.");
        }

        ObservationFile file = new(
            DataTable.Read(path, context.ReadOptions), context.Info, options.Noise, ReadPeriod(context.Value(period)));
        Observations[] data = file.Read(context.Values(observe), context.Value(time));
        FitResult<IModel> fit = context.WithProgress("Fitting", progress =>
            context.Model.Fit(data, unknowns, options with { Progress = progress }, context.Cancellation));
        fit.Warnings.ForEach(context.Warn);

        return fit;
    }

    static Noise ReadNoise(string? text) => text is null
        ? Noise.Poisson
        : (Noise)NameMatch.Find(text, [.. Enum.GetValues<Noise>().Select(EnumText.Of)], "There is no noise");

    static double? ReadPeriod(string? text) => text?.ToLowerInvariant() switch
    {
        null => null,
        "gap" => double.PositiveInfinity,
        _ => ArgumentText.Number(text, "--period"),
    };

    static Unknown ReadUnknown(string text)
    {
        if (ArgumentText.Pair(text) is not (string name, string range))
        {
            return text;
        }

        double? Bound(string end) =>
            string.IsNullOrWhiteSpace(end) ? null : ArgumentText.NumberOrInfinity(end, $"--estimate {name}");
        return range.Split(':') is [string min, string max]
            ? new(name, Bound(min), Bound(max))
            : throw new ModelException(
                $"'{text}' is not a range. Write {name}=min:max, or give a first guess with --set {text}.");
    }
}
