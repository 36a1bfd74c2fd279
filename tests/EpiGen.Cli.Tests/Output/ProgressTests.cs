using EpiGen.Cli.Output;

namespace EpiGen.Cli.Tests.Output;

public class ProgressTests
{
    readonly HandClock clock = new();

    [Fact]
    public void Quick_work_writes_nothing() => Assert.Empty(Logged(report => clock.Advance(4)));

    [Fact]
    public void Long_work_writes_plain_lines_ever_more_rarely() => Assert.Equal(
        ["Work: still at work after 5 s", "Work: 25% done after 10 s", "Work: 25% done after 20 s"],
        Logged(report =>
        {
            clock.Advance(7);
            report(0.259);
            clock.Advance(30);
        }));

    [Fact]
    public void An_hour_takes_few_lines() => Assert.InRange(Logged(report => clock.Advance(3600)).Length, 12, 20);

    string[] Logged(Action<Action<double>> work)
    {
        using MemoryStream output = new();
        using StringWriter error = new();
        ProgressBar.Show(new(output, error) { Clock = clock }, "Work", report =>
        {
            work(report);
            return 0;
        });

        // A tick may still be on its way when the work ends.
        clock.Advance(1000);
        Assert.Equal(0, output.Length);
        return error.ToString().Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
    }

    sealed class HandClock : TimeProvider
    {
        Action? tick;
        long seconds;

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => seconds;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            tick = () => callback(state);
            return base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }

        public void Advance(int by)
        {
            for (long end = seconds + by; seconds < end; tick?.Invoke())
            {
                seconds++;
            }
        }
    }
}
