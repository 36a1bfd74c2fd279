namespace EpiGen.Tests.Models;

/// <summary>An SIR whose treatment has a capacity, worded in one of six ways.</summary>
[Model]
public partial record Limited
{
    [Time] public double T { get; init; }

    [Compartment] public double S { get; init; } = 990;
    [Compartment(Infected = true)] public double I { get; init; } = 10;

    [Parameter] public double Capacity { get; init; } = double.PositiveInfinity;
    [Parameter] public Sojourn Stay { get; init; } = Sojourn.Never;

    public int Wording { get; init; }

    double Treated => Wording switch
    {
        0 => Math.Min(I, Capacity),
        1 => Math.Clamp(I, 0, Capacity),
        2 => I > Capacity ? Capacity : I,
        3 => I - Math.Max(0, I - Capacity),
        4 => I * Math.Min(1, Capacity / I),
        _ => Math.Min(I, Capacity * (2 + Math.Sin(T))),
    };

    [Flow(From = nameof(S), To = nameof(I))] double Infection => 0.5 * S * I / 1000;
    [Flow(From = nameof(I))] double Recovery => 0.25 * Treated;
    [Flow(From = nameof(I))] Sojourn Leaving => Stay;
}

/// <summary>An SIS that a lockdown holds at a cap, with quieter weekends.</summary>
[Model]
public partial record Capped
{
    [Time] public double T { get; init; }

    [Compartment] public double S { get; init; } = 990;
    [Compartment(Infected = true)] public double I { get; init; } = 10;

    [Parameter] public double Weekend { get; init; } = 1;
    [Parameter] public double Limit { get; init; } = 50;
    [Parameter] public double Capacity { get; init; } = double.PositiveInfinity;
    [Parameter] public double Dose { get; init; }
    [Parameter] public double[] Days { get; init; } = [];

    [Flow(From = nameof(S), To = nameof(I))]
    double Infection => 0.5 * (T % 7 < 5 ? 1 : Weekend) * (I > Limit ? 0.2 : 1) * S * I / 1000;

    [Flow(From = nameof(I), To = nameof(S))] double Recovery => 0.2 * Math.Min(I, Capacity);
    [Pulse(From = nameof(I), To = nameof(S), At = nameof(Days))] double Cure => Dose * I;

    [Output] public double Incidence => Infection;
    [Output] public double Locked => I > Limit ? 1 : 0;
    [Output] public double LockedByShare => I / (S + I) >= Limit / 1000 ? 1 : 0;
    [Output] public double LockedByRest => S < 1000 - Limit ? 1 : 0;
    [Output] public double NearlyFull => I > Limit - 1e-4 ? 1 : 0;
}

/// <summary>A ward that admits under one wording of its threshold, and turns away under another.</summary>
[Model]
public partial record Ward
{
    [Compartment] public double Ill { get; init; } = 1000;
    [Compartment] public double Bed { get; init; }
    [Compartment] public double Over { get; init; }
    [Compartment] public double Home { get; init; }

    [Parameter] public double Beds { get; init; } = 100;
    [Parameter] public Sojourn Stay { get; init; } = Sojourn.Exponential(10);

    public int Wording { get; init; }

    bool IsFull => Wording switch
    {
        0 => Bed >= Beds,
        1 => Bed / Beds >= 1,
        2 => Bed > Beds,
        3 => Math.Log(Bed / Beds) > 0,
        4 => Beds - Bed <= 0,
        _ => Bed / (Ill + Bed + Over + Home) > Beds / 1000,
    };

    [Rate(From = nameof(Ill), To = nameof(Bed))] double Admit => Bed < Beds ? 0.05 : 0;
    [Rate(From = nameof(Ill), To = nameof(Over))] double Refuse => IsFull ? 0.05 : 0;
    [Flow(From = nameof(Bed), To = nameof(Home))] Sojourn Leave => Stay;
}

/// <summary>Ten doses a day go to the oldest group that has anyone left.</summary>
[Model]
public partial record OldestFirst
{
    [Axis] public Axis Age { get; init; } = Axis.Of(3);

    [Compartment(nameof(Age))] public double[] S { get; init; } = [240, 579, 180];
    [Compartment(nameof(Age))] public double[] V { get; init; } = [0, 0, 0];

    [Parameter(nameof(Age))] public double[] Wane { get; init; } = [0, 0, 0];

    [Flow(From = nameof(S), To = nameof(V))]
    double Doses(int a) => S[a] > 0 && Age.Sum(b => b > a ? S[b] : 0) <= 0 ? 10 : 0;

    [Rate(From = nameof(V), To = nameof(S))] double Waning(int a) => Wane[a];

    [Output] public double Given => Age.Sum(a => Doses(a));
}

/// <summary>Two towns, each locked down above its own cap, where a contact needs both sides to go out.</summary>
[Model]
public partial record TwoTowns
{
    [Axis] public Axis Town { get; init; } = Axis.Of(2);

    [Compartment(nameof(Town), Infected = true)] public double[] I { get; init; } = [10, 1];

    [Parameter(nameof(Town))] public double[] Limit { get; init; } = [50, 30];

    double Out(int town) => I[town] > Limit[town] ? 0.2 : 1;

    [Flow(To = nameof(I))] double Infection(int i) => Out(i) * (0.4 * I[i] + 0.05 * Town.Sum(j => Out(j) * I[j]));
    [Rate(From = nameof(I))] double Recovery => 0.2;
}

/// <summary>An SIS whose lockdown reads a level of alert, which reads the threshold.</summary>
[Model]
public partial record Alerted
{
    [Compartment] public double S { get; init; } = 9990;
    [Compartment(Infected = true)] public double I { get; init; } = 10;

    double Level => I > 2000 ? 2 : I > 200 ? 1 : 0;

    [Flow(From = nameof(S), To = nameof(I))] double Infection => (Level >= 1 ? 0.05 : 0.5) * S * I / 10_000;
    [Rate(From = nameof(I), To = nameof(S))] double Recovery => 0.2;
}

/// <summary>Ten a day are served from the longest of three queues, which is found in one of three ways.</summary>
[Model]
public partial record Queues
{
    [Axis] public Axis Queue { get; init; } = Axis.Of(3);

    [Compartment(nameof(Queue))] public double[] Waiting { get; init; } = [60, 100, 30];
    [Compartment] public double Done { get; init; }

    [Parameter(nameof(Queue))] public double[] Joining { get; init; } = [1, 2, 0];

    public int Wording { get; init; }

    bool IsLongest(int q) => Wording switch
    {
        0 => Waiting[q] > Waiting[(q + 1) % Queue.Count] && Waiting[q] >= Waiting[(q + 2) % Queue.Count],
        1 => Waiting[q] >= Math.Max(Waiting[0], Math.Max(Waiting[1], Waiting[2])),
        _ => Queue.Sum(other => Waiting[other] > Waiting[q] ? 1.0 : 0) < 0.5,
    };

    [Flow(To = nameof(Waiting))] double Arrival(int q) => Joining[q];
#pragma warning disable EPI4001 // No queue runs out within the test.
    [Flow(From = nameof(Waiting), To = nameof(Done))] double Service(int q) => IsLongest(q) ? 10 : 0;
#pragma warning restore EPI4001
}

/// <summary>Arrivals that vary fill a ward whose beds vary too, and the rest are turned away.</summary>
[Model]
public partial record MovingWard
{
    [Time] public double T { get; init; }

    [Compartment] public double Inside { get; init; }
    [Compartment] public double Away { get; init; }

    [Parameter] public Sojourn Stay { get; init; } = Sojourn.Exponential(5);

    [Output] public double Beds => 50 + 10 * Math.Sin(T / 5);
    [Output] public double Admitted => Inside < Beds ? Arriving : 0;

    double Arriving => 30 + 10 * Math.Sin(T / 3);

    [Flow(To = nameof(Inside))] double Admission => Admitted;
    [Flow(To = nameof(Away))] double Refusal => Inside / Beds >= 1 ? Arriving : 0;
    [Flow(From = nameof(Inside))] Sojourn Leaving => Stay;
}

/// <summary>Towns that each lock down above a level, and whose susceptibles travel.</summary>
[Model]
public partial record LinkedTowns
{
    [Axis] public Axis Town { get; init; } = Axis.Of(2);

    [Compartment(nameof(Town))] public double[] S { get; init; } = [1000, 1000];
    [Compartment(nameof(Town), Infected = true)] public double[] I { get; init; } = [2, 1];

    [Rate(From = nameof(S), To = nameof(I))] double Infection(int r) => (I[r] > 30 ? 0.1 : 0.5) * I[r] / 1000;
    [Rate(From = nameof(I))] double Recovery => 0.2;
    [Rate(From = "S[r]", To = "S[q]")] double Travel(int r, int q) => 0.01;
}
