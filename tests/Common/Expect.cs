global using static EpiGen.Tests.Expect;
using System.Numerics;

namespace EpiGen.Tests;

/// <summary>Assertions to a relative tolerance, and the arguments that most calls take.</summary>
internal static class Expect
{
    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static SolverOptions Tight { get; } = Within(1e-10);

    public static SolverOptions Within(double tolerance) => new() { Tolerance = tolerance };

    public static void Near(double expected, double actual, double relative = 1e-8, double floor = 0) =>
        Assert.True(Math.Abs(actual - expected) <= relative * Math.Abs(expected) + floor,
            $"{actual} is not {expected}");

    public static void Near(double expected, double? actual, double relative = 1e-8, double floor = 0) =>
        Near(expected, Assert.NotNull(actual), relative, floor);

    public static void Near(Complex expected, Complex actual, double relative = 1e-8) =>
        Assert.True((actual - expected).Magnitude <= relative * expected.Magnitude, $"{actual} is not {expected}");

    public static void Near(
        ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double relative = 1e-8, double floor = 0)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int row = 0; row < expected.Length; row++)
        {
            Near(expected[row], actual[row], relative, floor);
        }
    }

    public static double Total(ReadOnlySpan<double> values) => values.ToArray().Sum();

    public static void Mentions(Exception failure, params string[] words) =>
        Assert.All(words, word => Assert.Contains(word, failure.Message, StringComparison.Ordinal));
}
