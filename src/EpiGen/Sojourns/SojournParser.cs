namespace EpiGen.Sojourns;

/// <summary>Reads <c>family(value, name=value, [list])</c>, in any letter case.</summary>
internal static class SojournParser
{
    const string Examples = "Write one as exponential(5), fixed(5), gamma(5,2.5), gamma(mean=5,sd=2), lognormal(5,2), "
        + "weibull(5,1.5), uniform(3,7), histogram([0,2,5],[1,3]) or never.";

    /// <summary>The families that are written with numbers. A new one is listed here.</summary>
    public static readonly ParametricFamily[] Families =
    [
        ExponentialFamily.Instance, FixedFamily.Instance, GammaFamily.Instance,
        LogNormalFamily.Instance, WeibullFamily.Instance, UniformFamily.Instance,
    ];

    public static Distribution Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string[] parts = text.Split('(', 2, StringSplitOptions.TrimEntries);
        string name = parts[0].Replace("-", "", StringComparison.Ordinal).ToLowerInvariant();
        if (name == NeverFamily.Instance.Name && parts is [_] or [_, ")"])
        {
            return new(NeverFamily.Instance);
        }

        if (parts is not [_, [.. string inside, ')']])
        {
            throw new ModelException($"'{text}' is not a waiting time. {Examples}");
        }

        List<Argument> arguments = Split(inside);
        if (name == HistogramFamily.Keyword)
        {
            string[] lists = Match(text, arguments, ["edges", "weights"]);
            return new(new HistogramFamily(Numbers(text, lists[0]), Numbers(text, lists[1])));
        }

        ParametricFamily family = Array.Find(Families, known => known.Name == name)
            ?? throw new ModelException($"There is no waiting time '{parts[0]}' with arguments."
                + $"{Spelling.Suggestion(name, Families.Select(known => known.Name))} {Examples}");
        return Create(text, family, arguments);
    }

    static Distribution Create(string text, ParametricFamily family, List<Argument> arguments)
    {
        bool byMoments = arguments.Exists(argument => argument.Name == "sd");
        bool byMean = family.ParameterNames.Count == 1 && arguments is [{ Name: "mean" }];
        string[] names = byMoments ? ["mean", "sd"]
            : byMean ? ["mean"]
            : [.. family.ParameterNames.Select(name => name.ToLowerInvariant())];
        double[] numbers = [.. Match(text, arguments, names).Select(value => Number(text, value))];
        return byMoments ? family.FromMoments(numbers[0], numbers[1]) : family.Create(numbers[0], numbers[^1]);
    }

    // The values in the order of the names. One without a name stands for the parameter at its position.
    static string[] Match(string text, List<Argument> arguments, string[] names)
    {
        string[] given = [.. arguments.Select((each, index) => each.Name ?? names.ElementAtOrDefault(index) ?? "")];
        if (given.Length != names.Length || names.Except(given).Any())
        {
            throw new ModelException(
                $"The waiting time '{text}' needs exactly these values: {string.Join(", ", names)}.");
        }

        return [.. names.Select(name => arguments[Array.IndexOf(given, name)].Value)];
    }

    static List<Argument> Split(string inside)
    {
        List<Argument> arguments = [];
        for (int start = 0, depth = 0, index = 0; index <= inside.Length; index++)
        {
            if (index == inside.Length || (inside[index] == ',' && depth == 0))
            {
                string[] sides = inside[start..index].Split('=', 2, StringSplitOptions.TrimEntries);
                sides = sides.Length == 1 ? sides[0].Split(':', 2, StringSplitOptions.TrimEntries) : sides;
                arguments.Add(new(sides.Length == 2 ? sides[0].ToLowerInvariant() : null, sides[^1]));
                start = index + 1;
            }
            else
            {
                depth += inside[index] == '[' ? 1 : inside[index] == ']' ? -1 : 0;
            }
        }

        return arguments;
    }

    static double[] Numbers(string text, string list) => list is ['[', .. string inside, ']']
        ? [.. inside.Split(',').Select(value => Number(text, value))]
        : throw new ModelException($"In the waiting time '{text}', '{list}' is not a list such as [0,2,5].");

    static double Number(string text, string value) =>
        double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : throw new ModelException($"In the waiting time '{text}', '{value}' is not a number.");

    readonly record struct Argument(string? Name, string Value);
}
