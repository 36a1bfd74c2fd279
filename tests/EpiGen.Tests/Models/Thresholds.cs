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
