using EpiGen.Bifurcations;

namespace EpiGen.Cli.Analysis;

/// <summary>The flags that ask for a scan of one parameter or a map of two.</summary>
internal sealed class ScanFlags
{
    public Option<string[]> Vary { get; } = Flag.Repeated(
        "--vary",
        "Name=from:to",
        "The parameter to follow. A second gives a stability map; there, add :count for the size of the grid.");

    public Option<string> Attractors { get; } = Flag.Single(
        "--attractors",
        "n",
        $"At how many values past a Hopf point to simulate the cycles. By default {new ScanOptions().Attractors}.");

    public Option<string> Waves { get; } = Flag.Single(
        "--waves", "n", $"The most waves that each such run follows. By default {new ScanOptions().MaxWaves}.");

    public IEnumerable<Symbol> Flags => [Vary, Attractors, Waves];

    /// <summary>A scan for one range, a map for two, and neither for none.</summary>
    public (BifurcationScan<AnyState>? Scan, StabilityMap? Map) Run(VerbContext context, IModel model)
    {
        ScanOptions options = new() { Solver = context.Options };
        options = options with
        {
            Attractors = context.Count(Attractors, 0, Scanner.MaxAttractors) ?? options.Attractors,
            MaxWaves = context.Count(Waves, 1, Scanner.MaxWaves) ?? options.MaxWaves,
        };
        return context.Values(Vary).Select(text => VaryRange.Parse(model, text)).ToArray() switch
        {
            [] => (null, null),
            [var only] => (context.WithProgress("Scanning", progress =>
                Scanner.Run<AnyState>(model, Range(only), options, context.Cancellation, progress)), null),
            [var x, var y] => (null, context.WithProgress("Mapping", progress =>
                Mapper.Run(model, Range(x), Range(y), (Lines(x), Lines(y)), progress, context.Cancellation))),
            _ => throw new ModelException(
                "--vary can be given once, for a scan, or twice, for a map. Fix the other parameters with --set."),
        };

        static int Lines(VaryRange range) => range.Count ?? Mapper.DefaultLines;

        static ParameterRange Range(VaryRange range) => new(range.Path.Name, range.From, range.To);
    }
}
