using System.CommandLine.Parsing;

namespace EpiGen.Cli.Commands;

/// <summary>What a verb works with. It writes its results with one call of one of the <c>Write</c> methods.</summary>
internal sealed class VerbContext(
    Func<IModel> createModel, ParseResult parsed, Terminal terminal, CancellationToken cancellation)
{
    /// <summary>
    /// The model with <c>--params</c> and <c>--set</c> applied. That happens on first use, so a verb that reads its
    /// own data file before then lets that file's first date be time 0.
    /// </summary>
    public IModel Model => field ??= createModel();

    /// <summary>The model's members, which are known without applying its settings.</summary>
    public required ModelInfo Info { get; init; }

    /// <summary>Whether <c>--params</c> or <c>--set</c> was given.</summary>
    public bool HasSettings { get; init; }

    public required SolverOptions Options { get; init; }

    public required ReadOptions ReadOptions { get; init; }

    /// <summary>The format that <c>--format</c> or the extension of <c>--out</c> names, if any.</summary>
    public OutputFormat? AskedFormat { get; init; }

    public OutputFormat Format => AskedFormat ?? OutputFormat.Text;

    /// <summary>The file for the results, or null for standard output.</summary>
    public string? ResultPath { get; init; }

    /// <summary>The file for a picture, where <c>--out</c> asks for one.</summary>
    public string? PicturePath { get; init; }

    public Terminal Terminal => terminal;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Whether a person is reading the results as they come.</summary>
    public bool WritesToScreen => ResultPath is null && terminal.OutIsScreen;

    /// <summary>Whether a flag was given.</summary>
    public bool Has(Symbol flag) => parsed.GetResult(flag) is OptionResult { Implicit: false };

    public T? Value<T>(Option<T> flag) => parsed.GetValue(flag);

    public T? Value<T>(Argument<T> argument) => parsed.GetValue(argument);

    public string[] Values(Option<string[]> flag) => parsed.GetValue(flag) ?? [];

    /// <summary>The items of all the lists that a repeated flag was given.</summary>
    public string[] Items(Option<string[]> flag) => [.. Values(flag).SelectMany(list => ArgumentText.List(list))];

    public double? Number(Option<string> flag) => Value(flag) is { } text ? ArgumentText.Number(text, flag.Name) : null;

    public double[]? Numbers(Option<string> flag) => Value(flag) is { } list
        ? [.. ArgumentText.List(list).Select(item => ArgumentText.Number(item, flag.Name))]
        : null;

    public int? Count(Option<string> flag, int least, int most) =>
        Value(flag) is { } text ? ArgumentText.Count(text, flag.Name, least, most) : null;

    public void Warn(string message) => terminal.Warn(message);

    public void WriteText(Action<TextWriter> write) => WriteFile(ResultPath, stream => stream.WriteText(write));

    /// <summary>Writes one JSON object, whose properties the caller adds.</summary>
    public void WriteJson(Action<Utf8JsonWriter> write, bool indented = true) =>
        WriteFile(ResultPath, stream => stream.WriteJson(write, indented));

    /// <summary>Writes a result in the form that <see cref="Format"/> asks for: the table is for CSV.</summary>
    public void WriteResult(Action<TextWriter> text, Func<Table> table, Action<Utf8JsonWriter> json)
    {
        if (Format == OutputFormat.Json)
        {
            WriteJson(json);
        }
        else
        {
            WriteText(Format == OutputFormat.Csv ? table().WriteCsv : text);
        }
    }

    public void WritePicture(string markup) =>
        WriteFile(PicturePath, stream => stream.WriteText(writer => writer.Write(markup)));

    /// <summary>Writes any file whole or not at all; without a path, standard output.</summary>
    public void WriteFile(string? path, Action<Stream> write)
    {
        if (path is null || OutputFile.IsStandardOutput(path))
        {
            write(terminal.Out);
            terminal.Out.Flush();
        }
        else
        {
            OutputFile.Write(path, write, cancellation);
        }
    }

    /// <summary>Does long work under a progress bar. The work may report the share that is done, from 0 to 1.</summary>
    public T WithProgress<T>(string label, Func<Action<double>, T> work) => ProgressBar.Show(terminal, label, work);
}
