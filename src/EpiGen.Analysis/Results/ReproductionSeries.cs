namespace EpiGen;

/// <summary>The effective reproduction number along a run.</summary>
public sealed class ReproductionSeries
{
    readonly double[] times;
    readonly double[] values;

    internal ReproductionSeries(double[] times, double[] values) => (this.times, this.values) = (times, values);

    /// <summary>The time of each row.</summary>
    public ReadOnlySpan<double> Times => times;

    /// <summary>What one new infection would cause if things stayed as they are at that time.</summary>
    public ReadOnlySpan<double> Values => values;
}
