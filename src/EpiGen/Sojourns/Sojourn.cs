using EpiGen.Sojourns;

namespace EpiGen;

/// <summary>
/// The distribution of a waiting time. A mean or a standard deviation is always that of the waiting time itself.
/// A mean of 0 is an instant wait, and a spread of 0 a fixed one.
/// </summary>
public readonly partial record struct Sojourn
{
    /// <summary>A wait that never ends.</summary>
    public static Sojourn Never => new(NeverFamily.Instance, new(double.PositiveInfinity));

    /// <summary>The mean; infinite where some never leave.</summary>
    public double Mean => Law.Mean(values);

    /// <summary>The standard deviation; infinite where some never leave.</summary>
    public double StandardDeviation => Law.StandardDeviation(values);

    /// <summary>A wait without memory: the same as a rate of 1 / mean.</summary>
    public static Sojourn Exponential(double mean) => ExponentialFamily.Instance.Create(mean, 0);

    /// <summary>Everyone waits exactly this long.</summary>
    public static Sojourn Fixed(double length) => FixedFamily.Instance.Create(length, 0);

    /// <summary>A gamma distribution, with standard deviation mean / √shape. A whole shape is an Erlang chain.</summary>
    public static Sojourn Gamma(double mean, double shape) => GammaFamily.Instance.Create(mean, shape);

    /// <summary>A lognormal distribution, by the mean and standard deviation of the wait, not of its logarithm.</summary>
    public static Sojourn LogNormal(double mean, double sd) => LogNormalFamily.Instance.Create(mean, sd);

    /// <summary>A Weibull distribution, whose hazard goes as age to the power shape − 1.</summary>
    public static Sojourn Weibull(double mean, double shape) => WeibullFamily.Instance.Create(mean, shape);

    /// <summary>Every length between two bounds is equally likely.</summary>
    public static Sojourn Uniform(double min, double max) => UniformFamily.Instance.Create(min, max);

    /// <summary>A wait given by its hazard: the rate of leaving at each age. The function is read once, here.</summary>
    /// <param name="f">The hazard, 0 or more. It may jump, and may be infinite at either end.</param>
    /// <param name="maxAge">Whoever is left at this age leaves then.</param>
    public static Sojourn FromHazard(Func<double, double> f, double maxAge = double.PositiveInfinity)
    {
        ArgumentNullException.ThrowIfNull(f);
        return new(TableBuilder.Build(new HazardSource(f), maxAge), default);
    }

    /// <summary>A wait given by the share still waiting at each age. The function is read once, here.</summary>
    /// <param name="f">The survival, from 1 down to 0 or more. It may fall in steps.</param>
    /// <param name="maxAge">Whoever is left at this age leaves then.</param>
    public static Sojourn FromSurvival(Func<double, double> f, double maxAge = double.PositiveInfinity)
    {
        ArgumentNullException.ThrowIfNull(f);
        return new(TableBuilder.Build(new SurvivalSource(f), maxAge), default);
    }

    /// <summary>A wait that is uniform within each bin.</summary>
    /// <param name="edges">The bounds of the bins, increasing; one more than the weights.</param>
    /// <param name="weights">How many fall in each bin, as counts or shares.</param>
    public static Sojourn Histogram(ReadOnlySpan<double> edges, ReadOnlySpan<double> weights) =>
        new(new HistogramFamily(edges, weights), default);

    /// <summary>
    /// Reads text such as <c>gamma(5,2.5)</c>, <c>gamma(mean=5,sd=2)</c>, <c>fixed(4)</c> or <c>never</c>.
    /// </summary>
    /// <exception cref="ModelException">The text is not a valid waiting time.</exception>
    public static Sojourn Parse(string text) => SojournParser.Parse(text);

    /// <summary>The share who wait longer than this.</summary>
    public double Survival(double age) =>
        age < 0 ? 1 : age < double.PositiveInfinity ? Law.Survival(values, age) : AtInfinity(age);

    /// <summary>
    /// The probability density at an age. It leaves out any share that goes at one exact age, such as maxAge.
    /// </summary>
    /// <exception cref="ModelException">Everybody leaves at exact ages, as under a fixed wait.</exception>
    public double Density(double age) => Law.HasDensity
        ? ContinuousDensity(age)
        : throw new ModelException(
            Text.Of($"The waiting time {this} has no density: ")
                + Text.Of($"{100 * AtomAt(0).Mass:G3}% leave at exactly age {AtomAt(0).Age}.")
            + " Use History.Delayed for a lag, or a distribution with some spread, such as Sojourn.Gamma.");

    /// <summary>The text that <see cref="Parse"/> reads back; one made from a function is only described.</summary>
    public override string ToString() => family?.Format(values) ?? "unset";

    double AtInfinity(double age) => double.IsNaN(age) ? age : Law.NeverLeaving;
}
