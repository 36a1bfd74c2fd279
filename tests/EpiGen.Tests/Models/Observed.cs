namespace EpiGen.Tests.Models;

/// <summary>A decay with an output that is undefined under a threshold.</summary>
[Model]
public partial class Signals
{
    [Compartment] public double X { get; init; } = 1;
    [Parameter] public double Threshold { get; init; }
    [Rate(From = nameof(X))] double Decay => 1;
    [Output] public double Excess => Math.Sqrt(X - Threshold);
}

/// <summary>The same, but seen through a delay.</summary>
[Model]
public partial class Lagging
{
    [Compartment] public double X { get; init; } = 1;
    [Parameter] public double Threshold { get; init; }
    [Parameter] public double Gain { get; init; } = 1;
    [Rate(From = nameof(X))] double Decay => 1;
    [Output] public double Seen => Gain * History.Delayed(Math.Sqrt(X - Threshold), Sojourn.Fixed(1));
}
