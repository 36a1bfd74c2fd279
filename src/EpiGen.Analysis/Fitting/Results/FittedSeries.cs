using EpiGen.Fitting;

namespace EpiGen;

/// <summary>The model's value at a time, with the 95% band that the uncertainty of the estimates gives it.</summary>
/// <param name="Time">The time.</param>
/// <param name="Value">The value at the estimates.</param>
/// <param name="Lower">The least value under any estimates that the data do not reject.</param>
/// <param name="Upper">The greatest such value.</param>
public readonly record struct Prediction(double Time, double Value, double Lower, double Upper);

/// <summary>One series of observations beside the fitted model.</summary>
public sealed class FittedSeries
{
    readonly Optimum optimum;
    readonly ObservedSeries series;

    internal FittedSeries(Optimum optimum, int index)
    {
        this.optimum = optimum;
        series = optimum.Problem.Series[index];
        (Times, Observed, Fitted) = ([.. series.Reading.Ends], [.. series.Values], [.. optimum.Top.Means[index]]);
        NoiseParameter = optimum.Problem.Noise == Noise.Poisson ? null : optimum.Top.Noises[index].Parameter;
    }

    /// <summary>The observations as they were given.</summary>
    public Observations Observations => series.Data;

    /// <summary>The times that were compared.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The observed value at each of <see cref="Times"/>.</summary>
    public IReadOnlyList<double> Observed { get; }

    /// <summary>The model's value at each of <see cref="Times"/>.</summary>
    public IReadOnlyList<double> Fitted { get; }

    /// <summary>The reporting period of a flow's counts; null for running totals, compartments and outputs.</summary>
    public double? Period => series.Period;

    /// <summary>The standard deviation of normal noise, or k of negative-binomial noise; null for Poisson.</summary>
    public double? NoiseParameter { get; }

    /// <summary>
    /// The fitted curve and its band at any times, beyond the data too. A flow is counted over one reporting period,
    /// as the data are. The band leaves out the noise of single observations.
    /// </summary>
    public IReadOnlyList<Prediction> Predict(IEnumerable<double> times, CancellationToken cancellationToken = default)
    {
        double[] at = [.. times];
        return !at.All(double.IsFinite) ? throw new ModelException("A prediction needs finite times.")
            : at.Length == 0 ? []
            : PredictionBand.Around(optimum, series.At(at), cancellationToken);
    }
}
