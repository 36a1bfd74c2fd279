namespace EpiGen.Generator.Graph;

/// <summary>What the collections of .NET Standard lack.</summary>
internal static class Collections
{
    /// <summary>The value of a key, made on first use. Making it may recurse, so the stack is checked.</summary>
    public static TValue GetOrAdd<TKey, TValue>(this Dictionary<TKey, TValue> known, TKey key, Func<TValue> make)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return known.TryGetValue(key, out TValue value) ? value : known[key] = make();
    }

    public static TValue? GetOrNull<TKey, TValue>(this Dictionary<TKey, TValue> known, TKey key)
        where TValue : class? => known.TryGetValue(key, out TValue value) ? value : null;

    public static IEnumerable<(T1, T2)> Zip<T1, T2>(this IEnumerable<T1> first, IEnumerable<T2> second) =>
        first.Zip(second, (one, other) => (one, other));
}
