namespace EpiGen.Tests.Models;

/// <summary>A wait fed by a cohort, a steady inflow and pulses, with a competing rate: all solvable by hand.</summary>
[Model]
public partial record Waiting
{
    [Time] public double T { get; init; }

    [Compartment] public double Inside { get; init; } = 100;
    [Compartment] public double Done { get; init; }
    [Compartment] public double Lost { get; init; }

    [Parameter] public Sojourn Wait { get; init; } = Sojourn.Fixed(5);
    [Parameter] public Sojourn Rival { get; init; } = Sojourn.Never;
    [Parameter] public Sojourn Lag { get; init; } = Sojourn.Exponential(2);
    [Parameter] public double Inflow { get; init; }
    [Parameter(Min = 0)] public double Loss { get; init; }
    [Parameter] public double[] Arrivals { get; init; } = [];
    [Parameter] public double[] Culls { get; init; } = [];
    [Parameter] public double Batch { get; init; } = 10;
    [Parameter] public double CullShare { get; init; } = 0.5;

    [Flow(To = nameof(Inside))] double Entry => Inflow;
    [Flow(From = nameof(Inside), To = nameof(Done))] Sojourn Finish => Wait;
    [Flow(From = nameof(Inside), To = nameof(Lost))] Sojourn Quit => Rival;
    [Rate(From = nameof(Inside), To = nameof(Lost))] double Drop => Loss;
    [Pulse(To = nameof(Inside), At = nameof(Arrivals))] double Arrival => Batch;
    [Pulse(From = nameof(Inside), To = nameof(Lost), At = nameof(Culls))] double Cull => CullShare * Inside;

    [Output] public double Heard => History.Delayed(Flow.Of(nameof(Finish)), Lag);
}

/// <summary>Two waits in a row, whose sum is known.</summary>
[Model]
public partial record TwoWaits
{
    [Compartment] public double A { get; init; } = 1;
    [Compartment] public double B { get; init; }
    [Compartment] public double C { get; init; }
    [Compartment] public double Told { get; init; }

    [Parameter] public Sojourn First { get; init; } = Sojourn.Fixed(1);
    [Parameter] public Sojourn Second { get; init; } = Sojourn.Fixed(2);
    [Parameter] public Sojourn Lag { get; init; } = Sojourn.Fixed(0.5);

    [Flow(From = nameof(A), To = nameof(B))] Sojourn Onward => First;
    [Flow(From = nameof(B), To = nameof(C))] Sojourn Out => Second;
    [Flow(To = nameof(Told))] double Telling => History.Delayed(Flow.Of(nameof(Out)), Lag);
}

/// <summary>Initial ages spread evenly up to a bound.</summary>
[Model]
public partial record Aged
{
    [Compartment] public double Inside { get; init; } = 100;
    [Compartment] public double Done { get; init; }

    [Parameter] public Sojourn Wait { get; init; } = Sojourn.Fixed(5);
    [Parameter] public double Youngest { get; init; }
    [Parameter] public double Oldest { get; init; } = 4;
    [Parameter] public double WindowStart { get; init; } = 3;
    [Parameter] public double WindowEnd { get; init; } = 3.001;

    [InitialAges(nameof(Inside))] double Ages(double age) => age >= Youngest && age < Oldest ? 1 : 0;

    [Flow(From = nameof(Inside), To = nameof(Done))] Sojourn Finish => Wait;

    [Output] public double InWindow => History.Weighted(Inside, age => age >= WindowStart && age < WindowEnd ? 1 : 0);
}

/// <summary>An SEIRS whose waits can be anything.</summary>
[Model]
public partial record Seirs
{
    [Compartment] public double S { get; init; } = 990;
    [Compartment(Infected = true)] public double E { get; init; } = 4;
    [Compartment(Infected = true)] public double I { get; init; } = 6;
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Beta { get; init; } = 0.6;
    [Parameter(Min = 0)] public double Turnover { get; init; }
    [Parameter] public Sojourn Latent { get; init; } = Sojourn.Exponential(3);
    [Parameter] public Sojourn Infectious { get; init; } = Sojourn.Exponential(4);
    [Parameter] public Sojourn Immunity { get; init; } = Sojourn.Never;

    [Output] public double N => S + E + I + R;

    [Flow(From = nameof(S), To = nameof(E))] double Infection => Beta * S * I / N;
    [Flow(From = nameof(E), To = nameof(I))] Sojourn Onset => Latent;
    [Flow(From = nameof(I), To = nameof(R))] Sojourn Recovery => Infectious;
    [Flow(From = nameof(R), To = nameof(S))] Sojourn Waning => Immunity;

    [Rate(From = nameof(E), To = nameof(S)), Rate(From = nameof(I), To = nameof(S))]
    [Rate(From = nameof(R), To = nameof(S))]
    double Replacement => Turnover;
}

/// <summary>The same with its infectious period as an explicit chain of stages.</summary>
[Model]
public partial record ChainedSeir
{
    [Axis] public Axis Stage { get; init; } = Axis.Of(2);

    [Compartment] public double S { get; init; } = 990;
    [Compartment(Infected = true)] public double E { get; init; } = 4;
    [Compartment(nameof(Stage), Infected = true)] public double[] I { get; init; } = [6, 0];
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Beta { get; init; } = 0.6;
    [Parameter(Min = 0)] public double Latent { get; init; } = 3;
    [Parameter(Min = 0)] public double Mean { get; init; } = 4;

    [Output] public double Infectious => Stage.Sum(j => I[j]);

    [Flow(From = nameof(S), To = nameof(E))] double Infection => Beta * S * Infectious / 1000;
    [Rate(From = nameof(E), To = "I[0]")] double Onset => 1 / Latent;
    [Rate(From = "I[j]", To = "I[j + 1]")] double Progress(int j) => Stage.Count / Mean;
    [Rate(From = "I[^1]", To = nameof(R))] double Recovery => Stage.Count / Mean;
}

/// <summary>The renewal equation, by the age of infection.</summary>
[Model]
public partial record Renewal
{
    [Compartment(Infected = true)] public double Ever { get; init; } = 1;

    [Parameter] public double Reproduction { get; init; } = 2;
    [Parameter] public Sojourn Generation { get; init; } = Sojourn.Gamma(5, 2.5);

    [Flow(To = nameof(Ever))] double Infection => Reproduction * History.Weighted(Ever, Generation.Density);
}

/// <summary>N′ = rN(1 − N(t − τ)).</summary>
[Model]
public partial record Hutchinson
{
    [Compartment] public double N { get; init; } = 0.5;

    [Parameter] public double Growth { get; init; } = 1;
    [Parameter] public Sojourn Lag { get; init; } = Sojourn.Fixed(1);

    [Flow(To = nameof(N))] double Births => Growth * N;
    [Rate(From = nameof(N))] double Crowding => Growth * History.Delayed(N, Lag, before: 0.5);
}
