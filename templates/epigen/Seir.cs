using EpiGen;

namespace Models;

/// <summary>An outbreak with a latent and an infectious period.</summary>
[Model(TimeUnit = "day")]
public partial class Seir
{
    // A compartment's value here is its size at the start. In a flow it is the current size.
    [Compartment] public double S => Population - E;
    [Compartment(Infected = true)] public double E { get; init; } = 10;
    [Compartment(Infected = true)] public double I { get; init; }
    [Compartment] public double R { get; init; }

    // Each parameter can be set, varied and estimated from the command line.
    [Parameter(Min = 0)] public double Population { get; init; } = 1_000_000;
    [Parameter(Min = 0)] public double Beta { get; init; } = 0.5;
    [Parameter] public Sojourn Latent { get; init; } = Sojourn.LogNormal(mean: 4, sd: 2);
    [Parameter] public Sojourn Infectious { get; init; } = Sojourn.Gamma(mean: 5, shape: 2.5);

    // A flow is a number of individuals per day, or the time that each of them waits.
    [Flow(From = nameof(S), To = nameof(E))] double Infection => Beta * S * I / Population;
    [Flow(From = nameof(E), To = nameof(I))] Sojourn Onset => Latent;
    [Flow(From = nameof(I), To = nameof(R))] Sojourn Recovery => Infectious;
}
