using EpiGen;

namespace Papers;

/// <summary>A disease without immunity in a closed population, with any latent and any infectious period.</summary>
[Model]
public partial class Seis
{
    [Compartment] public double S { get; init; } = 0.99;
    [Compartment(Infected = true)] public double E { get; init; }
    [Compartment(Infected = true)] public double I { get; init; } = 0.01;

    [Parameter(Min = 0)] public double Beta { get; init; } = 15;
    [Parameter] public Sojourn Latent { get; init; } = Sojourn.Fixed(50);
    [Parameter] public Sojourn Infectious { get; init; } = Sojourn.Gamma(mean: 1, shape: 0.25);

    [Flow(From = nameof(S), To = nameof(E))] double Infection => Beta * S * I;
    [Flow(From = nameof(E), To = nameof(I))] Sojourn Onset => Latent;
    [Flow(From = nameof(I), To = nameof(S))] Sojourn Recovery => Infectious;
}
