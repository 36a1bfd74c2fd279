namespace EpiGen.Runs;

/// <summary>The times of a result's rows.</summary>
internal static class OutputTimes
{
    /// <summary>A last interval under these is rounding, and gets no row.</summary>
    const double ShareOfRun = 1e-12, ShareOfInterval = 1e-9;

    /// <summary>The start, each interval after it, and the end, which may come after a shorter interval.</summary>
    public static double[] Every(double start, double until, double every)
    {
        if (!(until >= start && double.IsFinite(until)))
        {
            throw new ModelException(Text.Of(
                $"The run ends at {until}, but that must be a finite time no earlier than its start, {start}."));
        }

        if (!(every > 0))
        {
            throw new ModelException(Text.Of($"The interval between rows is {every}, but must be above 0."));
        }

        double whole = Math.Ceiling((until - start) / every * (1 - ShareOfRun) - ShareOfInterval);
        double intervals = until > start ? Math.Max(1, whole) : 0;
        if (intervals >= Limits.OutputRows)
        {
            throw new ModelException(Text.Of($"The run would have {intervals + 1:G4} rows, ")
                + $"and the limit is {Limits.OutputRows}. Use a longer interval.");
        }

        // Dividing by 10 gives 0.3 where multiplying by 0.1 gives 0.30000000000000004.
        double perTime = Math.Round(1 / every);
        bool divides = every < 1 && 1 / perTime == every;
        double[] times = new double[(int)intervals + 1];
        for (int row = 0; row < times.Length - 1; row++)
        {
            times[row] = start + (divides ? row / perTime : row * every);
        }

        times[^1] = until;
        return times;
    }

    public static void Check(ReadOnlySpan<double> times, double start)
    {
        for (int row = 0; row < times.Length; row++)
        {
            if (!(times[row] >= (row > 0 ? times[row - 1] : start) && double.IsFinite(times[row])))
            {
                throw new ModelException(row > 0
                    ? Text.Of($"The times must be finite and increase, but {times[row]} follows {times[row - 1]}.")
                    : Text.Of($"The first time is {times[0]}, but must be finite ")
                        + Text.Of($"and no earlier than the start, {start:G12}."));
            }
        }
    }
}
