namespace EpiGen.Sojourns;

/// <summary>A wait without end.</summary>
internal sealed class NeverFamily() : Family("never")
{
    public static readonly NeverFamily Instance = new();

    public override double NeverLeaving => 1;

    public override double Mean(in FamilyValues values) => double.PositiveInfinity;

    public override double StandardDeviation(in FamilyValues values) => double.PositiveInfinity;

    public override double Survival(in FamilyValues values, double age) => 1;

    public override double Cumulative(in FamilyValues values, double age) => 0;

    public override double Density(in FamilyValues values, double age) => 0;

    public override Lanes Density(in FamilyValues values, Lanes ages) => Lanes.Zero;

    public override double Scale(in FamilyValues values) => 1;

    public override bool IsExponential(in FamilyValues values) => true;
}
