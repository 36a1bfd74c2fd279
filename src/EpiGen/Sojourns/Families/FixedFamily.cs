namespace EpiGen.Sojourns;

/// <summary>One atom, at the first value.</summary>
internal sealed class FixedFamily() : ParametricFamily("fixed", ["Length"], otherNames: ["Mean"])
{
    public static readonly FixedFamily Instance = new();

    public override int AtomCount => 1;

    public override bool HasDensity => false;

    public override Distribution Create(double first, double second = 0)
    {
        RequireDuration("length", first);
        return new(this, new(first));
    }

    public override (double, double) Bounds(in FamilyValues values, string name, (double, double) ofMean) => ofMean;

    public override double StandardDeviation(in FamilyValues values) => 0;

    public override double Survival(in FamilyValues values, double age) => age < values.First ? 1 : 0;

    public override double Cumulative(in FamilyValues values, double age) => age < values.First ? 0 : 1;

    public override double Density(in FamilyValues values, double age) => 0;

    public override Lanes Density(in FamilyValues values, Lanes ages) => Lanes.Zero;

    public override double End(in FamilyValues values) => values.First;

    public override Atom AtomAt(in FamilyValues values, int index) => new(values.First, 1);

    public override void AddEdges(in FamilyValues values, List<double> edges)
    {
        if (values.First > 0)
        {
            edges.Add(values.First);
        }
    }
}
