namespace EpiGen;

/// <summary>Messages read the same in every locale.</summary>
internal static class Text
{
    public static string Of(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
