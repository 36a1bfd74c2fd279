namespace EpiGen.Generator.Tests.Models;

/// <summary>
/// Many channels per compartment: constant, forced, crowded, shifted, read back, and out of a timed one.
/// </summary>
[Model, DiffersFromPlainCSharp]
internal sealed partial class Migrations
{
    [Time] public double T { get; init; }
    [Axis] public Axis Age { get; init; } = Axis.Of(2);
    [Axis] public Axis Town { get; init; } = Axis.Of(6);

    [Compartment(nameof(Age), nameof(Town))] public double[,] S { get; init; } = Table(2, (a, i) => 50 + 9 * a + i);
    [Compartment(nameof(Age), nameof(Town))] public double[,] I { get; init; } = Table(2, (a, i) => a + i == 0 ? 1 : 0);
    [Compartment(nameof(Age), nameof(Town))] public double[,] R { get; init; } = new double[2, 6];
    [Compartment(nameof(Town))] public double[] Noticed { get; init; } = new double[6];

    [Parameter(nameof(Town), nameof(Town))]
    public double[,] Travel { get; init; } = Table(6, (i, j) => 0.01 * (1 + i + 3 * j));

    [Parameter(nameof(Age))] public double[] Mobility { get; init; } = [1, 0.3];

    static double[,] Table(int rows, Func<int, int, double> at)
    {
        double[,] table = new double[rows, 6];
        for (int cell = 0; cell < table.Length; cell++)
        {
            table[cell / 6, cell % 6] = at(cell / 6, cell % 6);
        }

        return table;
    }

    [Rate(From = nameof(S), To = nameof(I))] double Infection(int a, int i) => 0.01 * Age.Sum(b => I[b, i]);
    [Flow(From = nameof(I), To = nameof(R))] Sojourn Recovery => Sojourn.Gamma(mean: 4, shape: 3);

    [Rate(From = "S[a, i]", To = "S[a, j]")] double Moving(int a, int i, int j) => Mobility[a] * Travel[i, j];
#pragma warning disable EPI4007 // Arrivals start their wait again on purpose.
    [Rate(From = "I[a, i]", To = "I[a, j]")] double Fleeing(int j, int a, int i) => Travel[j, i] * (2 + Math.Sin(T));
#pragma warning restore EPI4007
    [Rate(From = "R[a, i]", To = "R[a, j]")] double Drawn(int a, int i, int j) => Travel[i, j] / (1 + S[0, j]);
    [Rate(From = "R[a, i]", To = "S[a + 1, j]")] double Retiring(int a, int i, int j) => Travel[i, j];
    [Flow(To = nameof(Noticed))] double Noticing => Math.Sqrt(1 + Flow.Of(nameof(Moving)));
}
