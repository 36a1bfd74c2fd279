using EpiGen.Generator.Tests.Elsewhere;

namespace EpiGen.Generator.Tests.Models;

/// <summary>One form of dependence on the clock at a time, chosen by <see cref="Form"/>.</summary>
[Model]
internal sealed partial class Clocks
{
    [Time] public double T { get; init; }
    [Axis] public Axis Group { get; init; } = ["a", "b"];
    [Compartment] public double S { get; init; } = 1;

    [Parameter] public double Start { get; init; } = 10.1;
    [Parameter] public double Length { get; init; } = 0.01;
    [Parameter(nameof(Group))] public double[] Starts { get; init; } = [3, 8];
    [Parameter] public double[] Table { get; init; } = [1, 2, 3];
    [Parameter] public Series Steps { get; init; } = Series.Steps([1, 4], [2, 3]);
    [Parameter] public Series Line { get; init; } = Series.Linear([2, 6], [0, 4]);

    public string Form { get; init; } = "window";
    public Window[] Windows { get; init; } = [new(2, 0.001), new(5, 1)];
    public List<(double From, double To)> Terms { get; init; } = [(1, 2.5)];

    double Since => T - Start;

    bool IsOpen(double start) => T >= start && T - start < Length;

    double InTerm
    {
        get
        {
            foreach ((double from, double to) in Terms)
            {
                if (T > from && T <= to)
                {
                    return Table[0];
                }
            }

            return 0;
        }
    }

    double Counted()
    {
        double level = 1;
        for (int k = 0; k < Starts.Length; k++)
        {
            double end = Starts[k] + Length;
            level *= T < end ? 2 : 1;
        }

        return level;
    }

    [Rate(From = nameof(S))]
    double Rate => Form switch
    {
        "window" => Since >= 0 && Since < Length ? 1 : 0,
        "absolute" => Math.Abs(T - Start) < Length ? 1 : 0,
        "weekly" => T % 7 < 5 ? 1 : 0.5,
        "weekday" => (int)(T / 5) % 2 == 0 ? 1 : 0,
        "floor" => Math.Floor(T / 4 + 0.5),
        "reversed" => Math.Ceiling(1 - T / 6),
        "ramp" => Math.Exp(-Math.Clamp(Since / 2, 0, 1)),
        "pattern" => T switch { < 3 => 1, < 4.5 => T, _ => 2 },
        "table" => T < Table.Length ? Table[(int)T] : 0,
        "groups" => Group.Sum(g => IsOpen(Starts[g]) ? 1 : 0),
        "steps" => Steps.At(T - 0.5),
        "line" => Line.At(T) > 1 ? Line.At(2 * T) : 0,
        "any" => Windows.Any(window => window.Contains(T)) ? 1 : 0,
        "search" => Array.BinarySearch(Starts, T),
        "calendar" => new DateTime(2021, 1, 1).AddDays(T / 6).Day,
        "rounded" => Math.Round(T / 12, MidpointRounding.AwayFromZero),
        "foreach" => InTerm,
        "for" => Counted(),
        "while" => Helpers.Interpolate(Starts, Table, T - 1),
        _ => 1 + Math.Cos(T),
    };
}

[Model]
internal sealed partial class Seasons
{
    [Compartment] public double S { get; init; } = 1;
    [Time] public double T { get; init; }
    [Parameter] public double[] Harmonics { get; init; } = [0.3, 0.1];
    [Parameter] public double[] Table { get; init; } = [1, 2, 3];

    double Phase => T / 365;

    double Wave(int k) => Harmonics[k] * Math.Cos(k * Phase);

    double Season => Enumerable.Range(0, Harmonics.Length).Select(Wave).Sum();

    [Rate(From = nameof(S))] double Opaque => Season * S + new DateTime(2020, 1, 1).AddDays(T).Month;
    [Flow(To = nameof(S))] double Unsolvable => Math.Sin(T) > 0.5 ? 2 * Math.Max(0, Math.Cos(T)) : 1;
    [Flow(To = nameof(S))] double Protected => T < 3 ? Table[(int)T] * S : S > T ? T : 0;
    [Output] public double Seen => Season + S * Math.Sin(T) + (T > 20 && S > 4 ? 1 : 0);
}

/// <summary>Makes the objects that it reads during a run.</summary>
[Model]
internal sealed partial class MadeObjects
{
    [Time] public double T { get; init; }
    [Axis] public Axis Group { get; init; } = ["a", "b"];
    [Compartment(nameof(Group))] public double[] I { get; init; } = [1, 2];
    [Parameter(nameof(Group))] public double[] Levels { get; init; } = [2, 3];

    Series Mobility => Series.Linear([0, 10], Levels);

    double[] Alias => Levels;

    Sojourn Generation(int g) => Sojourn.Histogram([0, 1, Levels[g - 1]], [1, 1]);

    [Flow(To = nameof(I))]
    double Infection(int g) => Mobility.At(T) + Alias[(int)T % 2]
        + (g > 0 ? History.Weighted(I[g], Generation(g).Survival) : 0);
}

/// <summary>The start is computed, so no instance can have its clock set.</summary>
[Model]
internal sealed partial class ComputedClock
{
    [Time] public double T => Origin + 1;
    [Compartment] public double S => T;
    [Parameter] public double Origin { get; init; } = 2;
    [Parameter] public double Deadline => T + 10;

    double Remaining => new[] { Deadline - T, 0 }.Max();

    [Flow(To = nameof(S))] double Entry => Remaining;
}
