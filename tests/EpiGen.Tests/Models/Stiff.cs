namespace EpiGen.Tests.Models;

/// <summary>Robertson's reactions, whose rate constants span nine orders of magnitude.</summary>
[Model]
public partial record Robertson
{
    [Compartment] public double A { get; init; } = 1;
    [Compartment] public double B { get; init; }
    [Compartment] public double C { get; init; }

    [Parameter] public double Slow { get; init; } = 0.04;
    [Parameter] public double Fast { get; init; } = 3e7;

    [Rate(From = nameof(A), To = nameof(B))] double Decay => Slow;
    [Flow(From = nameof(B), To = nameof(C))] double Pairing => Fast * B * B;
    [Flow(From = nameof(B), To = nameof(A))] double Back => 1e4 * B * C;
}

/// <summary>An SIRS whose susceptibles commute between two places, so fast that half are at work at any time.</summary>
[Model]
public partial record Commuters
{
    [Compartment] public double Home { get; init; } = 990;
    [Compartment] public double Work { get; init; }
    [Compartment(Infected = true)] public double I { get; init; } = 10;
    [Compartment] public double R { get; init; }

    [Parameter] public double Commuting { get; init; } = 1e7;
    [Parameter] public Sojourn Infectious { get; init; } = Sojourn.Exponential(4);
    [Parameter] public Sojourn Immunity { get; init; } = Sojourn.Exponential(100);

    [Rate(From = nameof(Home), To = nameof(Work))] double Out => Commuting;
    [Rate(From = nameof(Work), To = nameof(Home))] double Back => Commuting;
    [Flow(From = nameof(Work), To = nameof(I))] double Infection => 1.2 * Work * I / 1000;
    [Flow(From = nameof(I), To = nameof(R))] Sojourn Recovery => Infectious;
    [Flow(From = nameof(R), To = nameof(Home))] Sojourn Waning => Immunity;
}

/// <summary>Many groups that mix with each other, each with a latent period that may be very short.</summary>
[Model]
public partial record Mixing
{
    [Axis] public Axis Group { get; init; } = Axis.Of(1);

    [Compartment(nameof(Group))] public double[] S { get; init; } = [990];
    [Compartment(nameof(Group), Infected = true)] public double[] E { get; init; } = [4];
    [Compartment(nameof(Group), Infected = true)] public double[] I { get; init; } = [6];
    [Compartment(nameof(Group))] public double[] R { get; init; } = [0];

    [Parameter(Min = 0)] public double Beta { get; init; } = 0.6;
    [Parameter] public Sojourn Latent { get; init; } = Sojourn.Exponential(3);
    [Parameter] public Sojourn Infectious { get; init; } = Sojourn.Exponential(4);

    public static Mixing Of(int groups) => new()
    {
        Group = Axis.Of(groups),
        S = [.. Enumerable.Repeat(990.0, groups)],
        E = [.. Enumerable.Repeat(4.0, groups)],
        I = [.. Enumerable.Repeat(6.0, groups)],
        R = new double[groups],
    };

    [Rate(From = nameof(S), To = nameof(E))] double Infection => Beta * Group.Sum(j => I[j]) / (1000.0 * Group.Count);
    [Flow(From = nameof(E), To = nameof(I))] Sojourn Onset => Latent;
    [Flow(From = nameof(I), To = nameof(R))] Sojourn Recovery => Infectious;
}
