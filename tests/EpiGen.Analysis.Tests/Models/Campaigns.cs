namespace EpiGen.Analysis.Tests.Models;

/// <summary>Two doses a fixed time apart. Each day's first doses go to the oldest who have had none.</summary>
[Model]
public partial class TwoDoses
{
    [Axis] public Axis Age { get; init; } = ["young", "adult", "old"];

    [Compartment(nameof(Age))] public double[] S { get; init; } = [240_000, 579_990, 180_000];
    [Compartment(nameof(Age))] public double[] V1 { get; init; } = [0, 0, 0];
    [Compartment(nameof(Age))] public double[] V2 { get; init; } = [0, 0, 0];
    [Compartment(nameof(Age), Infected = true)] public double[] I { get; init; } = [0, 10, 0];
    [Compartment(nameof(Age))] public double[] R { get; init; } = [0, 0, 0];

    [Parameter(Min = 0)] public double Beta { get; init; } = 0.35;
    [Parameter(Min = 0)] public double Supply { get; init; } = 10_000;
    [Parameter] public Sojourn Gap { get; init; } = Sojourn.Fixed(21);
    [Parameter] public Sojourn Lasts { get; init; } = Sojourn.Never;

    double Force => Beta * I.Sum() / 1e6;

    [Flow(From = nameof(S), To = nameof(V1))]
    double First(int a) => S[a] > 0 && Age.Sum(b => b > a ? S[b] : 0) <= 0 ? Supply : 0;
    [Flow(From = nameof(V1), To = nameof(V2))] Sojourn Second => Gap;
    [Flow(From = nameof(V2), To = nameof(S))] Sojourn Waning => Lasts;
    [Rate(From = nameof(S), To = nameof(I))] double Infection => Force;
    [Rate(From = nameof(V1), To = nameof(I))] double Infection1 => 0.5 * Force;
    [Rate(From = nameof(V2), To = nameof(I))] double Infection2 => 0.1 * Force;
    [Rate(From = nameof(I), To = nameof(R))] double Recovery => 0.2;
}

/// <summary>A leaky vaccine, given at a steady rate up to a target, with a count of the doses.</summary>
[Model]
public partial class Rollout
{
    [Compartment] public double S { get; init; } = 990;
    [Compartment] public double V { get; init; }
    [Compartment(Infected = true)] public double I { get; init; } = 10;
    [Compartment] public double R { get; init; }
    [Compartment] public double Doses { get; init; }

    [Parameter(Min = 0)] public double Beta { get; init; } = 0.6;
    [Parameter(Min = 0)] public double Target { get; init; } = double.PositiveInfinity;
    [Parameter(Min = 0)] public double Relief { get; init; }
    [Parameter] public Sojourn Lasts { get; init; } = Sojourn.Never;

    double Uptake => V < Target ? 0.002 : 0;
    double Force => Beta * (V < Target ? 1 : 1 + Relief) * I / 1000;

    [Rate(From = nameof(S), To = nameof(V))] double Vaccination => Uptake;
    [Flow(To = nameof(Doses))] double Use => Uptake * S;
    [Flow(From = nameof(V), To = nameof(S))] Sojourn Waning => Lasts;
    [Rate(From = nameof(S), To = nameof(I))] double Infection => Force;
    [Rate(From = nameof(V), To = nameof(I))] double Breakthrough => 0.1 * Force;
    [Rate(From = nameof(I), To = nameof(R))] double Recovery => 0.2;
}

/// <summary>A scare spreads by word of mouth, and whoever it reaches is careful for good.</summary>
[Model]
public partial class Scare
{
    [Compartment] public double S { get; init; } = 989;
    [Compartment] public double Alarmed { get; init; } = 10;
    [Compartment] public double Careful { get; init; }
    [Compartment(Infected = true)] public double I { get; init; } = 1;

    [Parameter(Min = 0)] public double Talk { get; init; } = 2;
    [Parameter(Min = 0)] public double Emigration { get; init; }
    [Parameter(Min = 0)] public double Mortality { get; init; }
    [Parameter] public Sojourn Care { get; init; } = Sojourn.Never;

    [Rate(From = nameof(S), To = nameof(Alarmed))] double Hearing => Talk * Alarmed / 1000;
    [Rate(From = nameof(Alarmed), To = nameof(Careful))] double Calming => 1;
    [Flow(From = nameof(Careful), To = nameof(S))] Sojourn Forgetting => Care;
#pragma warning disable EPI4001 // The fault is what is tested.
    [Flow(From = nameof(S))] double Leaving => Emigration;
#pragma warning restore EPI4001
    [Rate(From = nameof(S), To = nameof(I))] double Infection => 3 * I / 1000;
    [Rate(From = nameof(I))] double Recovery => 1;
    [Rate(From = nameof(S))] double Death => Mortality;
}

/// <summary>A vaccine that wanes, given until a budget of doses is spent.</summary>
[Model]
public partial class Budgeted
{
    [Compartment] public double S { get; init; } = 99_990;
    [Compartment] public double V { get; init; }
    [Compartment] public double Given { get; init; }
    [Compartment(Infected = true)] public double I { get; init; } = 10;
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Budget { get; init; } = 2e6;

    [Flow(From = nameof(S), To = nameof(V))] double Vaccination => Given < Budget ? 0.1 * S : 0;
    [Flow(To = nameof(Given))] double Use => Vaccination;
    [Rate(From = nameof(V), To = nameof(S))] double Waning => 0.01;
    [Flow(From = nameof(S), To = nameof(I))] double Infection => 0.6 * S * I / 1e5;
    [Rate(From = nameof(I), To = nameof(R))] double Recovery => 0.2;
}

/// <summary>A steady supply of a leaky vaccine, for as long as anyone is left, with births and deaths.</summary>
[Model]
public partial class Supplied
{
    [Compartment] public double S { get; init; } = 99_990;
    [Compartment] public double V { get; init; }
    [Compartment(Infected = true)] public double I { get; init; } = 10;
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Supply { get; init; } = 500;
    [Parameter(Min = 0)] public double Fertility { get; init; }
    [Parameter(Min = 0)] public double Mortality { get; init; }
    [Parameter] public Sojourn Lasts { get; init; } = Sojourn.Exponential(200);

    [Flow(To = nameof(S))] double Birth => Fertility * (S + V + I + R);
    [Rate(From = nameof(S)), Rate(From = nameof(V)), Rate(From = nameof(I)), Rate(From = nameof(R))]
    double Death => Mortality;
    [Flow(From = nameof(S), To = nameof(V))] double Vaccination => S > 0 ? Supply : 0;
    [Flow(From = nameof(V), To = nameof(S))] Sojourn Waning => Lasts;
    [Rate(From = nameof(S), To = nameof(I))] double Infection => 0.6 * I / (S + V + I + R);
    [Rate(From = nameof(V), To = nameof(I))] double Breakthrough => 0.2 * Infection;
    [Rate(From = nameof(I), To = nameof(R))] double Recovery => 0.2;
}
