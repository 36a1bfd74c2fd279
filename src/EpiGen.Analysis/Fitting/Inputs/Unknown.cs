namespace EpiGen;

/// <summary>A number to estimate, such as <c>"Beta"</c>, <c>"I"</c> or <c>new("Period.Mean", 1, 10)</c>.</summary>
/// <param name="Name">A parameter, an initial value, the start time or a parameter of a sojourn.</param>
/// <param name="Min">The least value to consider; by default the declared one.</param>
/// <param name="Max">The greatest value to consider; by default the declared one.</param>
public sealed record Unknown(string Name, double? Min = null, double? Max = null)
{
    /// <summary>A number to estimate within its declared bounds.</summary>
    public static implicit operator Unknown(string name) => new(name);
}
