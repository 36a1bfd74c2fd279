namespace EpiGen.Cli.Settings;

/// <summary>One <c>Name=value</c>, from <c>--set</c> or from a file.</summary>
internal sealed record Setting(string Name, string Value)
{
    /// <summary>The value's items, where a file has already told them apart.</summary>
    public string[]? Items { get; init; }

    /// <summary>The parameter file that it stands in. An <c>@file</c> is sought beside that.</summary>
    public string? File { get; init; }

    /// <summary>Reads a value. A refusal gets the name of its file or member in front, if there is one.</summary>
    public static T Naming<T>(string? name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (ModelException refusal) when (name is not null)
        {
            throw new ModelException($"{name}: {refusal.Message}", refusal);
        }
    }

    public static Setting Parse(string text) => ArgumentText.Pair(text) is var (name, value)
        ? new(name, value)
        : throw new ModelException($"'{text}' is not a setting. Write Name=value, such as Beta=0.4.");
}
