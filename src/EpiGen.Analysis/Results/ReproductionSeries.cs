namespace EpiGen;

/// <summary>The effective reproduction number along a run.</summary>
public sealed class ReproductionSeries
{
    readonly double[] times;
    readonly double[] values;

    internal ReproductionSeries(double[] times, double[] values, IReadOnlyList<string> warnings) =>
        (this.times, this.values, Warnings) = (times, values, warnings);

    /// <summary>The time of each row.</summary>
    public ReadOnlySpan<double> Times => times;

    /// <summary>What one new infection would cause if things stayed as they are at that time.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <inheritdoc cref="Trajectory.Warnings"/>
    public IReadOnlyList<string> Warnings { get; }
}
