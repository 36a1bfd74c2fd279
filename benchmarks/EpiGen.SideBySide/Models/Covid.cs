namespace EpiGen.SideBySide;

/// <summary>16 ages in 7 regions with 3 doses, and a cap on each region's beds.</summary>
[Model(TimeUnit = "day")]
internal sealed partial class Covid
{
    [Time] public double T { get; init; }

    [Parameter] public double Regions { get; init; } = 7;
    [Axis] public Axis Age { get; init; } = Axis.Of(16);
    [Axis] public Axis Region => Axis.Of((int)Regions);

    /// <summary>A cell's number is dose * regions + region.</summary>
    [Axis] public Axis Cell => Axis.Of(3 * (int)Regions);

    [Compartment(nameof(Age), nameof(Cell))] public double[,] S => Fill((a, c) => c < Region.Count ? 500_000 : 0);

    [Compartment(nameof(Age), nameof(Cell), Infected = true)]
    public double[,] E => Fill((a, c) => c == 0 && a == 6 ? Seed : 0);

    [Compartment(nameof(Age), nameof(Cell), Infected = true)] public double[,] I => Fill((a, c) => 0);
    [Compartment(nameof(Cell))] public double[] H => new double[Cell.Count];
    [Compartment] public double R { get; init; }
    [Compartment] public double Dead { get; init; }

    [Parameter(Min = 0)] public double Seed { get; init; } = 100;
    [Parameter(Min = 0)] public double Q { get; init; } = 0.04;
    [Parameter(Min = 0)] public double Beds { get; init; } = 8000;
    [Parameter(Min = 0)] public double Doses { get; init; } = 0.01;
    [Parameter] public Sojourn Latent { get; init; } = Sojourn.Gamma(4, 2);
    [Parameter] public Sojourn Infectious { get; init; } = Sojourn.Gamma(5, 3);
    [Parameter] public Sojourn Stay { get; init; } = Sojourn.Gamma(10, 2);
    [Parameter] public double[] Protection { get; init; } = [0, 0.5, 0.8];

    [Rate(From = nameof(S), To = nameof(E))]
    double Infection(int a, int c) =>
        Q * (1 - Protection[c / Region.Count]) * Age.Sum(b => Contacts(a, b) * Pressure(b, c % Region.Count));

    [Rate(From = "S[a, c]", To = "S[a, c + Region.Count]")] double Vaccination(int a, int c) => Doses;
    [Flow(From = nameof(E), To = nameof(I))] Sojourn Onset => Latent;

    [Flow(From = "I[a, c]", To = "H[c]", Share = nameof(Admitted))]
    [Flow(From = "I[a, c]", To = nameof(Dead), Share = nameof(Refused)), Flow(From = "I[a, c]", To = nameof(R))]
    Sojourn Outcome(int a, int c) => Infectious;

    [Flow(From = nameof(H), To = nameof(R))] Sojourn Discharge => Stay;

    static double Contacts(int a, int b) => 0.3 + 4 * Math.Exp(-Math.Abs(a - b));

    static double Coupling(int r, int q) => r == q ? 0.94 : 0.01;

    double Pressure(int b, int r) => Cell.Sum(c => Coupling(r, c % Region.Count) * I[b, c]) / 500_000;

    static double Severe(int a) => 0.001 * Math.Exp(0.33 * a);

    double Admitted(int a, int c) =>
        Cell.Sum(k => k % Region.Count == c % Region.Count ? H[k] : 0) < Beds ? Severe(a) : 0;

    double Refused(int a, int c) => Severe(a) - Admitted(a, c);

    double[,] Fill(Func<int, int, double> size) => Instances.Matrix(Age.Count, Cell.Count, size);
}
