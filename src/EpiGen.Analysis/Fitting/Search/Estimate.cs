namespace EpiGen;

/// <summary>An estimate with its 95% profile-likelihood interval.</summary>
public sealed record Estimate
{
    internal Estimate(string name, double value, double lower, double upper) =>
        (Name, Value, Lower, Upper) = (name, value, lower, upper);

    /// <summary>What was estimated, as the model spells it.</summary>
    public string Name { get; }

    /// <summary>The value of greatest likelihood.</summary>
    public double Value { get; }

    /// <summary>The least value that the data do not reject; the bound, perhaps −∞, if they reject none.</summary>
    public double Lower { get; }

    /// <summary>The greatest such value; the bound, perhaps ∞, if they reject none.</summary>
    public double Upper { get; }

    internal bool Covers(double value) => value >= Lower && value <= Upper;
}
