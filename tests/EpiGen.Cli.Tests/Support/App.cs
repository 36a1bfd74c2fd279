using System.Globalization;
using System.Text;
using System.Text.Json;
using EpiGen.Cli.Output;
using Gallery;

namespace EpiGen.Cli.Tests;

/// <summary>Runs the gallery's command line, with the tests' own models, in this process.</summary>
internal static class App
{
    public static IModel[] GalleryModels { get; } =
        [.. typeof(Seir).Assembly.GetExportedTypes().Where(type => type.IsAssignableTo(typeof(IModel)))
            .Select(Activator.CreateInstance).Cast<IModel>()];

    public static Outcome Run(params string[] args) => Run(terminal => terminal, default, args);

    public static Outcome Run(
        Func<Terminal, Terminal> surroundings, CancellationToken cancellation, params string[] args)
    {
        ModelApp own = new ModelApp().Add<Assorted>().Add<Explosive>();
        return Run(GalleryModels.Aggregate(own, (app, model) => app.Add(model)), surroundings, args, cancellation);
    }

    public static Outcome Run(ModelApp app, params string[] args) => Run(app, terminal => terminal, args, default);

    static Outcome Run(
        ModelApp app, Func<Terminal, Terminal> surroundings, string[] args, CancellationToken cancellation)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        int exitCode = app.Run(args, surroundings(new(output, error)), cancellation);
        return new(exitCode, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    /// <summary>Runs a line whose arguments hold no spaces, followed by any that may.</summary>
    public static Outcome Line(string line, params string[] more) =>
        Run([.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]);
}

internal sealed record Outcome(int ExitCode, string Out, string Error)
{
    /// <summary>Standard output, of a run that must have succeeded.</summary>
    public string Result
    {
        get
        {
            Assert.True(ExitCode == 0, Error);
            return Out;
        }
    }

    public JsonElement Json => JsonElement.Parse(Result);

    public string[] Lines => Result.TrimEnd('\n').Split('\n');

    /// <summary>A column of CSV that has no quoted commas before it.</summary>
    public double[] Column(string header)
    {
        int column = Array.IndexOf(Lines[0].Split(','), header);
        return [.. Lines.Skip(1).Select(line => double.Parse(line.Split(',')[column], CultureInfo.InvariantCulture))];
    }

    public void AssertSucceeded() => Assert.True(ExitCode == 0, Error);

    public void AssertRefused(string words, int exitCode = 2)
    {
        Assert.Contains(words, Error, StringComparison.Ordinal);
        Assert.Equal(exitCode, ExitCode);
        Assert.DoesNotContain("Exception", Error, StringComparison.Ordinal);
    }
}
