using System.Globalization;

namespace EpiGen.Cli.Data;

/// <summary>Ties dates to a model's clock. All files of a run share one, so that their dates line up.</summary>
/// <param name="origin">The date of time 0. Without it, the first dated file to be read sets it.</param>
/// <param name="timeUnit">The model's unit; a day if it has none.</param>
internal sealed class Calendar(DateTime? origin = null, string? timeUnit = null)
{
    public DateTime? Origin { get; private set; } = origin;

    public string TimeUnit { get; } = timeUnit ?? "day";

    /// <summary>The length of a unit of time, by its name.</summary>
    public static double? DaysIn(string unit) => unit.Trim().ToLowerInvariant() switch
    {
        "second" or "seconds" or "s" => 1.0 / 86_400,
        "minute" or "minutes" or "min" => 1.0 / 1440,
        "hour" or "hours" or "h" => 1.0 / 24,
        "day" or "days" or "d" => 1,
        "week" or "weeks" or "wk" or "w" => 7,
        "month" or "months" => 365.25 / 12,
        "year" or "years" or "yr" or "y" => 365.25,
        _ => null,
    };

    public static string Format(DateTime date) => date.ToString(
        date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    public double[] TimesOf(DateTime[] dates)
    {
        DateTime zero = Origin ??= dates.Min();
        double days = DaysIn(TimeUnit) ?? throw new ModelException("Dates cannot be converted to the model's time unit "
            + $"'{TimeUnit}'. Give the times as numbers in that unit.");
        return Array.ConvertAll(dates, date => (date - zero).TotalDays / days);
    }
}
