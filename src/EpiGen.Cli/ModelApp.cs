using EpiGen.Cli.Analysis;
using EpiGen.Cli.Describe;
using EpiGen.Cli.Fitting;
using EpiGen.Cli.Report;
using EpiGen.Cli.Simulate;
using EpiGen.Cli.Sweep;

namespace EpiGen;

/// <summary>A command line for one or more models, to describe, simulate, analyse, sweep, fit and report.</summary>
public sealed class ModelApp
{
    readonly List<ModelEntry> entries = [];

    /// <summary>Runs the command line of one model.</summary>
    /// <inheritdoc cref="Run(string[])"/>
    public static int Run<TModel>(string[] args)
        where TModel : IModel, new() =>
        new ModelApp().Add<TModel>().Run(args);

    /// <summary>Adds a model with its default values. Among several, the first argument names one.</summary>
    public ModelApp Add<TModel>()
        where TModel : IModel, new()
    {
        entries.Add(new(typeof(TModel).Name, () => new TModel()));
        return this;
    }

    /// <summary>Adds an instance, whose values are the defaults.</summary>
    /// <param name="model">The instance.</param>
    /// <param name="name">Its name on the command line, where that is not its class's.</param>
    public ModelApp Add(IModel model, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        entries.Add(new(name ?? model.Info.Name, () => model));
        return this;
    }

    /// <summary>Runs the verb that the arguments name.</summary>
    /// <param name="args">The program's arguments.</param>
    /// <returns>The exit code: 0 on success, 1 if a computation failed, 2 for bad input, 130 if interrupted.</returns>
    public int Run(string[] args)
    {
        ArgumentNullException.ThrowIfNull(args);
        using var interruption = new Interruption();
        return Run(args, Terminal.OfProcess(), interruption.Token);
    }

    internal int Run(string[] args, Terminal terminal, CancellationToken cancellation) =>
        ExitCode.Of(() => new CommandTree(entries, CreateVerbs(), terminal).Run(args, cancellation), terminal.Error);

    static Verb[] CreateVerbs() =>
    [
        new DescribeVerb(),
        new SimulateVerb(),
        new AnalyzeVerb(),
        new BifurcateVerb(),
        new SweepVerb(),
        new FitVerb(),
        new ReportVerb(),
    ];
}
