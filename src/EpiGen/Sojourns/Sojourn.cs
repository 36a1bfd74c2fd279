using System.Numerics;
using EpiGen.Sojourns;

namespace EpiGen;

/// <summary>
/// The distribution of a waiting time. A mean or a standard deviation is always that of the waiting time itself.
/// A mean of 0 is an instant wait, and a spread of 0 a fixed one.
/// </summary>
public readonly record struct Sojourn
{
    // From the shortest duration up to this age, the ratio of an age to a mean can neither overflow nor underflow.
    const double OldestInLanes = 1e80;

    readonly Family? family;
    readonly FamilyValues values;
    readonly bool isFixed;

    Sojourn(Distribution distribution) => (family, values, isFixed) = distribution;

    /// <summary>A wait that never ends.</summary>
    public static Sojourn Never => new(new Distribution(NeverFamily.Instance));

    /// <summary>The mean; infinite where some never leave.</summary>
    public double Mean => Law.Mean(values);

    /// <summary>The standard deviation; infinite where some never leave.</summary>
    public double StandardDeviation => Law.StandardDeviation(values);

    internal bool IsDefault => family is null;

    internal bool IsNever => family is NeverFamily;

    internal int AtomCount => Law.AtomCount;

    /// <summary>Survival is 0 from this age, which may be infinite.</summary>
    internal double End => Law.End(values);

    /// <summary>A typical age: finite, and 0 only for an instant wait.</summary>
    internal double Scale => Law.Scale(values);

    internal IEnumerable<(double Age, double Mass)> Atoms =>
        Enumerable.Range(0, AtomCount).Select(AtomAt).Select(atom => (atom.Age, atom.Mass));

    internal bool HasHeavyTail => Law.HasHeavyTail(values);

    internal double? TransformLimit => Law.TransformLimit(values);

    /// <summary>The parameters that define it, in the order of its factory.</summary>
    internal IReadOnlyList<string> ParameterNames => Family.ParameterNames;

    /// <summary><see cref="ParameterNames"/>, then others that can be set, such as the Sd of a gamma.</summary>
    internal IReadOnlyList<string> SettableNames => [.. Family.ParameterNames, .. Family.OtherNames];

    Family Family => family ?? throw new ModelException(
        "This Sojourn was never set. Give it a value, such as Sojourn.Exponential(mean: 5).");

    Family Law => isFixed ? FixedFamily.Instance : Family;

    /// <summary>A wait without memory: the same as a rate of 1 / mean.</summary>
    public static Sojourn Exponential(double mean) => new(ExponentialFamily.Instance.Create(mean));

    /// <summary>Everyone waits exactly this long.</summary>
    public static Sojourn Fixed(double length) => new(FixedFamily.Instance.Create(length));

    /// <summary>A gamma distribution, whose sd is mean / √shape. A whole shape is an Erlang chain.</summary>
    public static Sojourn Gamma(double mean, double shape) => new(GammaFamily.Instance.Create(mean, shape));

    /// <summary>A lognormal distribution, by the mean and sd of the wait itself, not of its logarithm.</summary>
    public static Sojourn LogNormal(double mean, double sd) => new(LogNormalFamily.Instance.Create(mean, sd));

    /// <summary>A Weibull distribution, whose hazard goes as age to the power shape − 1.</summary>
    public static Sojourn Weibull(double mean, double shape) => new(WeibullFamily.Instance.Create(mean, shape));

    /// <summary>Every length between two bounds is equally likely.</summary>
    public static Sojourn Uniform(double min, double max) => new(UniformFamily.Instance.Create(min, max));

    /// <summary>A wait given by its hazard: the rate of leaving at each age. The function is read once, here.</summary>
    /// <param name="f">The hazard, 0 or more. It may jump, and may be infinite at either end.</param>
    /// <param name="maxAge">Whoever is left at this age leaves then.</param>
    public static Sojourn FromHazard(Func<double, double> f, double maxAge = double.PositiveInfinity)
    {
        ArgumentNullException.ThrowIfNull(f);
        return new(TableBuilder.Build(new HazardSource(f), maxAge));
    }

    /// <summary>A wait given by the share still waiting at each age. The function is read once, here.</summary>
    /// <param name="f">The survival, from 1 down to 0 or more. It may fall in steps.</param>
    /// <param name="maxAge">Whoever is left at this age leaves then.</param>
    public static Sojourn FromSurvival(Func<double, double> f, double maxAge = double.PositiveInfinity)
    {
        ArgumentNullException.ThrowIfNull(f);
        return new(TableBuilder.Build(new SurvivalSource(f), maxAge));
    }

    /// <summary>A wait that is uniform within each bin.</summary>
    /// <param name="edges">The bounds of the bins, increasing; one more than the weights.</param>
    /// <param name="weights">How many fall in each bin, as counts or shares.</param>
    public static Sojourn Histogram(ReadOnlySpan<double> edges, ReadOnlySpan<double> weights) =>
        new(new Distribution(new HistogramFamily(edges, weights)));

    /// <summary>Reads <c>gamma(5,2.5)</c>, <c>gamma(mean=5,sd=2)</c>, <c>fixed(4)</c>, <c>never</c> and such.</summary>
    /// <exception cref="ModelException">The text is not a valid waiting time.</exception>
    public static Sojourn Parse(string text) => new(SojournParser.Parse(text));

    /// <summary>The share who wait longer than this.</summary>
    public double Survival(double age) =>
        age < 0 ? 1 : age < double.PositiveInfinity ? Law.Survival(values, age) : AtInfinity(age);

    /// <summary>The probability density, without any share that goes at one exact age, such as maxAge.</summary>
    /// <exception cref="ModelException">Everybody leaves at exact ages, as under a fixed wait.</exception>
    public double Density(double age) => Law.HasDensity
        ? ContinuousDensity(age)
        : throw new ModelException($"The waiting time {this} has no density: "
            + Text.Of($"{100 * AtomAt(0).Mass:G3}% leave at exactly age {AtomAt(0).Age}.")
            + " Use History.Delayed for a lag, or a distribution with some spread, such as Sojourn.Gamma.");

    /// <summary>The text that <see cref="Parse"/> reads back; one made from a function is only described.</summary>
    public override string ToString() => family?.Format(values) ?? "unset";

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
    internal double ContinuousDensity(double age) => Law.DensityAnywhere(values, age);

    internal Lanes ContinuousDensity(Lanes ages) =>
        Vector512.GreaterThanAll(ages, Vector512.Create(Family.Shortest))
        && Vector512.LessThanAll(ages, Vector512.Create(OldestInLanes))
            ? Law.Density(values, ages)
            : Law.DensityByLane(values, ages);

    /// <summary>Appends the ages above 0 where survival or density is not smooth, atoms and the end included.</summary>
    internal void AddEdges(List<double> edges) => Law.AddEdges(values, edges);

    /// <summary>Appends the ages where a table changes from one polynomial to the next.</summary>
    internal void AddSeams(List<double> seams) => Law.AddSeams(seams);

    /// <summary>An age past which survival is below a level, or infinity. It need not be the least such age.</summary>
    internal double Reach(double survival) => survival > 0 ? Law.Reach(values, Math.Min(survival, 1)) : End;

    internal Complex Transform(Complex s, bool ofSurvival) => Law.Transform(values, s, ofSurvival);

    internal double TransformBound(double real, double frequency) => Law.TransformBound(values, real, frequency);

    /// <summary>Such as <c>gamma(mean=5, shape=2)</c>, with the numbers written as the caller likes.</summary>
    internal string ToString(Func<double, string> write) => family?.ParameterNames is [_, ..] names
        ? $"{family.Name}({string.Join(", ", names.Zip([values.First, values.Second], (name, value) =>
            $"{name.ToLowerInvariant()}={write(value)}"))})"
        : ToString();

    internal double GetParameter(string name) => Family.Find(name) switch
    {
        "Mean" => Mean,
        "Sd" => StandardDeviation,
        string own => own == ParameterNames[0] ? values.First : values.Second,
    };

    internal Sojourn WithParameter(string name, double value) => new(Family.With(values, Family.Find(name), value));

    internal (double, double) BoundsOf(string name, (double, double) ofMean) => Family.Bounds(values, name, ofMean);

    internal bool IsSetLast(string name, double value) => Family.IsSetLast(values, name, value);

    double AtInfinity(double age) => double.IsNaN(age) ? age : Law.NeverLeaving;
}
