namespace EpiGen.Analysis.Tests.Models;

/// <summary>An SIR with contacts from a weekly table that ends, a campaign, and a capacity for treatment.</summary>
[Model]
public partial record Scheduled
{
    [Time] public double T { get; init; }

    [Compartment] public double S { get; init; } = 990;
    [Compartment(Infected = true)] public double I { get; init; } = 10;
    [Compartment] public double R { get; init; }

    [Parameter] public double[] Contacts { get; init; } = [1, 1, 1, 1, 1];
    [Parameter] public double Coverage { get; init; }
    [Parameter] public double Day { get; init; } = 10;
    [Parameter] public double Capacity { get; init; } = double.PositiveInfinity;

    [Flow(From = nameof(S), To = nameof(I))] double Infection => 0.5 * Contacts[(int)(T / 7)] * S * I / 1000;
    [Flow(From = nameof(I), To = nameof(R))] double Recovery => 0.2 * Math.Min(I, Capacity);
    [Pulse(From = nameof(S), To = nameof(R), At = nameof(Day))] double Campaign => Coverage * S;
}
