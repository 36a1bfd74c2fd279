namespace EpiGen.Histories;

/// <summary>
/// What the past must add to a history's values to count in a step: the most that a unit mass and a unit rate of
/// entries would add if all survived, each over what may be left out.
/// </summary>
internal readonly record struct Significance(double PerMass, double PerRate)
{
    /// <summary>Everything counts.</summary>
    public static Significance Exact => new(double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>The survival under which entries at up to this rate, for this long, no longer count.</summary>
    public double LeastSurvival(double rate, double length) => 1 / (rate * (length * PerMass + PerRate));
}
