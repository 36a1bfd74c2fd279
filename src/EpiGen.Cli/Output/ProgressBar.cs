using Spectre.Console;

namespace EpiGen.Cli.Output;

/// <summary>Shows progress on standard error, where that is a screen.</summary>
internal static class ProgressBar
{
    public static T Show<T>(Terminal terminal, string label, Func<Action<double>, T> work) =>
        terminal.ErrorIsScreen ? Draw(terminal, label, work) : work(_ => { });

    static T Draw<T>(Terminal terminal, string label, Func<Action<double>, T> work)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new() { Out = new AnsiConsoleOutput(terminal.Error), Interactive = InteractionSupport.Yes });
        return console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
            .Start(progress =>
            {
                ProgressTask task = progress.AddTask(Markup.Escape(label), maxValue: 1).IsIndeterminate();
                return work(share =>
                {
                    // The task keeps a sample of every change, so only visible ones are passed on.
                    if (share >= task.Value + 0.002)
                    {
                        task.IsIndeterminate(false).Value(share);
                    }
                });
            });
    }
}
