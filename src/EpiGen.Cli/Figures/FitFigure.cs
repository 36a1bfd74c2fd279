using OxyPlot;

namespace EpiGen.Cli.Figures;

/// <summary>A fitted curve over its data, with its band, and projected beyond them.</summary>
internal static class FitFigure
{
    const int Points = 150;
    const double UsualProjection = 0.25;

    /// <summary>A chart for each observed series. The origin is the date of time 0, if the data have dates.</summary>
    /// <remarks>The projection runs <paramref name="until"/> a time, or for a quarter of the data's span.</remarks>
    public static Chart[] Draw(FitResult<IModel> fit, double? until, DateTime? origin, CancellationToken cancellation)
    {
        ModelInfo info = fit.Model.Info;
        string time = origin is { } date
            ? $"Time since {Calendar.Format(date)} ({info.TimeUnit ?? "day"})"
            : RunFigure.TimeTitle(info);
        (double first, double last) =
            (fit.Series.Min(curve => curve.Times[0]), fit.Series.Max(curve => curve.Times[^1]));
        double end = Math.Max(until ?? last + UsualProjection * (last > first ? last - first : 1), last);
        return [.. fit.Series.Select(curve => Draw(curve, time, end, cancellation))];
    }

    static Chart Draw(FittedSeries curve, string timeTitle, double end, CancellationToken cancellation)
    {
        (double first, double last) = (curve.Times[0], curve.Times[^1]);
        IEnumerable<double> times =
            Enumerable.Range(0, Points + 1).Select(at => double.Lerp(first, end, 1.0 * at / Points));
        IReadOnlyList<Prediction> run = curve.Predict(times.Append(last).Distinct().Order(), cancellation);
        DataPoint[] Trace(Func<Prediction, double> value) => [.. run.Select(at => new DataPoint(at.Time, value(at)))];

        var chart = new Chart(timeTitle, curve.Observations.Name);
        DataPoint[] fitted = Trace(at => at.Value);
        chart.Band("95% band", Trace(at => at.Lower), Trace(at => at.Upper), Ink.Pale(Ink.Blue, 0.22));
        chart.Line($"Fitted {curve.Observations.Member}", fitted.Where(point => point.X <= last), Ink.Blue);
        if (end > last)
        {
            chart.Line("Projection", fitted.Where(point => point.X >= last), Ink.Blue, LineStyle.Dash);
        }

        chart.Dots("Observed", curve.Times.Zip(curve.Observed, (time, value) => new DataPoint(time, value)), Ink.Dark,
            size: curve.Times.Count > 60 ? 2.2 : 3.5);

        // A band that explodes runs off the top, so that the data stay legible.
        double highest = Math.Max(curve.Observed.Max(), run.Max(at => at.Value));
        double top = Math.Clamp(run.Max(at => at.Upper), highest, Math.Max(2 * highest, highest));
        double bottom = Math.Min(0, Math.Min(curve.Observed.Min(), run.Min(at => at.Value)));
        (chart.Y.Minimum, chart.Y.Maximum) =
            (bottom - 0.02 * (top - bottom), top > bottom ? top + 0.06 * (top - bottom) : bottom + 1);
        chart.X.MinimumPadding = chart.X.MaximumPadding = 0.015;
        return chart;
    }
}
