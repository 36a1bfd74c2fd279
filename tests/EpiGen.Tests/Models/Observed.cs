namespace EpiGen.Tests.Models;

/// <summary>A decay with an output that is undefined under a threshold.</summary>
[Model]
public partial class Signals
{
    [Compartment] public double X { get; init; } = 1;
    [Parameter] public double Threshold { get; init; }
    [Rate(From = nameof(X))] double Decay => 1;
    [Output] public double Excess => Math.Sqrt(X - Threshold);
}

/// <summary>The same, but seen through a delay.</summary>
[Model]
public partial class Lagging
{
    [Compartment] public double X { get; init; } = 1;
    [Parameter] public double Threshold { get; init; }
    [Parameter] public Sojourn Lag { get; init; } = Sojourn.Fixed(1);
    [Parameter] public double Gain { get; init; } = 1;
    [Rate(From = nameof(X))] double Decay => 1;
    [Output] public double Seen => Gain * History.Delayed(Math.Sqrt(X - Threshold), Lag);
}

/// <summary>SEIR whose recoveries are counted after a delay, so a signal rises from 0 through two waits.</summary>
[Model]
public partial record Reporting
{
    [Compartment] public double S { get; init; } = 1e6;
    [Compartment] public double E { get; init; } = 10;
    [Compartment] public double I { get; init; }
    [Compartment] public double R { get; init; }
    [Compartment] public double Reported { get; init; }

    [Parameter] public Sojourn Latent { get; init; } = Sojourn.Fixed(1);
    [Parameter] public Sojourn Ill { get; init; } = Sojourn.Fixed(1);
    [Parameter] public Sojourn Lag { get; init; } = Sojourn.Fixed(1);

    [Flow(From = nameof(S), To = nameof(E))] double Infection => 0.5 * S * I / 1e6;
    [Flow(From = nameof(E), To = nameof(I))] Sojourn Onset => Latent;
    [Flow(From = nameof(I), To = nameof(R))] Sojourn Recovery => Ill;
    [Flow(To = nameof(Reported))] double Report => History.Delayed(Flow.Of(nameof(Recovery)), Lag);
}

/// <summary>A decay into three tallies: one that nothing reads, one read by a switch, and one by a delay.</summary>
[Model]
public partial class Tallies
{
    [Compartment] public double Unread { get; init; }
    [Compartment] public double X { get; init; } = 3;
    [Compartment] public double Compared { get; init; }
    [Compartment] public double Delayed { get; init; }
    [Compartment] public double Alarm { get; init; }

    [Rate(From = nameof(X), To = nameof(Unread))] double ToUnread => 1.0 / 3;
    [Rate(From = nameof(X), To = nameof(Compared))] double ToCompared => 1.0 / 3;
    [Rate(From = nameof(X), To = nameof(Delayed))] double ToDelayed => 1.0 / 3;
    [Flow(To = nameof(Alarm))] double Ringing => Compared > 0.5 ? 1 : 0;

    [Output] public double Seen => History.Delayed(Delayed, Sojourn.Fixed(1));
}
