using System.Runtime.InteropServices;

namespace EpiGen.Cli.Commands;

/// <summary>Turns Ctrl+C and a scheduler's SIGTERM into cancellation.</summary>
internal sealed class Interruption : IDisposable
{
    // The model's own code may never look at the token.
    static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    readonly CancellationTokenSource source = new();
    readonly Timer deadline = new(_ => Environment.Exit(ExitCode.Interrupted));
    readonly PosixSignalRegistration[] registrations;

    public Interruption() => registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Cancel),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, Cancel),
    ];

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        // The source holds no resource, and is left for a signal that is still on its way.
        Array.ForEach(registrations, registration => registration.Dispose());
        deadline.Dispose();
    }

    void Cancel(PosixSignalContext signal)
    {
        signal.Cancel = true;
        if (!source.IsCancellationRequested)
        {
            deadline.Change(Grace, Timeout.InfiniteTimeSpan);
            source.Cancel();
        }
    }
}
