namespace EpiGen.SideBySide;

/// <summary>The gallery's <see cref="Seir"/> with exponential stays and no delayed reports: four ODEs.</summary>
[Model(TimeUnit = "day")]
internal sealed partial class ExponentialSeir
{
    [Compartment] public double S => Population - E;
    [Compartment(Infected = true)] public double E { get; init; } = 10;
    [Compartment(Infected = true)] public double I { get; init; }
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Population { get; init; } = 1_000_000;
    [Parameter(Min = 0)] public double Beta { get; init; } = 0.5;
    [Parameter(Min = 0)] public double Latent { get; init; } = 4;
    [Parameter(Min = 0)] public double Infectious { get; init; } = 5;

    [Flow(From = nameof(S), To = nameof(E))] double Infection => Beta * S * I / Population;
    [Rate(From = nameof(E), To = nameof(I))] double Onset => 1 / Latent;
    [Rate(From = nameof(I), To = nameof(R))] double Recovery => 1 / Infectious;
}
