using System.Collections.Concurrent;

namespace EpiGen.Fitting;

/// <summary>What a run tells of itself.</summary>
internal readonly record struct RunLog(long Steps, IReadOnlyList<string> Warnings);

/// <summary>Simulates instances of one model and takes readings off them. Threads may share it.</summary>
internal sealed class Predictor(SolverOptions options)
{
    readonly ConcurrentBag<RunDriver> idle = [];

    /// <summary>The values of each reading. Before the start, nothing moves and all stands as at the start.</summary>
    public (double[][] Means, RunLog Log) Read(
        IModel model, IReadOnlyList<SeriesReading> readings, CancellationToken cancellation)
    {
        RunDriver driver = idle.TryTake(out RunDriver? spare) ? spare : new(model, options);
        try
        {
            driver.Restart(model);
            double start = driver.Time;
            IEnumerable<double> wanted = readings.SelectMany(reading => reading.Ends.Concat(reading.Starts ?? []));
            double[] times = [start, .. wanted.Where(time => time > start).Distinct().Order()];
            Trajectory run = driver.Record(times, cancellation);
            double[][] means = [.. readings.Select(reading => Take(reading, times, run.Total(
                reading.Columns.Select(column => run.Shape.ColumnOf(column.Member) + column.Element))))];
            return (means, new(driver.Steps, run.Warnings));
        }
        finally
        {
            idle.Add(driver);
        }
    }

    // A flow's rows are summed over each interval, as a difference of totals would lose a small tail.
    static double[] Take(SeriesReading reading, double[] times, double[] rows)
    {
        int RowOf(double time) => time < times[0] ? -1 : Array.BinarySearch(times, time);
        if (reading.Starts is null)
        {
            return Array.ConvertAll(reading.Ends, time => rows[Math.Max(RowOf(time), 0)]);
        }

        double[] moved = new double[reading.Ends.Length];
        (int After, int Through, double Sum) running = (-1, -1, 0);
        for (int index = 0; index < moved.Length; index++)
        {
            (int after, int through) = (RowOf(reading.Starts[index]), RowOf(reading.Ends[index]));
            running = after == running.After && through >= running.Through ? running : (after, after, 0);
            while (running.Through < through)
            {
                running.Sum += rows[++running.Through];
            }

            moved[index] = running.Sum;
        }

        return moved;
    }
}
