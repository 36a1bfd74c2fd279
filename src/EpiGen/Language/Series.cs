namespace EpiGen;

/// <summary>A parameter that follows the clock, read with <see cref="At"/>. It is constant beyond its ends.</summary>
public sealed class Series
{
    readonly double[] times;
    readonly double[] values;

    Series(ReadOnlySpan<double> times, ReadOnlySpan<double> values, bool isLinear)
    {
        if (times.IsEmpty || times.Length != values.Length)
        {
            throw new ModelException("A series needs a value for each time, and at least one, "
                + $"but has {times.Length} times and {values.Length} values.");
        }

        for (int index = 0; index < times.Length; index++)
        {
            if (!double.IsFinite(times[index]) || !double.IsFinite(values[index]))
            {
                throw new ModelException($"A series needs finite numbers, but its point {index + 1} is not.");
            }

            if (index > 0 && times[index] <= times[index - 1])
            {
                throw new ModelException(
                    Text.Of($"The times of a series must increase, but {times[index]} follows {times[index - 1]}."));
            }
        }

        this.times = times.ToArray();
        this.values = values.ToArray();
        IsLinear = isLinear;
    }

    /// <summary>The times of its points, increasing.</summary>
    public ReadOnlySpan<double> Times => times;

    /// <summary>The value at each of <see cref="Times"/>.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>Whether straight lines join the points, rather than steps.</summary>
    public bool IsLinear { get; }

    /// <summary>Each value holds from its time until the next.</summary>
    public static Series Steps(ReadOnlySpan<double> times, ReadOnlySpan<double> values) => new(times, values, false);

    /// <summary>Straight lines join the points.</summary>
    public static Series Linear(ReadOnlySpan<double> times, ReadOnlySpan<double> values) => new(times, values, true);

    /// <summary>The value at a time.</summary>
    public double At(double time)
    {
        int found = Array.BinarySearch(times, time), next = found >= 0 ? found + 1 : ~found;
        if (next == 0 || next == times.Length || !IsLinear)
        {
            return values[Math.Max(next - 1, 0)];
        }

        double share = (time - times[next - 1]) / (times[next] - times[next - 1]);
        return double.Lerp(values[next - 1], values[next], share);
    }
}
