using System.Collections.Concurrent;

namespace EpiGen.Fitting;

/// <summary>A function's results at recent values, where a later stage often begins. Threads may share it.</summary>
internal sealed class Memo<T>
{
    const int MostKept = 256;

    static readonly EqualityComparer<double[]> SameValues = EqualityComparer<double[]>.Create(
        (first, second) => first.SequenceEqual(second), values => values.Aggregate(0, HashCode.Combine));

    readonly ConcurrentDictionary<double[], T> results = new(SameValues);
    int count;

    public T Get(double[] values, Func<double[], T> function)
    {
        if (Interlocked.Increment(ref count) % MostKept == 0)
        {
            results.Clear();
        }

        return results.GetOrAdd([.. values], function);
    }
}
