namespace EpiGen.Analysis.Tests.Models;

/// <summary>A host with an Allee effect, written as one net flow.</summary>
[Model]
public partial class Allee
{
    [Compartment] public double S { get; init; } = 300;
    [Compartment(Infected = true)] public double I { get; init; } = 1;

    [Parameter(Min = 0)] public double Beta { get; init; } = 0.00125;

    [Flow(To = nameof(S))] double Growth => S * (S / 200 - 1) * (1 - S / 1000);
    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * I;
    [Rate(From = nameof(I))] double Death => 1;
}

/// <summary>Prey with a disease, and a predator that may or may not persist on them.</summary>
[Model]
public partial class SickPrey
{
    [Compartment] public double S { get; init; } = 0.5;
    [Compartment(Infected = true)] public double I { get; init; } = 0.01;
    [Compartment] public double P { get; init; } = 0.1;

    [Parameter(Min = 0)] public double Beta { get; init; } = 4;
    [Parameter(Min = 0)] public double Starvation { get; init; } = 0.3;

    [Flow(To = nameof(S))] double Growth => S * (1 - S);
    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * I;
    [Rate(From = nameof(I))] double Death => 1;
    [Rate(From = nameof(S)), Rate(From = nameof(I))] double Predation => P;
    [Flow(To = nameof(P))] double Feeding => P * (S + 2 * I);
    [Rate(From = nameof(P))] double Hunger => Starvation;
}

/// <summary>
/// SIRS in two patches with travel, whose fatal cases are replaced, with a share that depends on the load.
/// </summary>
[Model]
public partial class Patches
{
    [Axis] public Axis Place { get; init; } = ["town", "country"];

    [Compartment(nameof(Place))] public double[] S { get; init; } = [900, 90];
    [Compartment(nameof(Place), Infected = true)] public double[] I { get; init; } = [10, 0];
    [Compartment(nameof(Place))] public double[] R { get; init; } = [0, 0];

    [Parameter(nameof(Place), Min = 0)] public double[] Beta { get; init; } = [0.001, 0.0002];
    [Parameter(Min = 0)] public double Travel { get; init; } = 0.01;
    [Parameter] public Sojourn Period { get; init; } = Sojourn.Histogram([1, 3, 6, 10], [2, 3, 1]);
    [Parameter] public Sojourn Immunity { get; init; } = Sojourn.Uniform(20, 90);

    double Fatality(int i) => I[i] / (500 + I[i]);

    [Rate(From = "S[i]", To = "S[j]")] double Moving(int i, int j) => Travel;
    [Rate(From = nameof(S), To = nameof(I))]
    double Infection(int i) =>
        Beta[i] * I[i] + 0.1 * Beta[1] * Place.Sum(j => I[j]);

    [Flow(From = nameof(I), To = nameof(S), Share = nameof(Fatality)), Flow(From = nameof(I), To = nameof(R))]
    Sojourn Outcome => Period;

    [Flow(From = nameof(R), To = nameof(S))] Sojourn Waning => Immunity;
}

/// <summary>SIS with any power of the infected in its incidence, and with its total as its own compartment.</summary>
[Model]
public partial class PowerIncidence
{
    [Compartment] public double S { get; init; } = 0.9;
    [Compartment(Infected = true)] public double I { get; init; } = 0.1;
#pragma warning disable EPI4005 // The analysis has to cope with a compartment that never changes.
    [Compartment] public double N { get; init; } = 1;
#pragma warning restore EPI4005

    [Parameter(Min = 0)] public double Beta { get; init; } = 6.25;
    [Parameter(Min = 0)] public double Power { get; init; } = 2;

    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * Math.Pow(I / N, Power);
    [Rate(From = nameof(I), To = nameof(S))] double Cure => 1;
}

/// <summary>SIR whose recovered may relapse.</summary>
[Model]
public partial class Relapsing
{
    [Compartment] public double S { get; init; } = 0.9;
    [Compartment(Infected = true)] public double I { get; init; } = 0.05;
    [Compartment] public double R { get; init; } = 0.05;

    [Parameter(Min = 0)] public double Beta { get; init; } = 0.5;

    [Flow(To = nameof(S))] double Births => 0.1;
    [Rate(From = nameof(S)), Rate(From = nameof(I)), Rate(From = nameof(R))] double Death => 0.1;
    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * I;
    [Rate(From = nameof(I), To = nameof(R))] double Recovery => 0.9;
    [Rate(From = nameof(R), To = nameof(I))] double Relapse => 0.4;
}

/// <summary>SIS whose infectious period is written as the incidence, delayed.</summary>
[Model]
public partial class DelayedCure
{
    [Compartment] public double S { get; init; } = 0.99;
    [Compartment(Infected = true)] public double I { get; init; } = 0.01;

    [Parameter(Min = 0)] public double Beta { get; init; } = 1.5;

    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * I;
    [Flow(From = nameof(I), To = nameof(S))] double Cure => History.Delayed(Infection, Sojourn.Fixed(2), 0.005);
}

/// <summary>The renewal equation as the delayed incidence, with births.</summary>
[Model]
public partial class DelayedRenewal
{
    [Compartment] public double S { get; init; } = 1e6;
    [Compartment(Infected = true)] public double C { get; init; }

    [Parameter(Min = 0)] public double Contacts { get; init; } = 2;
    [Parameter(Min = 0)] public double Turnover { get; init; } = 0.01;
    [Parameter] public Sojourn Generation { get; init; } = Sojourn.Gamma(mean: 6, shape: 3);

    [Flow(To = nameof(S))] double Births => Turnover * 1e6;
    [Rate(From = nameof(S))] double Death => Turnover;

    [Flow(From = nameof(S), To = nameof(C))]
    double Infection => Contacts * S / 1e6 * History.Delayed(Flow.Of(nameof(Infection)), Generation, 1);
}

/// <summary>Hutchinson's equation as births and deaths of a class that is marked as infected.</summary>
[Model]
public partial class InfectedHutchinson
{
    [Compartment(Infected = true)] public double N { get; init; } = 0.1;

    [Parameter(Min = 0)] public double Rate { get; init; } = 1;

    [Flow(To = nameof(N))] double Births => Rate * N;
    [Rate(From = nameof(N))] double Crowding => Rate * History.Delayed(N, Sojourn.Fixed(1));
}

/// <summary>SIS with its susceptibles left implicit.</summary>
[Model]
public partial class Prevalence
{
    [Compartment(Infected = true)] public double I { get; init; } = 0.01;

    [Parameter(Min = 0)] public double Beta { get; init; } = 2;

    [Flow(To = nameof(I))] double Infection => Beta * (1 - I) * I;
    [Rate(From = nameof(I))] double Cure => 1;
}
