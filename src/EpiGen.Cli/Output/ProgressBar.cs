using Spectre.Console;

namespace EpiGen.Cli.Output;

/// <summary>Shows progress on standard error: a bar on a screen, and otherwise a plain line now and then.</summary>
internal static class ProgressBar
{
    // Quick work says nothing. The pauses then double, so that a log of hours stays short.
    static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(5), LongestPause = TimeSpan.FromMinutes(5);

    // The bar keeps a sample of every change, so only visible ones, of this share, are passed on.
    const double VisibleShare = 0.002;

    public static T Show<T>(Terminal terminal, string label, Func<Action<double>, T> work) =>
        terminal.ErrorIsScreen ? Draw(terminal, label, work)
        : terminal.Clock is { } clock ? Log(terminal, clock, label, work)
        : work(_ => { });

    // A timer writes the lines, so work that cannot tell its share still shows that it is alive.
    static T Log<T>(Terminal terminal, TimeProvider clock, string label, Func<Action<double>, T> work)
    {
        Lock writing = new();
        (long start, TimeSpan due, double done, bool isOver) = (clock.GetTimestamp(), FirstPause, 0, false);
        using ITimer timer = clock.CreateTimer(_ => WriteIfDue(), null, FirstPause, TimeSpan.FromSeconds(1));
        try
        {
            return work(share => Volatile.Write(ref done, share));
        }
        finally
        {
            lock (writing)
            {
                isOver = true;
            }
        }

        void WriteIfDue()
        {
            lock (writing)
            {
                TimeSpan spent = clock.GetElapsedTime(start);
                if (!isOver && spent >= due)
                {
                    due = spent + (spent < LongestPause ? spent : LongestPause);
                    string state = Volatile.Read(ref done) is > 0 and double share
                        ? Text.Of($"{Math.Floor(100 * share)}% done")
                        : "still at work";
                    Write(Text.Of($"{label}: {state} after {spent.TotalSeconds:F0} s"));
                }
            }
        }

        // A full disk must not end the process from the timer's thread.
        void Write(string line)
        {
            try
            {
                terminal.Note(line);
            }
            catch (IOException)
            {
                isOver = true;
            }
        }
    }

    static T Draw<T>(Terminal terminal, string label, Func<Action<double>, T> work)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new() { Out = new AnsiConsoleOutput(terminal.Error), Interactive = InteractionSupport.Yes });
        return console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(),
                new ElapsedTimeColumn())
            .Start(progress =>
            {
                ProgressTask task = progress.AddTask(Markup.Escape(label), maxValue: 1).IsIndeterminate();
                return work(share =>
                {
                    if (share >= task.Value + VisibleShare)
                    {
                        task.IsIndeterminate(false).Value(share);
                    }
                });
            });
    }
}
