namespace EpiGen;

/// <summary>An outbreak that ends, from the model's own initial state.</summary>
public sealed record Outbreak
{
    internal Outbreak(double finalSize, double? peak, double? peakTime) =>
        (FinalSize, Peak, PeakTime) = (finalSize, peak, peakTime);

    /// <summary>All its new infections, without those present at the start.</summary>
    public double FinalSize { get; }

    /// <summary>The largest number in the infected compartments at one time; null if nobody ever leaves them.</summary>
    public double? Peak { get; }

    /// <summary>The clock at that time.</summary>
    public double? PeakTime { get; }
}
