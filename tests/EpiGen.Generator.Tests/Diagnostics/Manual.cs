using System.Text.RegularExpressions;

namespace EpiGen.Generator.Tests;

/// <summary>One entry of docs/diagnostics.md. The wrong example has the markup of its span.</summary>
internal sealed record Entry(string Id, string Severity, string Title, string Wrong, string Right);

/// <summary>Reads docs/diagnostics.md, whose examples are the tests of each diagnostic.</summary>
internal static partial class Manual
{
    static readonly string Page = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "diagnostics.md"));

    public static Dictionary<string, Entry> Entries { get; } = EntryPattern().Matches(Page)
        .Select(match => match.Groups.Values.Select(group => group.Value).ToArray())
        .Select(parts =>
            new Entry(parts[1], parts[2], parts[3], Side(parts[4], '-', parts[1]), Side(parts[4], '+', null)))
        .ToDictionary(entry => entry.Id);

    /// <summary>The page's model with more members; a class stands by itself.</summary>
    public static string Complete(string example) => example.Contains("[Model", StringComparison.Ordinal)
        ? example
        : $"{FramePattern().Match(Page).Value}\n{example}\n}}";

    static string Side(string diff, char sign, string? id)
    {
        List<string> lines = [];
        foreach (string line in diff.Split('\n').Select(line => line.PadRight(2)))
        {
            if (line.Trim() is ['~', ..])
            {
                (int start, int end) = (line.IndexOf('~', StringComparison.Ordinal) - 2, line.Length - 2);
                if (id is not null)
                {
                    lines[^1] = lines[^1].Insert(end, "|}").Insert(start, $"{{|{id}:");
                }
            }
            else if (line[0] == ' ' || line[0] == sign)
            {
                lines.Add(line[2..]);
            }
        }

        return Complete(string.Join('\n', lines));
    }

    [GeneratedRegex(@"### (EPI\d+)\s+\*\*(\w+): (.*?)\.\*\*.*?```diff\n(.*?)\n```", RegexOptions.Singleline)]
    private static partial Regex EntryPattern();

    [GeneratedRegex(@"\[Model\(TimeUnit.*?(?=\n}\n)", RegexOptions.Singleline)]
    private static partial Regex FramePattern();
}
