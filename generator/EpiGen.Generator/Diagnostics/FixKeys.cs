namespace EpiGen.Generator.Diagnostics;

/// <summary>The keys of the properties through which a diagnostic tells its code fix what to do.</summary>
internal static class FixKeys
{
    /// <summary>The name that is not known.</summary>
    public const string Typed = "Typed";

    /// <summary>The name that was probably meant, or null.</summary>
    public const string Nearest = "Nearest";
}
