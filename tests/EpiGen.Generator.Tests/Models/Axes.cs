namespace EpiGen.Generator.Tests.Models;

[Model]
internal sealed partial class Regions
{
    [Axis] public Axis Age { get; init; } = ["young", "old"];
    [Axis] public Axis Region { get; init; } = ["north", "east", "south"];

    [Compartment(nameof(Age), nameof(Region))] public double[,] S { get; init; } = { { 1, 2, 3 }, { 4, 5, 6 } };
    [Compartment(nameof(Age), nameof(Region))] public double[,] I { get; init; } = new double[2, 3];
    [Compartment(nameof(Age))] public double[] Dead { get; init; } = [0, 0];

    [Parameter(nameof(Age), nameof(Age))] public double[,] Contacts { get; init; } = { { 3, 1 }, { 2, 5 } };
    [Parameter(nameof(Age))] public double[] Fatality { get; init; } = [0.1, 0.3];

    [Parameter(nameof(Region), nameof(Region))]
    public double[,] Travel { get; init; } = { { 0, 1, 2 }, { 3, 0, 4 }, { 5, 6, 0 } };

    double N(int a, int r) => S[a, r] + I[a, r];

    [Rate(From = nameof(S), To = nameof(I))]
    double Infection(int a, int r) =>
        Region.Sum(s => Age.Sum(b => (1 + Travel[r, s]) * Contacts[a, b] * I[b, s] / N(b, s)));

    [Rate(From = "S[a, i]", To = "S[a, j]")] double Migration(int a, int i, int j) => Travel[i, j] / Math.Abs(i - j);
    [Rate(From = "S[a, r]", To = "S[a + 1, r]")] double Ageing(int r, int a) => 0.01;
    [Flow(To = "S[0, r]")] double Births(int r) => 0.02 * Age.Sum(a => N(a, r));

    [Flow(From = nameof(I), To = nameof(Dead), Share = nameof(Fatality)), Flow(From = nameof(I), To = nameof(S))]
    Sojourn Outcome => Sojourn.Gamma(mean: 5, shape: 2);

    [Output] public double Prevalence(int r) => Age.Sum(a => I[a, r]) / Age.Sum(a => N(a, r));
    [Output] public double Transposed(int r, int a) => I[a, r] / Region.Sum(s => Age.Sum(b => I[b, s])) * Region.Count;
}

[Model]
internal sealed partial class Chains
{
    [Axis] public Axis Stage { get; init; } = Axis.Of(4);

    [Compartment(nameof(Stage))] public double[] I { get; init; } = [1, 2, 3, 4];
    [Compartment(nameof(Stage))] public double[] J => [.. I.Select(size => 2 * size)];
    [Compartment] public double R { get; init; }

    [Parameter(nameof(Stage))] public double[] Gamma { get; init; } = [0.5, 0.25, 0.2, 0.1];

    public int Target { get; init; } = 2;
    public int Reach { get; init; } = 1;
    public double[] Short { get; init; } = [7, 8];

    double Total(double[] sizes) => Stage.Sum(j => sizes[j]);

    static double Head(ReadOnlySpan<double> sizes) => sizes[0];

    double Normalised(int i, int j) => Gamma[j] / Stage.Sum(k => Gamma[k] * (i + k + 1));

    [Rate(From = "I[j]", To = "I[j + 1]")] double Forward(int j) => Gamma[j + 1] * I[j + 1];
    [Rate(From = "J[j]", To = "J[(j + 1) % Stage.Count]")] double Around(int j) => Gamma[^(j + 1)];
    [Flow(From = "I[^1]", To = "J[2]")] double Last => I[^1] * I[^2] * I[Stage.Count - 3];
#pragma warning disable EPI3007, EPI4001 // Its end is missing on purpose, so it is never evaluated.
    [Flow(From = "I[9]")] double Absent => 1;
#pragma warning restore EPI3007, EPI4001
    [Flow(To = nameof(I))] double Guarded(int j) => (j > 0 ? I[j - 1] : 0) + (j < Short.Length && Short[j] > 7 ? R : 0);
    [Flow(To = nameof(I))] double Triangular(int i) => Stage.Sum(j => j < i ? Gamma[j + 1] * I[j + 1] : 0);
    [Flow(To = nameof(I))] double Shifted(int j) => j + Reach >= I.Length ? 0 : I[j + Reach];
    [Flow(To = nameof(I))] double Mixing(int i) => Stage.Sum(j => Normalised(i, j) * I[j]) + I[i] / Total(I);
    [Flow(To = nameof(I))] double Nested(int i) => Stage.Sum(j => Math.Exp(-I[j] * Stage.Sum(k => I[k] / (1 + j + i))));
    [Flow(To = nameof(I))] double Capped(int j) => Math.Min(I[j], 4) + (Total(J) > 35 ? j : -j);
    [Flow(To = nameof(R))] double Picked => I[Target] + (Target > 1 ? I : J)[1] + Head(J) + Stage.Sum(_ => R);
    [Flow(To = nameof(R))]
    double Linq =>
        I.Sum() + J.Sum(x => x * x) + Enumerable.Range(0, I.Length).Sum(j => Gamma[j] * J[j]) * Gamma.Max();

    [Flow(To = nameof(I))]
    double Looped(int i)
    {
        double force = R;
        for (int j = 0; j < Stage.Count; j++)
        {
            double weight = Gamma[j] * Gamma[i];
            if (j != i)
            {
                force += weight * I[j];
            }
        }

        foreach (double size in J)
        {
            force -= size * Gamma[i];
        }

        return force;
    }

    [Output] public double Step(int j) => j == 0 ? I[0] : Math.Max(I[j] - I[j - 1], 0);
}

[Model]
internal sealed partial class Splits
{
    [Time] public double T { get; init; }
    [Axis] public Axis Group { get; init; } = ["a", "b", "c"];

    [Compartment] public double Q { get; init; } = 1;
    [Compartment(nameof(Group))] public double[] I { get; init; } = [1, 2, 3];
    [Compartment(nameof(Group))] public double[] R { get; init; } = [1, 2, 3];
    [Compartment(nameof(Group))] public double[] V { get; init; } = [1, 2, 3];

    [Parameter(nameof(Group))] public double[] Weights { get; init; } = [0.5, 0.3, 0.2];
    [Parameter] public double[] Days { get; init; } = [3, 9];

    [Parameter(nameof(Group))]
    public Sojourn[] Periods { get; init; } = [Sojourn.Fixed(1), Sojourn.Exponential(2), Sojourn.Gamma(3, 2)];

    double Crowding => Q / (10 + Q) * (T < 20 ? 1 : 0.5);

    double Uptake(int g) => Weights[g] * I[g] / (1 + I[g]);

    double DayOf(int g) => 10 + g;

    double[] Mix => [.. Weights.Reverse()];

    [Flow(From = nameof(Q), To = nameof(I), Share = nameof(Weights))] Sojourn Release => Sojourn.Fixed(2);
    [Flow(To = nameof(I), Share = nameof(Mix))] double Arrivals => 5;

    [Flow(From = nameof(I), To = nameof(R), Share = nameof(Uptake)), Flow(From = nameof(I), Share = nameof(Crowding))]
    [Flow(From = nameof(I), To = nameof(Q))]
    Sojourn Outcome(int g) => Periods[g];

    [Flow(From = nameof(I))] Sojourn Racing(int g) => g == 0 ? Sojourn.Never : Sojourn.Weibull(10 * Weights[g], 2);
    [Flow(From = "R[^1]", To = nameof(Q))] Sojourn OfOneElement => Periods[^1];
    [Rate(From = nameof(R), To = nameof(V), Share = nameof(Crowding)), Rate(From = nameof(R))] double Loss => 0.1 * Q;
#pragma warning disable EPI4001 // It has a loss per head that is infinite in an empty element.
    [Flow(From = "I[g + 1]", To = "V[g]")] double Drain(int g) => I[g + 1] * V[g] + 1;
#pragma warning restore EPI4001
    [Pulse(From = nameof(I), To = nameof(V), At = nameof(Days))]
    double Campaign(int g) =>
        Weights[g] * I[g] * (T > 5 ? 1 : 0.5);
    [Pulse(To = nameof(I), At = nameof(DayOf))] double Seeding(int g) => g + Math.Min(Q, 3);

    [Pulse(From = nameof(Q), To = "V[0]", Share = nameof(Crowding), At = nameof(T0)),
        Pulse(From = nameof(Q), At = nameof(T0))]
    double Cull => Q / 2;

    const int T0 = 4;
}

/// <summary>Regions and doses flattened into cells, with sums and comparisons that repeat from dose to dose.</summary>
[Model]
public partial class Flattened
{
    [Axis] public Axis Age { get; init; } = Axis.Of(2);
    [Axis] public Axis Region { get; init; } = Axis.Of(3);
    [Axis] public Axis Cell { get; init; } = Axis.Of(7);

    [Compartment(nameof(Cell))] public double[] S => [.. Enumerable.Range(1, Cell.Count).Select(cell => 9.0 * cell)];
    [Compartment(nameof(Cell))] public double[] I => [.. Enumerable.Range(1, Cell.Count).Select(cell => 0.7 * cell)];
    [Compartment(nameof(Age))] public double[] Staff { get; init; } = [3, 4];
    [Parameter] public double[] Beds { get; init; } = [1, 6, 2];

    double InRegion(int region) => Cell.Sum(k => k % Region.Count == region ? I[k] : 0);

    [Rate(From = nameof(S), To = nameof(I))]
    double Infection(int c) => 0.01 * Region.Sum(r => (r == c % Region.Count ? 1 : 0.1 * r) * InRegion(r));

    [Rate(From = nameof(I))] double Care(int c) => InRegion(c % Region.Count) < Beds[c % Region.Count] ? 0.3 : 0.1;
    [Rate(From = nameof(I))] double Own(int c) => 0.01 * Cell.Sum(k => k == c % Region.Count ? I[k] : 0.01 * I[c]);

    [Rate(From = nameof(S))]
    double Guarded(int c) => c < 2 ? Age.Sum(a => Staff[a] * Beds[c % Region.Count] / 100) : 0;

    [Flow(To = nameof(Staff))]
    double Hiring(int a) => Cell.Sum(c => S[c] * Age.Sum(b => Staff[b] * (a + b + c % Region.Count))) / 1e4;
}
