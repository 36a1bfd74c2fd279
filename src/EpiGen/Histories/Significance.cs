namespace EpiGen.Histories;

/// <summary>
/// What the past must add to a history's values to count in a step: the most that a unit mass and a unit rate of
/// entries would add if all survived, each over what may be left out.
/// </summary>
internal readonly record struct Significance(double PerMass, double PerRate)
{
    /// <summary>Everything counts.</summary>
    public static Significance Exact => new(double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>The most that entries at up to a rate, for this long, would add if all survived.</summary>
    public double Of(double rate, double length) => rate == 0 ? 0 : rate * (length * PerMass + PerRate);
}
