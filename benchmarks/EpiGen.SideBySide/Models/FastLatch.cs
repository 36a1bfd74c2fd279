namespace EpiGen.SideBySide;

/// <summary>A lockdown that begins above one level and ends below a lower one. A stiff pair remembers which.</summary>
[Model(TimeUnit = "day")]
internal sealed partial class FastLatch
{
    [Compartment] public double S { get; init; } = 999_900;
    [Compartment(Infected = true)] public double E { get; init; } = 100;
    [Compartment(Infected = true)] public double I { get; init; }
    [Compartment] public double R { get; init; }
    [Compartment] public double Open { get; init; } = 1;
    [Compartment] public double Shut { get; init; }

    [Parameter(Min = 0)] public double Beta { get; init; } = 0.5;
    [Parameter(Min = 0)] public double On { get; init; } = 5000;
    [Parameter(Min = 0)] public double Off { get; init; } = 1000;
    [Parameter(Min = 0)] public double Fast { get; init; } = 1000;
    [Parameter(Min = 0)] public double Latent { get; init; } = 4;
    [Parameter(Min = 0)] public double Infectious { get; init; } = 5;

    [Rate(From = nameof(S), To = nameof(E))] double Infection => Beta * (Open + 0.2 * Shut) * I / 1e6;
    [Rate(From = nameof(E), To = nameof(I))] double Onset => 1 / Latent;
    [Rate(From = nameof(I), To = nameof(R))] double Recovery => 1 / Infectious;
    [Rate(From = nameof(Open), To = nameof(Shut))] double Close => I > On ? Fast : 0;
    [Rate(From = nameof(Shut), To = nameof(Open))] double Reopen => I < Off ? Fast : 0;
}
