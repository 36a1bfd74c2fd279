namespace EpiGen.Cli.Output;

/// <summary>The process's surroundings, which tests replace.</summary>
/// <param name="Out">For results, as UTF-8.</param>
/// <param name="Error">For progress, warnings and errors.</param>
internal sealed record Terminal(Stream Out, TextWriter Error)
{
    const int UsualWidth = 100;

    public bool OutIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    public int Width { get; init; } = UsualWidth;

    /// <summary>Times the lines of progress, of which there are none without it.</summary>
    public TimeProvider? Clock { get; init; }

    /// <summary>Reads an environment variable.</summary>
    public Func<string, string?> Variable { get; init; } = _ => null;

    public static Terminal OfProcess()
    {
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        }

        return new(new ConsoleStream(), Console.Error)
        {
            OutIsScreen = !Console.IsOutputRedirected,
            ErrorIsScreen = !Console.IsErrorRedirected,
            Width = !Console.IsOutputRedirected && Console.WindowWidth > 0 ? Console.WindowWidth : UsualWidth,
            Clock = TimeProvider.System,
            Variable = Environment.GetEnvironmentVariable,
        };
    }

    public void Note(string message) => Error.WriteLine(PlainText.Printable(message));

    public void Warn(string message) => Note($"warning: {message}");
}
