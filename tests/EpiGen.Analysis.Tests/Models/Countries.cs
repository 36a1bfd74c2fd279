namespace EpiGen.Analysis.Tests;

/// <summary>Ages in regions. The vaccinated are a second set of cells.</summary>
[Model]
public partial class Country
{
    [Parameter] public double Regions { get; init; } = 3;
    [Axis] public Axis Age { get; init; } = Axis.Of(10);
    [Axis] public Axis Region => Axis.Of((int)Regions);
    [Axis] public Axis Cell => Axis.Of(2 * (int)Regions);

    [Compartment(nameof(Age), nameof(Cell))] public double[,] S => Fill((a, c) => c < Region.Count ? 1000 : 0);
    [Compartment(nameof(Age), nameof(Cell), Infected = true)] public double[,] E => Fill((a, c) => 0);
    [Compartment(nameof(Age), nameof(Cell), Infected = true)] public double[,] I => Fill((a, c) => 0);
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Q { get; init; } = 1e-4;
    [Parameter(Min = 0)] public double Doses { get; init; } = 0.03;
    [Parameter(Min = 0)] public double Waning { get; init; } = 0.01;
    [Parameter(Min = 0, Max = 1)] public double Leak { get; init; } = 0.2;
    [Parameter] public Sojourn Latent { get; init; } = Sojourn.Gamma(4, 2);
    [Parameter] public Sojourn Infectious { get; init; } = Sojourn.Gamma(5, 3);

    [Rate(From = nameof(S), To = nameof(E))]
    double Infection(int a, int c) =>
        Q * (c < Region.Count ? 1 : Leak) * Age.Sum(b => Contacts(a, b) * Pressure(b, c % Region.Count));

    [Rate(From = "S[a, c]", To = "S[a, c + Region.Count]")] double Vaccination(int a, int c) => Doses;
    [Rate(From = "S[a, c]", To = "S[a, c - Region.Count]")] double Loss(int a, int c) => Waning;
    [Flow(From = nameof(E), To = nameof(I))] Sojourn Onset => Latent;
    [Flow(From = "I[a, c]", To = nameof(R))] Sojourn Recovery(int a, int c) => Infectious;

    // Of rank one, so that its radius is its trace, which is 6.5.
    static double Contacts(int a, int b) => (a + 2) * 0.1;

    double Pressure(int b, int r) => Cell.Sum(c => (r == c % Region.Count ? 0.9 : 0.05) * I[b, c]);

    double[,] Fill(Func<int, int, double> size)
    {
        double[,] sizes = new double[Age.Count, Cell.Count];
        for (int cell = 0; cell < sizes.Length; cell++)
        {
            sizes[cell / Cell.Count, cell % Cell.Count] = size(cell / Cell.Count, cell % Cell.Count);
        }

        return sizes;
    }
}
