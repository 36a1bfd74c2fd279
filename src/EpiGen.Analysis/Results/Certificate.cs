namespace EpiGen;

/// <summary>A published result on global stability.</summary>
public enum Theorem
{
    /// <summary>Thieme and van den Driessche (1998), Theorem 3.1: SIRS with any removed stages.</summary>
    ThiemeVanDenDriessche,

    /// <summary>Lajmanovich and Yorke (1976): SIS in groups of constant size.</summary>
    LajmanovichYorke,
}

/// <summary>What a theorem whose form the model has says of it.</summary>
/// <param name="Theorem">The theorem.</param>
/// <param name="IsProved">
/// Whether one state is proved to attract every start with infection: the endemic state if R0 > 1, or else the
/// disease-free one. False proves nothing.
/// </param>
/// <param name="Margin">For Thieme and van den Driessche, the infimum over ν > 0 of 1 + Re P̂(iν).</param>
public sealed record Certificate(Theorem Theorem, bool IsProved, double? Margin);

/// <summary>An outbreak that ends, from the model's own initial state.</summary>
/// <param name="FinalSize">All its new infections, without those present at the start.</param>
/// <param name="Peak">The largest number in the infected compartments at one time; null if nobody ever leaves them.</param>
/// <param name="PeakTime">The clock at that time.</param>
public sealed record Outbreak(double FinalSize, double? Peak, double? PeakTime);
