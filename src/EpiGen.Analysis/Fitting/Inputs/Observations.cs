namespace EpiGen;

/// <summary>
/// Measurements of one quantity of a model. A compartment or an output is compared at each time, and a flow as the
/// number that it moved in the reporting period that ends at that time.
/// </summary>
public sealed class Observations
{
    /// <summary>Takes the measurements in any order.</summary>
    /// <param name="member">Such as <c>I</c>, <c>Onset</c> or <c>I[core]</c>. An unindexed array is summed.</param>
    /// <param name="times">Times on the model's clock, all different.</param>
    /// <param name="values">A value for each time. NaN is a missing one.</param>
    public Observations(string member, IEnumerable<double> times, IEnumerable<double> values)
    {
        ArgumentNullException.ThrowIfNull(member);
        double[] allTimes = [.. times], allValues = [.. values];
        if (allTimes.Length != allValues.Length)
        {
            throw new ModelException(
                $"The observations of {member} have {allTimes.Length} times but {allValues.Length} values.");
        }

        (double Time, double Value)[] known =
            [.. allTimes.Zip(allValues).Where(pair => !double.IsNaN(pair.Second)).Order()];
        if (known.Length == 0 || !known.All(pair => double.IsFinite(pair.Time) && double.IsFinite(pair.Value)))
        {
            throw new ModelException(
                $"The observations of {member} need at least one value, and finite times and values.");
        }

        (Member, Times, Values) = (member, [.. known.Select(pair => pair.Time)], [.. known.Select(pair => pair.Value)]);
        if (Times.CountBy(time => time).FirstOrDefault(time => time.Value > 1) is { Value: > 1 } repeated)
        {
            throw new ModelException(
                Text.Of($"The observations of {member} repeat the time {repeated.Key}. Keep one value for each time."));
        }
    }

    /// <summary>The compartment, output or flow that was measured.</summary>
    public string Member { get; }

    /// <summary>What messages call these data; by default the member.</summary>
    public string Name { get => field ?? Member; init; }

    /// <summary>The times that have a value, increasing.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The value at each of <see cref="Times"/>.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>
    /// The longest time that one count of a flow covers; by default the usual spacing of the times, so that a missing
    /// week is not added to the next. Infinity makes each count cover all the time since the one before.
    /// </summary>
    public double? Period
    {
        get;
        init => field = value is null or > 0
            ? value
            : throw new ModelException(Text.Of($"The reporting period of {Member} is {value}, but must be above 0."));
    }

    /// <summary>Whether the counts of a flow are running totals since the model's start.</summary>
    public bool IsCumulative { get; init; }
}
