namespace EpiGen.Tests.Models;

/// <summary>Counters that run only while the clock is in some window.</summary>
[Model]
public partial record Windows
{
    [Time] public double T { get; init; }

    [Compartment] public double Once { get; init; }
    [Compartment] public double Weekly { get; init; }
    [Compartment] public double Crests { get; init; }
    [Compartment] public double Stepped { get; init; }

    [Parameter] public double Start { get; init; } = 1000.3;
    [Parameter] public double Length { get; init; } = 0.01;
    [Parameter] public Series Level { get; init; } = Series.Steps([0, 10, 10.001], [0, 1000, 0]);

    [Flow(To = nameof(Once))] double InWindow => T >= Start && T - Start < Length ? 1 : 0;
    [Flow(To = nameof(Weekly))] double OnMondays => T % 7 < Length ? 1 : 0;
    [Flow(To = nameof(Crests))] double AtCrests => Math.Sin(T) > 0.9999 ? 1 : 0;
    [Flow(To = nameof(Stepped))] double ByLevel => Level.At(T);
}

/// <summary>A fixed number of doses a day, for as long as there is anybody to give them to.</summary>
[Model]
public partial record Campaign
{
    [Compartment] public double S { get; init; } = 1000;
    [Compartment] public double V { get; init; }

    [Parameter] public double Doses { get; init; } = 30;
    [Parameter] public double Births { get; init; }
    [Parameter] public double Growth { get; init; }
    [Parameter] public double Guard { get; init; }
    [Parameter] public Sojourn Stay { get; init; } = Sojourn.Never;

    [Flow(To = nameof(S))] double Entry => Births + Growth * V;
    [Flow(From = nameof(S))] Sojourn Leaving => Stay;
    [Flow(From = nameof(S), To = nameof(V))] double Vaccination => S > Guard ? Doses : 0;
}

/// <summary>The same in groups, which run out at different times.</summary>
[Model]
public partial record GroupCampaign
{
    [Axis] public Axis Age { get; init; } = ["young", "old", "none"];

    [Compartment(nameof(Age))] public double[] S { get; init; } = [100, 300, 0];
    [Compartment(nameof(Age))] public double[] V { get; init; } = [0, 0, 0];

    [Parameter] public double Waning { get; init; }

    [Flow(From = nameof(S), To = nameof(V))] double Vaccination(int a) => S[a] > 0 ? 20 : 0;
    [Rate(From = nameof(V), To = nameof(S))] double Return => Waning;
}

/// <summary>Contacts fall while prevalence is above a threshold.</summary>
[Model]
public partial record Lockdown
{
    [Compartment] public double S { get; init; } = 990;
    [Compartment(Infected = true)] public double I { get; init; } = 10;
    [Compartment] public double DaysLocked { get; init; }

    [Parameter] public double Threshold { get; init; } = 100;
    [Parameter] public double Remaining { get; init; } = 0.8;
    [Parameter] public Sojourn Period { get; init; } = Sojourn.Exponential(5);

    [Flow(From = nameof(S), To = nameof(I))] double Infection => (I > Threshold ? Remaining : 1) * 0.0005 * S * I;
    [Flow(From = nameof(I))] Sojourn Removal => Period;
    [Flow(To = nameof(DaysLocked))] double Counting => I > Threshold ? 1 : 0;
}

/// <summary>A minimum whose two sides differ only by rounding.</summary>
[Model]
public partial record Tied
{
    [Compartment] public double A { get; init; } = 0.7;
    [Compartment] public double B { get; init; } = 0.3;

    [Parameter] public double Speed { get; init; } = 0.1;

    [Flow(From = nameof(A), To = nameof(B))] double Move => Speed * A * Math.Min(A + B, 1);
}

/// <summary>x′ = rate · x^power, which blows up, or ceases to be a number, for the right values.</summary>
[Model]
public partial record Runaway
{
    [Time] public double T { get; init; }

    [Compartment] public double X { get; init; } = 1;

    [Parameter] public double Power { get; init; } = 2;
    [Parameter] public double Ceiling { get; init; } = 1e300;
    [Parameter] public double[] Daily { get; init; } = [1, 1, 1, 1, 1];

    [Flow(To = nameof(X))] double Growth => Daily[(int)T] * Math.Pow(X, Power) * Math.Sqrt(1 - X / Ceiling);
    [Flow(To = nameof(X))] double Trickle => Ceiling < 100 ? 1 : 0;
}

/// <summary>Seasonal births and a constant harvest, which may be too much.</summary>
[Model]
public partial record Seasonal
{
    [Time] public double T { get; init; }

    [Compartment] public double X { get; init; } = 10;

    [Parameter(Min = 0)] public double Period { get; init; } = 12;
    [Parameter] public double Harvest { get; init; } = 1;

    [Flow(To = nameof(X))] double Births => 5 + 4 * Math.Cos(2 * Math.PI * T / Period);
#pragma warning disable EPI4001 // The harvest is meant to overdraw when it is too large.
    [Flow(From = nameof(X))] double Losses => 0.2 * X + Harvest;
#pragma warning restore EPI4001
}

/// <summary>Severe cases get a bed while there is one, and die otherwise.</summary>
[Model]
public partial record Beds
{
    [Compartment] public double S { get; init; } = 99_990;
    [Compartment(Infected = true)] public double I { get; init; } = 10;
    [Compartment] public double H { get; init; }
    [Compartment] public double Dead { get; init; }
    [Compartment] public double R { get; init; }

    [Parameter] public double Capacity { get; init; } = 300;
    [Parameter] public Sojourn Infectious { get; init; } = Sojourn.Gamma(5, 2);
    [Parameter] public Sojourn Stay { get; init; } = Sojourn.LogNormal(10, 5);

    double Admitted => H < Capacity ? 0.05 : 0;
    double TurnedAway => 0.05 - Admitted;

    [Flow(From = nameof(S), To = nameof(I))] double Infection => 0.4 * S * I / 100_000;

    [Flow(From = nameof(I), To = nameof(H), Share = nameof(Admitted))]
    [Flow(From = nameof(I), To = nameof(Dead), Share = nameof(TurnedAway))]
    [Flow(From = nameof(I), To = nameof(R))]
    Sojourn Outcome => Infectious;

    [Flow(From = nameof(H), To = nameof(R))] Sojourn Discharge => Stay;
}

/// <summary>Contacts fall while the delayed reports of incidence are above a threshold.</summary>
[Model]
public partial record Reacting
{
    [Compartment] public double S { get; init; } = 99_990;
    [Compartment(Infected = true)] public double I { get; init; } = 10;

    [Parameter] public Sojourn Lag { get; init; } = Sojourn.Fixed(7);

    [Flow(From = nameof(S), To = nameof(I))]
    double Infection => (History.Delayed(Flow.Of(nameof(Infection)), Lag) > 200 ? 0.3 : 1) * 0.4 * S * I / 100_000;

    [Flow(From = nameof(I))] double Removal => I / 5;
}

/// <summary>An SIS whose contacts fall above a threshold, so that it holds there for ever.</summary>
[Model]
public partial record Held
{
    [Compartment] public double S { get; init; } = 9990;
    [Compartment(Infected = true)] public double I { get; init; } = 10;

    [Parameter] public Sojourn Period { get; init; } = Sojourn.Fixed(5);

    [Flow(From = nameof(S), To = nameof(I))] double Infection => (I > 500 ? 0.2 : 1) * 0.6 * S * I / 10_000;
    [Flow(From = nameof(I), To = nameof(S))] Sojourn Recovery => Period;
}

/// <summary>Doses that use up the susceptibles during an outbreak, and then everybody whose protection wanes.</summary>
[Model]
public partial record Exhausted
{
    [Compartment] public double S { get; init; } = 990;
    [Compartment(Infected = true)] public double I { get; init; } = 10;
    [Compartment] public double R { get; init; }
    [Compartment] public double V { get; init; }

    [Parameter] public Sojourn Period { get; init; } = Sojourn.Fixed(5);
    [Parameter] public Sojourn Protection { get; init; } = Sojourn.Gamma(30, 3);

    [Flow(From = nameof(S), To = nameof(I))] double Infection => 0.5 * S * I / 1000;
    [Flow(From = nameof(S), To = nameof(V))] double Vaccination => S > 0 ? 20 : 0;
    [Flow(From = nameof(I), To = nameof(R))] Sojourn Recovery => Period;
    [Flow(From = nameof(V), To = nameof(S))] Sojourn Waning => Protection;
}
