using System.Numerics;

namespace EpiGen.Analysis.Tests;

/// <summary>Assertions to a relative tolerance.</summary>
internal static class Near
{
    public static void Equal(double expected, double? actual, double relative = 1e-8, double floor = 0)
    {
        Assert.NotNull(actual);
        Assert.Equal(expected, actual.Value, relative * Math.Abs(expected) + floor);
    }

    public static void Equal(Complex expected, Complex actual, double relative = 1e-8) =>
        Assert.True((actual - expected).Magnitude <= relative * expected.Magnitude,
            $"Expected {expected}, but found {actual}.");
}
