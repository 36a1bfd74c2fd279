using System.Globalization;

namespace EpiGen.Cli.Data;

/// <summary>The order of the parts of a date in figures.</summary>
internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>A date as written: what it is under each order of day, month and year, where it is one at all.</summary>
internal readonly partial record struct WrittenDate(DateTime? Dmy, DateTime? Mdy, DateTime? Ymd)
{
    static readonly string[] Months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames[..12];

    public DateTime? Under(DateOrder order) => order switch { DateOrder.Dmy => Dmy, DateOrder.Mdy => Mdy, _ => Ymd };

    /// <summary>The different dates that it could be.</summary>
    public DateTime[] Readings(DateOrder? order) =>
        [.. (order is { } given ? [Under(given)] : new[] { Dmy, Mdy, Ymd }).OfType<DateTime>().Distinct()];

    /// <summary>Null if the text is no date. A time of day is kept as the clock showed it, whatever its zone.</summary>
    public static WrittenDate? Parse(string text)
    {
        if (text.Length is < 6 or > 60 || Whole().Match(text) is not { Success: true } whole
            || TimeOfDay(whole) is not { } time)
        {
            return null;
        }

        WrittenDate date = Day(whole.Groups["day"].Value);
        return date == default ? null : new(date.Dmy + time, date.Mdy + time, date.Ymd + time);
    }

    static WrittenDate Day(string text)
    {
        if (Week().Match(text) is { Success: true } week)
        {
            (int year, int number) = (Number(week.Groups[1].Value), Number(week.Groups[2].Value));
            return number >= 1 && number <= ISOWeek.GetWeeksInYear(year)
                ? Certain(ISOWeek.ToDateTime(year, number, DayOfWeek.Monday))
                : default;
        }

        if (Parts().Match(text) is not { Success: true } match)
        {
            return default;
        }

        string[] parts = [.. match.Groups["part"].Captures.Select(part => part.Value)];
        return (parts, Array.FindIndex(parts, part => char.IsLetter(part[0]))) switch
        {
            ([{ Length: 8 } all], -1) => Certain(Date(all[..4], all[4..6], all[6..])),
            ([{ Length: 4 } year, var month], -1 or 1) => Certain(Date(year, month, "1")),
            ([var month, { Length: 4 } year], -1 or 0) => Certain(Date(year, month, "1")),
            ([{ Length: 4 } year, var month, var day], -1 or 1) => Certain(Date(year, month, day)),
            ([var day, var month, var year], 1) => Certain(Date(year, month, day)),
            ([var month, var day, var year], 0) => Certain(Date(year, month, day)),
            ([var first, var second, var third], -1) =>
                new(Date(third, second, first), Date(third, first, second), Date(first, second, third)),
            _ => default,
        };
    }

    static WrittenDate Certain(DateTime? date) => new(date, date, date);

    static DateTime? Date(string yearText, string monthText, string dayText)
    {
        int year = yearText.Length switch
        {
            2 when Number(yearText) is >= 0 and int years =>
                CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(years),
            4 => Number(yearText),
            _ => 0,
        };
        int month = char.IsLetter(monthText[0])
            ? 1 + Array.FindIndex(Months, name => name.StartsWith(monthText, StringComparison.OrdinalIgnoreCase))
            : monthText.Length <= 2 ? Number(monthText) : 0;
        int day = dayText.Length <= 2 ? Number(dayText) : 0;
        return year is >= 1000 and < 3000 && month is >= 1 and <= 12 && day >= 1
            && day <= DateTime.DaysInMonth(year, month)
            ? new DateTime(year, month, day)
            : null;
    }

    static TimeSpan? TimeOfDay(Match whole) =>
        !whole.Groups["time"].Success ? TimeSpan.Zero
        : TimeOnly.TryParse(whole.Groups["time"].ValueSpan, CultureInfo.InvariantCulture, out TimeOnly time)
            ? time.ToTimeSpan()
        : null;

    static int Number(string digits) =>
        int.TryParse(digits, CultureInfo.InvariantCulture, out int number) ? number : -1;

    [GeneratedRegex(
        @"^((mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* +)?(?<day>.+?)"
        + @"((T|,? +)(?<time>[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?( ?[ap]m)?)"
        + @" ?(Z|UTC|GMT|[+-][0-9]{2}(:?[0-9]{2})?)?)?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Whole();

    [GeneratedRegex(@"^([12][0-9]{3})-?[Ww]([0-9]{1,2})\z")]
    private static partial Regex Week();

    // Runs of digits or letters, as in 2024-01-31, 31st Jan. 2024, 31JAN2024 and 2024年1月31日.
    [GeneratedRegex(@"^((?>(?<part>[0-9]+)(st|nd|rd|th)?|(?<part>[A-Za-z]{3,}))[-/.,年月日년월일]? ?){1,3}\z")]
    private static partial Regex Parts();
}
