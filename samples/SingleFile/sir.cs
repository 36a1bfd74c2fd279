// A model and its command line in one file:   dotnet run sir.cs -- simulate --until 100
// The same as one native executable:          dotnet publish sir.cs -o out
#:project ../../src/EpiGen.Cli

using EpiGen;

return ModelApp.Run<Sir>(args);

/// <summary>An outbreak in a closed population, with an infectious period of any distribution.</summary>
[Model(TimeUnit = "day")]
public partial class Sir
{
    [Compartment] public double S => Population - I;
    [Compartment(Infected = true)] public double I { get; init; } = 10;
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Population { get; init; } = 100_000;
    [Parameter(Min = 0)] public double Beta { get; init; } = 0.4;
    [Parameter] public Sojourn Period { get; init; } = Sojourn.Gamma(mean: 5, shape: 3);

    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * I / Population;
    [Flow(From = nameof(I), To = nameof(R))] Sojourn Recovery => Period;
}
