namespace EpiGen.Algebra;

/// <summary>What LINQ lacks.</summary>
internal static class Sequences
{
    /// <summary>Each item with the next.</summary>
    public static IEnumerable<(T First, T Second)> Neighbours<T>(this IEnumerable<T> items) => items.Zip(items.Skip(1));

    /// <summary>A number and its multiples by the powers of a ratio, while they stay below a limit.</summary>
    public static IEnumerable<double> Geometric(double first, double ratio, double limit)
    {
        for (double value = first; value < limit; value *= ratio)
        {
            yield return value;
        }
    }

    public static T? FirstOrNull<T>(this IEnumerable<T> items)
        where T : struct => items.Cast<T?>().FirstOrDefault();

    public static void ForEach<T>(this IEnumerable<T> items, Action<T> act)
    {
        foreach (T item in items)
        {
            act(item);
        }
    }
}
