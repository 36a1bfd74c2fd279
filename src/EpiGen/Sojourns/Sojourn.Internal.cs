using System.Runtime.Intrinsics;
using EpiGen.Sojourns;

namespace EpiGen;

/// <summary>A share of a waiting time that ends at one exact age.</summary>
internal readonly record struct Atom(double Age, double Mass);

// What the solver, the analysis and the command line ask of a waiting time.
public readonly partial record struct Sojourn
{
    readonly Family? family;
    readonly FamilyValues values;

    // A member without spread behaves as a fixed wait, but keeps its family so that its parameters can be changed.
    readonly bool isFixed;

    internal Sojourn(Family family, FamilyValues values, bool isFixed = false)
    {
        this.family = family;
        this.values = values;
        this.isFixed = isFixed;
    }

    internal bool IsDefault => family is null;

    internal bool IsNever => family is NeverFamily;

    internal int AtomCount => Law.AtomCount;

    /// <summary>Survival is 0 from this age, which may be infinite.</summary>
    internal double End => Law.End(values);

    /// <summary>A typical age: finite, and 0 only for an instant wait.</summary>
    internal double Scale => Law.Scale(values);

    internal string FamilyName => Family.Name;

    /// <summary>The parameters that define it, in the order of its factory.</summary>
    internal IReadOnlyList<string> ParameterNames => Family.ParameterNames;

    /// <summary><see cref="ParameterNames"/>, then others that can be set, such as the Sd of a gamma.</summary>
    internal IReadOnlyList<string> SettableNames => [.. Family.ParameterNames, .. Family.OtherNames];

    Family Family => family
        ?? throw new ModelException("This Sojourn was never set. Give it a value, such as Sojourn.Exponential(mean: 5).");

    Family Law => isFixed ? FixedFamily.Instance : Family;

    /// <summary>Whether the hazard is constant. That of <see cref="Never"/> is 0.</summary>
    internal bool IsExponential(out double rate)
    {
        bool isExponential = Law.IsExponential(values);
        rate = isExponential ? 1 / Mean : 0;
        return isExponential;
    }

    /// <summary>1 − survival, accurate when small.</summary>
    internal double Cumulative(double age) =>
        age < 0 ? 0 : age < double.PositiveInfinity ? Law.Cumulative(values, age) : 1 - AtInfinity(age);

    /// <summary>The atoms, by increasing age.</summary>
    internal Atom AtomAt(int index) => Law.AtomAt(values, index);

    /// <summary>The density without the atoms. It may be infinite at an edge or at 0.</summary>
    internal double ContinuousDensity(double age) =>
        age is < 0 or double.PositiveInfinity ? 0 : double.IsNaN(age) ? age : Law.Density(values, age);

    // Within these bounds, the ratio of an age to a mean can neither overflow nor underflow.
    internal Lanes ContinuousDensity(Lanes ages) =>
        Vector512.GreaterThanAll(ages, Vector512.Create(1e-150)) && Vector512.LessThanAll(ages, Vector512.Create(1e80))
            ? Law.Density(values, ages)
            : DensityByLane(ages);

    /// <summary>Appends the ages above 0 where survival or density is not smooth, atoms and the end included.</summary>
    internal void AddEdges(List<double> edges) => Law.AddEdges(values, edges);

    /// <summary>Appends the ages where a table changes from one polynomial to the next.</summary>
    internal void AddSeams(List<double> seams) => Law.AddSeams(seams);

    /// <summary>An age past which survival is below a level, or infinity. It need not be the least such age.</summary>
    internal double Reach(double survival) => survival > 0 ? Law.Reach(values, Math.Min(survival, 1)) : End;

    internal double GetParameter(string name) => Family.Find(name) switch
    {
        "Mean" => Mean,
        "Sd" => StandardDeviation,
        string own => own == ParameterNames[0] ? values.First : values.Second,
    };

    internal Sojourn WithParameter(string name, double value) => Family.With(values, Family.Find(name), value);

    internal Lanes DensityByLane(Lanes ages)
    {
        Span<double> densities = stackalloc double[Lanes.Count];
        for (int lane = 0; lane < densities.Length; lane++)
        {
            densities[lane] = ContinuousDensity(ages[lane]);
        }

        return Vector512.Create<double>(densities);
    }
}
