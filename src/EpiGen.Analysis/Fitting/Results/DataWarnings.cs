namespace EpiGen.Fitting;

/// <summary>Where the data do not suit the model or the noise.</summary>
internal static class DataWarnings
{
    public static IEnumerable<string> Of(Optimum optimum, double start) =>
        optimum.Problem.Series.SelectMany((series, index) =>
            OfTimes(series, start).Concat(OfValues(optimum, index)));

    static IEnumerable<string> OfTimes(ObservedSeries series, double start)
    {
        Observations data = series.Data;
        if (series.Values.Length < data.Values.Count && data.Values[0] != 0)
        {
            yield return $"The first count of {data.Name} is left out, as its period ends where the model starts. "
                + "To use it, move time 0 or the model's start earlier.";
        }

        if (series.Reading.Starts is null && series.Reading.Ends.Count(time => time < start) is > 0 and int early)
        {
            yield return Text.Of($"{early} values of {data.Name} come before the fitted start at {start:G6}, ")
                + "and are compared with the initial state.";
        }

        if (series.HasDoubtfulPeriod)
        {
            yield return Text.Of($"The times of {data.Name} are uneven. Each count was taken to cover a period of ")
                + Text.Of($"about {series.Period:G6}, with longer gaps as missing rows. ")
                + "Give the period if that is wrong.";
        }

        if (series.IsRunningTotal)
        {
            int falls = series.Values.Neighbours().Count(pair => pair.Second < pair.First);
            string caveat = falls > 0 ? $", though it falls in {falls} of its rows" : "";
            yield return $"{data.Name} is a running total{caveat}. "
                + "If it sums earlier reports, its errors are not independent and the intervals are too narrow. "
                + "Fit the new counts where you can.";
        }
    }

    static IEnumerable<string> OfValues(Optimum optimum, int index)
    {
        (ObservedSeries series, double[] means) = (optimum.Problem.Series[index], optimum.Top.Means[index]);
        var misfit = Misfit.Of(optimum.Problem, optimum.Top, index);
        if (misfit.IsPlain)
        {
            yield return $"The model does not fit {series.Data.Name}: at the best values found, "
                + (misfit.Missed < 1
                    ? Text.Of($"it misses {100 * misfit.Missed:F0}% of the data's variation, in long stretches")
                    : "it follows the data less well than a constant would")
                + ". The estimates and their intervals mean little. Check what is observed and what is held fixed, "
                + "such as the initial values, or give other first guesses.";
        }

        if (optimum.Problem.Noise == Noise.Normal)
        {
            yield break;
        }

        if (!series.Values.All(double.IsInteger))
        {
            yield return $"Some values of {series.Data.Name} are not whole. They are treated as counts; "
                + "for rates or shares, use normal noise.";
        }

        int impossible = Enumerable.Range(0, means.Length)
            .FirstOrDefault(row => series.Values[row] > 0 && means[row] <= SeriesNoise.LeastMean, -1);
        if (impossible >= 0)
        {
            (double time, double count) = (series.Reading.Ends[impossible], series.Values[impossible]);
            yield return Text.Of($"The model gives 0 at time {time:G6}, where {series.Data.Name} has {count:G6}, ")
                + "so the log-likelihood means little. Check the initial values and the start time.";
        }

        if (misfit.IsOverdispersed)
        {
            yield return Text.Of($"{series.Data.Name} is overdispersed: it scatters with {misfit.Dispersion:G3} times ")
                + "the variance that Poisson noise allows, so the intervals are too narrow. "
                + "Use negative-binomial noise, or a model that follows the data better.";
        }
    }
}
