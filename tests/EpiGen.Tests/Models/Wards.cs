namespace EpiGen.Tests.Models;

[Model]
public partial class Wards
{
    [Axis] public Axis Ward { get; init; } = Axis.Of(4);
    [Compartment(nameof(Ward))] public double[] H { get; init; } = [0, 0, 0, 0];
    [Compartment] public double Refused { get; init; }
    [Parameter(nameof(Ward))] public double[] Beds { get; init; } = [20, 70, 45, 45];

    [Flow(To = nameof(H))] double Admission(int ward) => H[ward] < Beds[ward] ? 10 : 0;
    [Flow(To = nameof(Refused))] double Refusal => Ward.Sum(ward => 10 - Admission(ward));
    [Rate(From = nameof(H))] double Discharge => 0.1;
}

[Model]
public partial class GatedWard
{
    [Compartment] public double H { get; init; }
    [Compartment] public double Staff { get; init; } = 5;

    [Flow(To = nameof(H))] double Admission => H < 80 && Staff > 1 ? 16 : 0;
    [Rate(From = nameof(H)), Rate(From = nameof(Staff))] double Leaving => 0.1;
}

[Model]
public partial class CurvedWard
{
    [Compartment] public double H { get; init; }
    [Compartment] public double Closed { get; init; }

    double Doors => H < 80 ? 4 : 0;

    [Flow(To = nameof(H))] double Admission => Math.Pow(Doors, 2);
    [Flow(To = nameof(Closed))] double Closure => 1 - Doors / 4;
    [Rate(From = nameof(H))] double Discharge => 0.1;
}
