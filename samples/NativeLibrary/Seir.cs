using EpiGen;

namespace NativeLibrary;

/// <summary>An outbreak with measured latent and infectious periods.</summary>
[Model(TimeUnit = "day", ExportAs = "seir")]
public partial class Seir
{
    [Compartment] public double S => Population - E;
    [Compartment(Infected = true)] public double E { get; init; } = 10;
    [Compartment(Infected = true)] public double I { get; init; }
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Population { get; init; } = 1_000_000;
    [Parameter(Min = 0)] public double Beta { get; init; } = 0.5;
    [Parameter] public Sojourn Latent { get; init; } = Sojourn.LogNormal(mean: 4, sd: 2);
    [Parameter] public Sojourn Infectious { get; init; } = Sojourn.Gamma(mean: 5, shape: 2.5);

    [Flow(From = nameof(S), To = nameof(E))] double Infection => Beta * S * I / Population;
    [Flow(From = nameof(E), To = nameof(I))] Sojourn Onset => Latent;
    [Flow(From = nameof(I), To = nameof(R))] Sojourn Recovery => Infectious;

    [Output] public double Prevalence => (E + I) / Population;
}
