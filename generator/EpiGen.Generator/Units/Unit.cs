namespace EpiGen.Generator.Units;

/// <summary>A product of powers of words. Different words are different units, so a day is never a year.</summary>
internal sealed class Unit
{
    // Powers such as three thirds must cancel.
    const double Rounding = 1e-6;

    public static readonly Unit One = new([], false);

    static readonly string[] TimeWords = ["second", "minute", "hour", "day", "week", "month", "year"];

    readonly (string Word, double Power)[] powers;

    Unit(IEnumerable<(string Word, double Power)> factors, bool isOnlyTimeKnown)
    {
        IsOnlyTimeKnown = isOnlyTimeKnown;
        powers =
        [
            .. factors.GroupBy(factor => factor.Word, factor => factor.Power)
                .Select(word => (Word: word.Key, Power: word.Sum()))
                .Where(factor =>
                    Math.Abs(factor.Power) > Rounding && (!isOnlyTimeKnown || TimeWords.Contains(factor.Word)))
                .OrderBy(factor => TimeWords.Contains(factor.Word))
                .ThenBy(factor => factor.Word, StringComparer.Ordinal),
        ];
    }

    /// <summary>Whether it has a factor that may count anything, as the 1 in <c>1 / Tau</c> does.</summary>
    public bool IsOnlyTimeKnown { get; }

    public bool IsOne => powers.Length == 0;

    public IEnumerable<string> Times => powers.Select(factor => factor.Word).Where(TimeWords.Contains);

    /// <summary>The unit of a bare 1 divided by this: known only for a duration.</summary>
    public Unit? AsFrequency => powers is [{ Power: 1 }] && Times.Any() ? new(Power(-1).powers, true) : null;

    public static Unit Of(string word) => new([(word, 1)], false);

    /// <summary>The product, which is unknown if either factor is.</summary>
    public static Unit? operator *(Unit? left, Unit? right) => left is null || right is null
        ? null
        : new(left.powers.Concat(right.powers), left.IsOnlyTimeKnown || right.IsOnlyTimeKnown);

    public static Unit? operator /(Unit? left, Unit? right) => left * right?.Power(-1);

    /// <summary>Whether both are known, and differ.</summary>
    public static bool Clash(Unit? left, Unit? right) => left / right is { IsOne: false };

    public Unit Power(double exponent) =>
        new(powers.Select(factor => (factor.Word, factor.Power * exponent)), IsOnlyTimeKnown);

    public override string ToString()
    {
        static string Factor((string Word, double Power) factor) => Math.Abs(factor.Power) is var power and not 1
            ? $"{factor.Word}^{power.ToString("0.########", CultureInfo.InvariantCulture)}"
            : factor.Word;
        string above = string.Join("*", powers.Where(factor => factor.Power > 0).Select(Factor));
        return string.Join("/", powers.Where(factor => factor.Power < 0).Select(Factor)
            .Prepend(above.Length > 0 ? above : "1"));
    }
}
