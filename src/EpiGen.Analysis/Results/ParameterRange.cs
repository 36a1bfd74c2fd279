namespace EpiGen;

/// <summary>The values through which one number of a model is varied.</summary>
/// <param name="Name">Such as <c>Beta</c>, <c>Alpha[core]</c> or <c>Period.Shape</c>.</param>
/// <param name="From">The least value.</param>
/// <param name="To">The greatest.</param>
public sealed record ParameterRange(string Name, double From, double To);
