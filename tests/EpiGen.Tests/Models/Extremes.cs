namespace EpiGen.Tests.Models;

/// <summary>A campaign that moves one e-fold of S, in one of several shapes.</summary>
[Model]
public partial record Drive
{
    [Time] public double T { get; init; }

    [Compartment] public double S { get; init; } = 1000;
    [Compartment] public double V { get; init; } = 100;

    [Parameter] public double Day { get; init; } = 2000.3;
    [Parameter] public double Width { get; init; } = 1;
    [Parameter] public double Routine { get; init; }
    [Parameter] public Sojourn Protection { get; init; } = Sojourn.Never;

    public string Form { get; init; } = "bell";

    public Func<double, double> Unread { get; init; } = z => Math.Exp(-z * z) / Math.Sqrt(Math.PI);

    double Z => (T - Day) / Width;

    double Shape => Form switch
    {
        "bell" => Math.Exp(-Z * Z) / Math.Sqrt(Math.PI),
        "window" => (Math.Tanh(Z + 1) - Math.Tanh(Z - 1)) / 4,
        "fading" => T > Day ? Math.Exp(-Z) : 0,
        "list" => new[] { Day }.Sum(day => Math.Exp(-Math.Pow((T - day) / Width, 2))) / Math.Sqrt(Math.PI),
        _ => Unread(Z),
    };

    [Rate(From = nameof(S), To = nameof(V))] double Campaign => Routine + Shape / Width;
    [Flow(From = nameof(V))] Sojourn Leaving => Protection;
}

/// <summary>Code that is valid from the start to day 35 only, and notes what it is asked.</summary>
[Model]
public partial record Tabled
{
    [Time] public double T { get; init; }

    [Compartment] public double X { get; init; } = 1000;
    [Compartment] public double Treated { get; init; }

    [Parameter] public double[] Weekly { get; init; } = [1, 0.8, 0.6, 0.9, 1];
    [Parameter] public double Rollout { get; init; } = 100;
    [Parameter] public double[] Starts { get; init; } = [0];

    public Action<double> Note { get; init; } = _ => { };

    double Reached => T / Rollout;

    double Noted(double time)
    {
        Note(time);
        return 1;
    }

    [Rate(From = nameof(X), To = nameof(Treated), Share = nameof(Reached)), Rate(From = nameof(X))]
    double Leaving => 0.01 * Noted(T);

    [Flow(To = nameof(X))] double Arrival => Weekly[(int)Math.Floor(T / 7)];
    [Flow(To = nameof(Treated))] double Referral => Starts[0];

    [Output] public double Latest => Weekly[(int)T];
}

/// <summary>A table that begins just after the start. A run that ends within its first week suits lanes.</summary>
[Model]
public partial record Stepwise
{
    [Time] public double T { get; init; }

    [Compartment] public double X { get; init; }

    [Parameter] public double[] Weekly { get; init; } = [2];

    [Flow(To = nameof(X))] double Arrival => T > 0 ? Weekly[(int)Math.Floor(T / 7)] : 100;
}

/// <summary>Growth or decay at a constant rate, with arrivals, and a cure that may empty I in a finite time.</summary>
[Model]
public partial record Drained
{
    [Time] public double T { get; init; }

    [Compartment(Infected = true)] public double I { get; init; } = 100;
    [Compartment] public double R { get; init; } = 1;

    [Parameter] public double Strength { get; init; } = 1;
    [Parameter] public double Power { get; init; } = 0.5;
    [Parameter] public double Growth { get; init; }
    [Parameter] public double Trickle { get; init; }
    [Parameter] public double Batch { get; init; }
    [Parameter] public double Day { get; init; } = 1000;
    [Parameter] public Sojourn Stay { get; init; } = Sojourn.Never;

    [Flow(To = nameof(I))] double Infection => Growth * I + (T >= Day ? Trickle : 0);
    [Flow(From = nameof(I), To = nameof(R))] double Cure => Strength * Math.Pow(I, Power);
    [Flow(From = nameof(I), To = nameof(R))] Sojourn Recovery => Stay;
    [Pulse(To = nameof(I), At = nameof(Day))] double Arrival => Batch;
}

/// <summary>An SIR with births, whose infection sinks very low between outbreaks.</summary>
[Model]
public partial record Vital
{
    [Compartment] public double S { get; init; } = 99;
    [Compartment(Infected = true)] public double I { get; init; } = 1;

    [Parameter] public double Beta { get; init; } = 0.5;
    [Parameter] public double Mu { get; init; } = 1.0 / 25550;
    [Parameter] public Sojourn Period { get; init; } = Sojourn.Exponential(10);

    [Flow(To = nameof(S))] double Births => Mu * 100;
    [Rate(From = nameof(S)), Rate(From = nameof(I))] double Death => Mu;
    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * I / 100;
    [Flow(From = nameof(I))] Sojourn Recovery => Period;
}

/// <summary>The same as a renewal equation, in which no compartment sinks with the infection.</summary>
[Model]
public partial record VitalRenewal
{
    [Compartment] public double S { get; init; } = 99;
    [Compartment(Infected = true)] public double Ever { get; init; } = 1;

    [Parameter] public double Mu { get; init; } = 1.0 / 25550;
    [Parameter] public double Gamma { get; init; } = 0.1;

    [Flow(To = nameof(S))] double Births => Mu * 100;
    [Rate(From = nameof(S)), Rate(From = nameof(Ever))] double Death => Mu;

    [Flow(From = nameof(S), To = nameof(Ever))]
    double Infection => 5 * Gamma * S * History.Weighted(Ever, age => Math.Exp(-Gamma * age)) / 100;
}

/// <summary>A narrow bell of age with area 1 over a level, as a weight and as the ages at the start.</summary>
[Model]
public partial record AgeBell
{
    [Compartment(Infected = true)] public double Young { get; init; } = 1;
    [Compartment] public double Aged { get; init; } = 1;
    [Compartment] public double ByBell { get; init; }
    [Compartment] public double ByDensity { get; init; }

    [Parameter] public double Width { get; init; } = 0.01;
    [Parameter] public double Level { get; init; }

    public Func<double, double>? Unread { get; init; }

    Sojourn Generation => Sojourn.LogNormal(5.3, Width);

    [InitialAges(nameof(Aged))]
    double Bell(double age) => Level
        + (Unread is null ? Math.Exp(-Math.Pow((age - 5.3) / Width, 2)) : Unread(age)) / (Width * Math.Sqrt(Math.PI));

    [Flow(From = nameof(Young)), Flow(From = nameof(Aged))] Sojourn Leaving => Sojourn.Fixed(20);
    [Flow(To = nameof(ByBell))] double Shed => History.Weighted(Young, Bell);
    [Flow(To = nameof(ByDensity))] double Spread => History.Weighted(Young, age => Level + Generation.Density(age));
}

/// <summary>A campaign whose width reads the state, beside tables that cover only what a run needs of them.</summary>
[Model]
public partial record Sparing
{
    [Time] public double T { get; init; }

    [Compartment] public double S { get; init; } = 1000;
    [Compartment] public double V { get; init; }
    [Compartment] public double Brought { get; init; }
    [Compartment] public double Shedding { get; init; } = 1;

    [Parameter] public double[] Days { get; init; } = [10, 20];
    [Parameter] public double[] Sizes { get; init; } = [3, 4];
    [Parameter] public double[] ByAge { get; init; } = [1, 2, 3];
    [Parameter] public Sojourn Stay { get; init; } = Sojourn.Fixed(2.5);

    double Width => 3 * (S + V) / 1000;

    [Rate(From = nameof(S), To = nameof(V))]
    double Campaign => Math.Exp(-Math.Pow((T - 700) / Width, 2)) / (3 * Math.Sqrt(Math.PI));

    [Pulse(To = nameof(Brought), At = nameof(Days))] double Delivery => Sizes[Array.IndexOf(Days, T)];
    [Flow(From = nameof(Shedding))] Sojourn Recovery => Stay;
    [Flow(To = nameof(Brought))] double Shed => History.Weighted(Shedding, age => ByAge[(int)age]);

    [Output] public double Total => S + V;
}

/// <summary>One steep sigmoid, which needs no search.</summary>
[Model]
public partial record Ramped
{
    [Time] public double T { get; init; }

    [Compartment] public double X { get; init; } = 100;

    [Flow(To = nameof(X))] double Arrival => double.Lerp(1, 2, 1 / (1 + Math.Exp(-(T - 2000.3) / 0.01)));
}

/// <summary>The slope of that sigmoid, which is a bell.</summary>
[Model]
public partial record RampSlope
{
    [Time] public double T { get; init; }

    [Compartment] public double X { get; init; } = 100;

    double Ramp => 1 / (1 + Math.Exp(-(T - 2000.3) / 0.01));

    [Flow(To = nameof(X))] double Arrival => 1 + 1e4 * Ramp * (1 - Ramp);
}
