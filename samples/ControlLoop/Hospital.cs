using EpiGen;

namespace ControlLoop;

/// <summary>An outbreak in which a share of the cases need a hospital bed.</summary>
[Model(TimeUnit = "day")]
public partial record Hospital
{
    [Compartment] public double S => Population - I;
    [Compartment(Infected = true)] public double I { get; init; } = 100;
    [Compartment] public double Beds { get; init; }
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Population { get; init; } = 1_000_000;
    [Parameter(Min = 0)] public double Beta { get; init; } = 0.3;
    [Parameter(Min = 0, Max = 1)] public double Severe { get; init; } = 0.02;
    [Parameter] public Sojourn Illness { get; init; } = Sojourn.Gamma(mean: 6, shape: 3);
    [Parameter] public Sojourn Stay { get; init; } = Sojourn.LogNormal(mean: 9, sd: 5);

    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * I / Population;

    [Flow(From = nameof(I), To = nameof(Beds), Share = nameof(Severe))]
    [Flow(From = nameof(I), To = nameof(R))]
    Sojourn Outcome => Illness;

    [Flow(From = nameof(Beds), To = nameof(R))] Sojourn Discharge => Stay;
}
