namespace EpiGen.Analysis.Tests;

/// <summary>R0 without the rest of an analysis.</summary>
internal static class R0
{
    public static double Of(IModel model) => Assert.NotNull(Reproduction.Find(model, null, Cancel));
}
