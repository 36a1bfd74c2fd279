namespace EpiGen.Cli.Settings;

/// <summary>The value of <c>--vary</c>: <c>Beta=from:to</c>, then perhaps <c>:count</c> and then <c>:log</c>.</summary>
internal sealed record VaryRange(MemberPath Path, double From, double To, int? Count, bool IsLogarithmic)
{
    // Values are rounded to these digits, and to 0 within this share of the range, so 0.3 is not 0.30000000000000004.
    const int Digits = 14;
    const double RoundedZero = 1e-15;

    public static VaryRange Parse(IModel model, string text)
    {
        (string name, string range) = ArgumentText.Pair(text) ?? throw Malformed(text);
        var path = MemberPath.ParseNumber(model, name);
        string[] parts = range.Split(':');
        bool isLogarithmic = parts.Length == 4 && parts[3].Trim().Equals("log", StringComparison.OrdinalIgnoreCase);
        if (parts.Length is not (2 or 3) && !isLogarithmic)
        {
            throw Malformed(text);
        }

        string what = $"--vary {path.Name}";
        double from = ArgumentText.Number(parts[0], what);
        double to = ArgumentText.Number(parts[1], what);
        int? count = parts.Length > 2
            ? ArgumentText.Count(parts[2], $"The count of {what}", 1, Limits.SweepRuns)
            : null;
        string? fault = from > to || (from == to && count != 1) ? "is empty. Let it end above its start"
            : from < path.Min ? Text.Of($"starts too low: {path.Name} must be at least {path.Min}")
            : to > path.Max ? Text.Of($"ends too high: {path.Name} must be at most {path.Max}")
            : isLogarithmic && from <= 0 ? "is logarithmic, so it must start above 0"
            : null;
        return fault is null
            ? new(path, from, to, count, isLogarithmic)
            : throw new ModelException($"The range {text} {fault}.");
    }

    /// <summary>One of <see cref="Count"/> evenly spaced values.</summary>
    public double ValueAt(int index)
    {
        if (index == 0 || index == Count - 1)
        {
            return index == 0 ? From : To;
        }

        double share = index / (Count!.Value - 1.0);
        double value = IsLogarithmic
            ? Math.Pow(10, double.Lerp(Math.Log10(From), Math.Log10(To), share))
            : double.Lerp(From, To, share);
        bool isZero = !IsLogarithmic && Math.Abs(value) < RoundedZero * (To - From);
        return isZero ? 0 : Math.Clamp(NumberText.Round(value, Digits), From, To);
    }

    static ModelException Malformed(string text) =>
        new($"'{text}' is not a range. Write Name=from:to or Name=from:to:count.");
}
