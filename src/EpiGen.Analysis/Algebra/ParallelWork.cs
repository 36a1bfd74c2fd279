using System.Runtime.ExceptionServices;

namespace EpiGen.Algebra;

/// <summary>Independent pieces of work on all cores.</summary>
internal static class ParallelWork
{
    /// <summary>The results in order. A failure is thrown as it would be without threads.</summary>
    public static T[] Run<T>(int count, Func<int, T> work, CancellationToken cancellation)
    {
        var results = new T[count];
        try
        {
            Parallel.For(0, count, new() { CancellationToken = cancellation }, index => results[index] = work(index));
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        return results;
    }

    /// <summary>The same, telling the share that is done, on one thread at a time.</summary>
    public static T[] Run<T>(
        int count, Func<int, T> work, Action<double>? progress, CancellationToken cancellation)
    {
        (int done, Lock reporting) = (0, new());
        return Run(count, index =>
        {
            T result = work(index);
            lock (reporting)
            {
                progress?.Invoke(++done / (double)count);
            }

            return result;
        }, cancellation);
    }
}
