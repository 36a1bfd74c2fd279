namespace EpiGen.SideBySide;

/// <summary>SIR by age and region. Ages mix within a region, and each pair of regions has its migration.</summary>
[Model(TimeUnit = "day")]
internal sealed partial class Regions
{
    [Axis] public Axis Age { get; init; } = Axis.Of(1);
    [Axis] public Axis Region { get; init; } = Axis.Of(1);

    [Compartment(nameof(Age), nameof(Region))] public double[,] S { get; init; } = { { 1000 } };
    [Compartment(nameof(Age), nameof(Region), Infected = true)] public double[,] I { get; init; } = { { 1 } };
    [Compartment(nameof(Age), nameof(Region))] public double[,] R { get; init; } = { { 0 } };

    [Parameter(nameof(Age), nameof(Age), Min = 0)] public double[,] Contacts { get; init; } = { { 12 } };
    [Parameter(nameof(Region), nameof(Region), Min = 0)] public double[,] Travel { get; init; } = { { 0 } };
    [Parameter(Min = 0, Max = 1)] public double Transmissibility { get; init; } = 0.04;
    [Parameter(Min = 0)] public double Gamma { get; init; } = 0.2;

    double Alive(int a, int r) => S[a, r] + I[a, r] + R[a, r];

    [Rate(From = nameof(S), To = nameof(I))]
    double Infection(int a, int r) => Transmissibility * Age.Sum(b => Contacts[a, b] * I[b, r] / Alive(b, r));

    [Rate(From = nameof(I), To = nameof(R))] double Recovery => Gamma;

    [Rate(From = "S[a, i]", To = "S[a, j]"), Rate(From = "I[a, i]", To = "I[a, j]")]
    [Rate(From = "R[a, i]", To = "R[a, j]")]
    double Migration(int a, int i, int j) => Travel[i, j];
}
