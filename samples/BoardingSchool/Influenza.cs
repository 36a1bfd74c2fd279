using EpiGen;

namespace BoardingSchool;

/// <summary>Influenza among 763 boys at a boarding school, with the values that are usually quoted for it.</summary>
[Model(TimeUnit = "day")]
public partial class Influenza
{
    [Compartment] public double S => Boys - I;
    [Compartment(Infected = true)] public double I { get; init; } = 3;
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Boys { get; init; } = 763;
    [Parameter(Min = 0)] public double Beta { get; init; } = 1.66;
    [Parameter(Min = 0)] public double Gamma { get; init; } = 1 / 2.2;

    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * I / Boys;
    [Rate(From = nameof(I), To = nameof(R))] double Recovery => Gamma;
}
