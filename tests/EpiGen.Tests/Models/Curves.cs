namespace EpiGen.Tests.Models;

/// <summary>x′ = −T⁴x, whose series at 0 has only every fifth term.</summary>
[Model]
public partial record Sparse
{
    [Time] public double T { get; init; }

    [Compartment] public double X { get; init; } = 1;

    [Rate(From = nameof(X))] double Loss => T * T * T * T;
}

/// <summary>Counters of what a series from the start cannot see: a far sigmoid, and a bell of the state.</summary>
[Model]
public partial record Hidden
{
    [Time] public double T { get; init; }

    [Compartment] public double Age { get; init; } = 1;
    [Compartment] public double After { get; init; } = 1;
    [Compartment] public double Around { get; init; } = 1;

    [Parameter] public double Day { get; init; } = 60;

    [Flow(To = nameof(Age))] double Ageing => 1;
    [Flow(To = nameof(After))] double Sigmoid => (1 + Math.Tanh(T - Day)) / 2;
    [Flow(To = nameof(Around))] double Bell => Math.Exp(-(Age - 30) * (Age - 30) / 9);
}

/// <summary>X = Level + sin T, and the time for which it is over a threshold.</summary>
[Model]
public partial record Swinging
{
    [Time] public double T { get; init; }

    [Compartment] public double X { get; init; } = 2;
    [Compartment] public double Above { get; init; }

    [Parameter] public double Threshold { get; init; } = 3;

    [Flow(To = nameof(X))] double Swing => Math.Cos(T);
    [Flow(To = nameof(Above))] double Counting => X > Threshold ? 1 : 0;
}

/// <summary>A stock that a constant harvest drains, until a growing supply overtakes it.</summary>
[Model]
public partial record Dipping
{
    [Compartment] public double Stock { get; init; } = 1;
    [Compartment] public double Supply { get; init; } = 1;

    [Flow(To = nameof(Supply))] double Growth => 1;
    [Flow(To = nameof(Stock))] double Delivery => Supply;
#pragma warning disable EPI4001 // The harvest is meant to overdraw a small stock.
    [Flow(From = nameof(Stock))] double Harvest => 2;
#pragma warning restore EPI4001
}

/// <summary>A town that fills from nobody, so that its prevalence starts as 0/0, and one that stays empty.</summary>
[Model]
public partial record Settling
{
    [Compartment] public double Well { get; init; }
    [Compartment] public double Ill { get; init; }
    [Compartment] public double Exposure { get; init; }

    [Parameter] public double Arrivals { get; init; } = 1;

    [Flow(To = nameof(Well))] double WellArrive => 3 * Arrivals;
    [Flow(To = nameof(Ill))] double IllArrive => Arrivals;
    [Flow(To = nameof(Exposure))] double Prevalence => Ill / (Well + Ill);
}

/// <summary>Flows that no size shows: births that equal deaths, and a trickle into a large pool.</summary>
[Model]
public partial record Unseen
{
    [Time] public double T { get; init; }

    [Compartment] public double Level { get; init; } = 1000;
    [Compartment] public double Pool { get; init; } = 1e9;

    [Parameter] public double Wave { get; init; }
    [Parameter] public double Ripple { get; init; }

    double Turnover => 0.1 * (1 + Wave * Math.Sin(T));

    [Flow(To = nameof(Level))] double Births => Turnover * Level;
    [Rate(From = nameof(Level))] double Deaths => Turnover;
    [Flow(To = nameof(Pool))] double Trickle => 1 + Ripple * Math.Sin(T);
}

/// <summary>A delayed output whose signal starts at 0 and moves much faster than the state.</summary>
[Model]
public partial record Weekly
{
    [Time] public double T { get; init; }

    [Compartment] public double X { get; init; }

    [Flow(To = nameof(X))] double Growth => 1;

    [Output] public double Heard => History.Delayed(X * (1 + Math.Sin(T)), Sojourn.Fixed(1));
}

/// <summary>A size with a lifetime of 1 follows a slow wave of arrivals.</summary>
[Model]
public partial record Tracking
{
    const double Pace = 0.05;

    [Time] public double T { get; init; }

    [Compartment] public double X { get; init; } = 1;

    [Flow(To = nameof(X))] double Arriving => 2 + Math.Sin(Pace * T);
    [Rate(From = nameof(X))] double Leaving => 1;

    public static double Exact(double time) => 2 - Math.Exp(-time)
        + (Math.Sin(Pace * time) + Pace * (Math.Exp(-time) - Math.Cos(Pace * time))) / (1 + Pace * Pace);

    /// <summary>How many have left by a time.</summary>
    public static double Left(double time) => 1 + 2 * time + (1 - Math.Cos(Pace * time)) / Pace - Exact(time);
}
