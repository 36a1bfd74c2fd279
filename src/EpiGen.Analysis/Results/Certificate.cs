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
public sealed record Certificate
{
    internal Certificate(Theorem theorem, bool isProved, double? margin) =>
        (Theorem, IsProved, Margin) = (theorem, isProved, margin);

    /// <summary>The theorem.</summary>
    public Theorem Theorem { get; }

    /// <summary>
    /// Whether one state is proved to attract every start with infection: the endemic state if R0 > 1, or else the
    /// disease-free one. False proves nothing.
    /// </summary>
    public bool IsProved { get; }

    /// <summary>For Thieme and van den Driessche, the infimum over ν > 0 of 1 + Re P̂(iν).</summary>
    public double? Margin { get; }
}
