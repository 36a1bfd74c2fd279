namespace EpiGen.Cli.Tests;

/// <summary>A member of every type that can be set.</summary>
[Model(TimeUnit = "day")]
public partial class Assorted
{
    [Axis] public Axis Age { get; init; } = ["young", "old"];
    [Axis] public Axis Place { get; init; } = ["north", "south"];
    [Time] public double T { get; init; }

    [Compartment(nameof(Age), nameof(Place))] public double[,] S { get; init; } = { { 100, 200 }, { 300, 400 } };
    [Compartment(nameof(Age), nameof(Place), Infected = true)]
    public double[,] I { get; init; } = { { 1, 0 }, { 0, 2 } };
    [Compartment] public double R { get; init; }

    [Parameter(nameof(Age), Min = 0)] public double[] Beta { get; init; } = [0.002, 0.001];
    [Parameter(nameof(Age))] public Sojourn[] Periods { get; init; } = [Sojourn.Gamma(5, 2), Sojourn.Uniform(3, 4)];
    [Parameter(Min = 0)] public Series Mobility { get; init; } = Series.Linear([0, 10], [1, 0.5]);
    [Parameter] public double[] Days { get; init; } = [5];
    [Parameter] public Sojourn Immunity { get; init; } = Sojourn.FromHazard(age => 0.001 * age);

    [Rate(From = nameof(S), To = nameof(I))]
    double Infection(int a, int p) =>
        Beta[a] * Mobility.At(T) * Age.Sum(j => I[j, p]);
    [Flow(From = "I[a, p]", To = nameof(R))] Sojourn Recovery(int a, int p) => Periods[a];
    [Flow(From = nameof(R))] Sojourn Leaving => Immunity;
    [Pulse(To = nameof(R), At = nameof(Days))] double Arrival => 10 + 0.1 * R;
}

/// <summary>X′ = Growth X², which is infinite at the time 1 / Growth.</summary>
[Model]
public partial class Explosive
{
    [Compartment] public double X { get; init; } = 1;
    [Parameter] public double Growth { get; init; } = 1;

    [Flow(To = nameof(X))] double Births => Growth * X * X;
}

/// <summary>A flow with three indices.</summary>
[Model]
public partial class Travellers
{
    [Axis] public Axis Age { get; init; } = ["young", "old"];
    [Axis] public Axis Place { get; init; } = ["north", "south"];
    [Compartment(nameof(Age), nameof(Place))] public double[,] S { get; init; } = { { 100, 0 }, { 50, 0 } };
    [Parameter(Min = 0)] public double Speed { get; init; } = 0.1;

    [Rate(From = "S[a, i]", To = "S[a, j]")] double Move(int a, int i, int j) => Speed;
}

/// <summary>An output that changes its sign.</summary>
[Model]
public partial class Decaying
{
    [Compartment] public double X { get; init; } = 2;
    [Parameter(Min = 0)] public double Speed { get; init; } = 0.1;

    [Rate(From = nameof(X))] double Loss => Speed;
    [Output] public double Excess => X - 1;
}
