using System.Globalization;

namespace EpiGen.Cli.Commands;

/// <summary>Turns whatever a run throws into one line and an exit code.</summary>
internal static class ExitCode
{
    public const int Success = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    public static int Of(Func<int> run, TextWriter error)
    {
        // The libraries underneath, and the model's own code, follow the current culture.
        (CultureInfo culture, CultureInfo language) = (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture);
        CultureInfo.CurrentCulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;
        try
        {
            return run();
        }
        catch (ClosedPipeException)
        {
            return Success;
        }
        catch (Exception failure)
        {
            (int code, string message) = Explain(failure);
            error.WriteLine($"error: {PlainText.Printable(message)}");
            return code;
        }
        finally
        {
            (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture) = (culture, language);
        }
    }

    static (int Code, string Message) Explain(Exception failure) => failure switch
    {
        AggregateException { InnerException: { } first } => Explain(first),
        ModelException => (BadInput, failure.Message),
        ComputationException or IOException => (Failed, failure.Message),
        OperationCanceledException => (Interrupted, "Interrupted. No file was changed."),
        OutOfMemoryException => (Failed, "Memory ran out. Ask for fewer times, or use smaller axes."),
        _ => (Failed, $"{failure.GetType().Name}: {failure.Message}"),
    };
}
