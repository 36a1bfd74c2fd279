namespace EpiGen.SideBySide;

/// <summary>Measles with births, deaths and a yearly wave in transmission.</summary>
[Model(TimeUnit = "day")]
internal sealed partial class SeasonalSeir
{
    [Time] public double T { get; init; }

    [Compartment] public double S { get; init; } = 60_000;
    [Compartment(Infected = true)] public double E { get; init; } = 400;
    [Compartment(Infected = true)] public double I { get; init; } = 250;
    [Compartment] public double R { get; init; } = 939_350;

    [Parameter(Min = 0)] public double Population { get; init; } = 1_000_000;
    [Parameter(Min = 0)] public double Beta { get; init; } = 3.4;
    [Parameter(Min = 0)] public double Amplitude { get; init; } = 0.05;
    [Parameter(Min = 0)] public double Turnover { get; init; } = 1 / (50 * 365.0);
    [Parameter(Min = 0)] public double Latent { get; init; } = 8;
    [Parameter(Min = 0)] public double Infectious { get; init; } = 5;

    [Flow(From = nameof(S), To = nameof(E))]
    double Infection => Beta * (1 + Amplitude * Math.Cos(2 * Math.PI / 365 * T)) * S * I / Population;

    [Rate(From = nameof(E), To = nameof(I))] double Onset => 1 / Latent;
    [Rate(From = nameof(I), To = nameof(R))] double Recovery => 1 / Infectious;
    [Flow(To = nameof(S))] double Births => Turnover * Population;

    [Rate(From = nameof(S)), Rate(From = nameof(E)), Rate(From = nameof(I)), Rate(From = nameof(R))]
    double Deaths => Turnover;
}
