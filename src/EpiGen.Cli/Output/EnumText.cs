namespace EpiGen.Cli.Output;

/// <summary>The spelling of a choice in flags, JSON and CSV.</summary>
internal static class EnumText
{
    /// <summary>Such as <c>hopf</c> or <c>negative-binomial</c>.</summary>
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
