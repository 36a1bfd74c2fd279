namespace EpiGen.Analysis.Tests.Models;

/// <summary>Malaria after Ross and Macdonald, with an incubation in the mosquito that few survive.</summary>
[Model]
public partial class Malaria
{
    [Compartment] public double S => Hosts - I;
    [Compartment(Infected = true)] public double I => 0.01 * Hosts;
    [Compartment] public double U => Mosquitoes;
    [Compartment(Infected = true)] public double L { get; init; }
    [Compartment(Infected = true)] public double V { get; init; }

    [Parameter] public double Hosts { get; init; } = 1000;
    [Parameter] public double Mosquitoes { get; init; } = 20_000;
    [Parameter] public double Biting { get; init; } = 0.1;
    [Parameter] public double Mu { get; init; } = 0.12;
    [Parameter] public Sojourn Incubation { get; init; } = Sojourn.Fixed(10);
    [Parameter] public Sojourn Illness { get; init; } = Sojourn.Weibull(mean: 50, shape: 1.5);

    [Flow(From = nameof(S), To = nameof(I))] double HostInfection => Biting * V * S / Hosts;
    [Flow(From = nameof(I), To = nameof(S))] Sojourn Cure => Illness;
    [Flow(To = nameof(U))] double Emergence => Mu * (U + L + V);
    [Rate(From = nameof(U)), Rate(From = nameof(L)), Rate(From = nameof(V))] double Death => Mu;
    [Rate(From = nameof(U), To = nameof(L))] double VectorInfection => Biting * I / Hosts;
    [Flow(From = nameof(L), To = nameof(V))] Sojourn Ripening => Incubation;
}

/// <summary>Two strains without immunity, of which the second can take over hosts of the first.</summary>
[Model]
public partial class TwoStrains
{
    [Compartment] public double S { get; init; } = 0.98;
    [Compartment(Infected = true)] public double A { get; init; } = 0.01;
    [Compartment(Infected = true)] public double B { get; init; } = 0.01;

    [Parameter] public double BetaA { get; init; } = 4;
    [Parameter] public double BetaB { get; init; } = 1.5;
    [Parameter] public double Takeover { get; init; } = 1;

    [Flow(From = nameof(S), To = nameof(A))] double InfectionA => BetaA * S * A;
    [Flow(From = nameof(S), To = nameof(B))] double InfectionB => BetaB * S * B;
    [Flow(From = nameof(A), To = nameof(B))] double Superinfection => Takeover * A * B;
    [Rate(From = nameof(A), To = nameof(S)), Rate(From = nameof(B), To = nameof(S))] double Cure => 1;
}

/// <summary>Two strains that give partial immunity to each other.</summary>
[Model]
public partial class CrossImmunity
{
    [Axis] public Axis Strain { get; init; } = ["a", "b"];

    [Compartment] public double S { get; init; } = 99_980;
    [Compartment(nameof(Strain), Infected = true)] public double[] I { get; init; } = [10, 10];
    [Compartment(nameof(Strain))] public double[] R { get; init; } = [0, 0];
    [Compartment(nameof(Strain), Infected = true)] public double[] J { get; init; } = [0, 0];
    [Compartment] public double Z { get; init; }

    [Parameter(nameof(Strain))] public double[] Beta { get; init; } = [0.6, 0.5];
    [Parameter] public double Escape { get; init; } = 0.5;
    [Parameter] public double Mu { get; init; } = 1e-4;
    [Parameter] public Sojourn Period { get; init; } = Sojourn.Gamma(mean: 5, shape: 3);

    double Force(int k) => Beta[k] * (I[k] + J[k]) / 100_000;

    [Flow(To = nameof(S))] double Births => Mu * 100_000;

    [Rate(From = nameof(S)), Rate(From = nameof(I)), Rate(From = nameof(R)), Rate(From = nameof(J))]
    [Rate(From = nameof(Z))]
    double Death => Mu;

    [Rate(From = nameof(S), To = nameof(I))] double First(int k) => Force(k);
    [Flow(From = nameof(I), To = nameof(R))] Sojourn Recovery => Period;
    [Rate(From = "R[0]", To = "J[1]")] double SecondB => Escape * Force(1);
    [Rate(From = "R[1]", To = "J[0]")] double SecondA => Escape * Force(0);
    [Flow(From = nameof(J), To = nameof(Z))] Sojourn LastRecovery => Period;
}

/// <summary>
/// SIS with a leaky vaccine that wanes (Kribs-Zaleta and Velasco-Hernández 2000), and a count of the dead.
/// </summary>
[Model]
public partial class Vaccination
{
    [Compartment] public double S { get; init; } = 990;
    [Compartment] public double V { get; init; }
    [Compartment(Infected = true)] public double I { get; init; } = 10;
    [Compartment] public double Dead { get; init; }

    [Parameter(Min = 0)] public double Beta { get; init; } = 4;
    [Parameter(Min = 0)] public double Uptake { get; init; } = 0.3;
    [Parameter(Min = 0, Max = 1)] public double Leak { get; init; } = 0.1;
    [Parameter(Min = 0)] public double Mu { get; init; } = 0.01;
    [Parameter] public Sojourn Protection { get; init; } = Sojourn.Gamma(mean: 40, shape: 3);

    [Flow(To = nameof(S))] double Births => 1000 * Mu;

    [Rate(From = nameof(S), To = nameof(Dead)), Rate(From = nameof(V), To = nameof(Dead)),
        Rate(From = nameof(I), To = nameof(Dead))]
    double Death => Mu;

    [Rate(From = nameof(S), To = nameof(V))] double Doses => Uptake;
    [Flow(From = nameof(V), To = nameof(S))] Sojourn Waning => Protection;
    [Rate(From = nameof(S), To = nameof(I))] double Infection => Beta * I / 1000;
    [Flow(From = nameof(V), To = nameof(I))] double Breakthrough => Leak * Beta * V * I / 1000;
    [Rate(From = nameof(I), To = nameof(S))] double Cure => 1;
}

/// <summary>SIS in which both the force of infection and people's caution follow the past.</summary>
[Model]
public partial class Lagging
{
    [Compartment] public double S { get; init; } = 0.99;
    [Compartment(Infected = true)] public double I { get; init; } = 0.01;

    [Parameter(Min = 0)] public double Beta { get; init; } = 3;
    [Parameter(Min = 0)] public double Caution { get; init; }
    [Parameter] public Sojourn Incubation { get; init; } = Sojourn.Fixed(2);
    [Parameter] public Sojourn News { get; init; } = Sojourn.Fixed(3);

    [Flow(From = nameof(S), To = nameof(I))]
    double Infection => Beta * S * History.Delayed(I, Incubation, 0.01) * Math.Exp(-Caution * History.Delayed(I, News));

    [Rate(From = nameof(I), To = nameof(S))] double Cure => 1;
}

/// <summary>The renewal equation: nobody leaves the compartment of all who were ever infected.</summary>
[Model]
public partial class Renewal
{
    [Compartment] public double S { get; init; } = 999_990;
    [Compartment(Infected = true)] public double C { get; init; } = 10;

    [Parameter(Min = 0)] public double Contacts { get; init; } = 2;
    [Parameter(Min = 0)] public double Turnover { get; init; }
    [Parameter] public Sojourn Generation { get; init; } = Sojourn.Gamma(mean: 6, shape: 3);

    [Flow(To = nameof(S))] double Births => Turnover * 1e6;
    [Rate(From = nameof(S))] double Death => Turnover;
    [Flow(From = nameof(S), To = nameof(C))]
    double Infection =>
        Contacts * S / 1e6 * History.Weighted(C, Generation.Density);
}

/// <summary>SIRS with its waits written as delayed flows.</summary>
[Model]
public partial class DelayedFlows
{
    [Compartment] public double S { get; init; } = 0.99;
    [Compartment(Infected = true)] public double I { get; init; } = 0.01;
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Beta { get; init; } = 3;

    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * I;
    [Rate(From = nameof(I), To = nameof(R))] double Recovery => 1;
    [Flow(From = nameof(R), To = nameof(S))]
    double Waning => History.Delayed(Flow.Of(nameof(Recovery)), Sojourn.Fixed(10));
}

/// <summary>SEIS whose latent period is written as the delayed incidence.</summary>
[Model]
public partial class DelayedOnset
{
    [Compartment] public double S { get; init; } = 0.99;
    [Compartment(Infected = true)] public double E { get; init; }
    [Compartment(Infected = true)] public double I { get; init; } = 0.01;

    [Parameter(Min = 0)] public double Beta { get; init; } = 3;

    [Flow(From = nameof(S), To = nameof(E))] double Infection => Beta * S * I;
    [Flow(From = nameof(E), To = nameof(I))] double Onset => History.Delayed(Infection, Sojourn.Fixed(2));
    [Rate(From = nameof(I), To = nameof(S))] double Cure => 1;
}

/// <summary>Cholera, whose reservoir is not marked as infected, with imported cases as an option.</summary>
[Model]
public partial class Cholera
{
    [Compartment] public double S { get; init; } = 10_000;
    [Compartment(Infected = true)] public double I { get; init; }
    [Compartment] public double Water { get; init; } = 50;
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Imports { get; init; }

    [Flow(To = nameof(S))] double Births => 10;
    [Rate(From = nameof(S)), Rate(From = nameof(I)), Rate(From = nameof(R))] double Death => 0.001;
    [Flow(To = nameof(I))] double Arrivals => Imports;
    [Rate(From = nameof(S), To = nameof(I))] double Infection => Water / (1e6 + Water);
    [Rate(From = nameof(I), To = nameof(R))] double Recovery => 0.199;
    [Flow(To = nameof(Water))] double Shedding => 20 * I;
    [Rate(From = nameof(Water))] double Decay => 0.4;
}

/// <summary>Two kinds of infection that take no susceptibles: shedding into a marked reservoir, and births.</summary>
[Model]
public partial class Shedders
{
    [Compartment] public double S { get; init; } = 1000;
    [Compartment(Infected = true)] public double I { get; init; }
    [Compartment(Infected = true)] public double Water { get; init; }

    [Parameter(Min = 0)] public double InfectedBirths { get; init; }

    [Flow(To = nameof(S))] double Births => 10;
    [Rate(From = nameof(S))] double Death => 0.01;
    [Rate(From = nameof(S), To = nameof(I))] double Infection => 1e-5 * Water;
    [Flow(To = nameof(I))] double Congenital => InfectedBirths * I;
    [Flow(From = nameof(I))] Sojourn Removal => Sojourn.Gamma(mean: 5, shape: 2);
    [Flow(To = nameof(Water))] double Shedding => 40 * I;
    [Rate(From = nameof(Water))] double Decay => 0.5;
}

/// <summary>Transmission in one burst, 4.3 days after infection, by a formula that holds up to a last age.</summary>
[Model]
public partial class Burst
{
    [Compartment] public double S { get; init; } = 999;
    [Compartment(Infected = true)] public double I { get; init; } = 1;

    [Parameter(Min = 0)] public double Width { get; init; } = 0.3;
    [Parameter(Min = 0)] public double Base { get; init; }
    [Parameter(Min = 0)] public double Last { get; init; } = double.PositiveInfinity;
    [Parameter] public Sojourn Period { get; init; } = Sojourn.Exponential(10);

    [Flow(From = nameof(S), To = nameof(I))] double Infection => 2 * S / 1000 * History.Weighted(I, Bell);
    [Flow(From = nameof(I))] Sojourn Recovery => Period;

    double Bell(double age) => Base
        + Math.Sqrt(1 - age / Last) * Math.Exp(-Math.Pow((age - 4.3) / Width, 2) / 2) / (Width * Math.Sqrt(Math.Tau));
}

/// <summary>A bell of infectiousness written in the age itself, so that its centre is a known edge.</summary>
[Model]
public partial class Spike
{
    [Compartment] public double S { get; init; } = 999;
    [Compartment(Infected = true)] public double I { get; init; } = 1;

    [Parameter(Min = 0)] public double Width { get; init; } = 0.3;
    [Parameter(Min = 0)] public double Base { get; init; }

    [Flow(From = nameof(S), To = nameof(I))]
    double Infection => S / 1000 * History.Weighted(I, age =>
        Base + 2 * Math.Exp(-(age - 7.3) * (age - 7.3) / (2 * Width * Width)) / (Width * Math.Sqrt(Math.Tau)));
    [Rate(From = nameof(I))] double Recovery => 0.1;
}
