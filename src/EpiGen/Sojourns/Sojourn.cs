namespace EpiGen;

/// <summary>The distribution of a waiting time.</summary>
public readonly record struct Sojourn
{
    /// <summary>The mean.</summary>
    public double Mean { get; }

    internal bool IsDefault => Mean == 0;
}
