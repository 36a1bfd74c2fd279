using CsCheck;

namespace EpiGen.Tests;

internal static class Seeded
{
    /// <summary>Checks random cases, the same ones on every run.</summary>
    public static void ForEach<T>(Gen<T> cases, int count, Action<T> check)
    {
        PCG random = new(stream: 1, seed: 2026);
        for (int index = 0; index < count; index++)
        {
            T each = cases.Generate(random, null, out _);
            Exception? failure = Record.Exception(() => check(each));
            Assert.True(failure is null, $"{each}: {failure}");
        }
    }
}
