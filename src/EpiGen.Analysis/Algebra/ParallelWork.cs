using System.Runtime.ExceptionServices;

namespace EpiGen.Algebra;

/// <summary>Independent pieces of work on all cores.</summary>
internal static class ParallelWork
{
    /// <summary>The results in order. A failure is thrown as it would be without threads.</summary>
    /// <remarks>The share that is done is told on one thread at a time.</remarks>
    public static T[] Run<T>(int count, Func<int, T> work, Action<double>? progress, CancellationToken cancellation)
    {
        (T[] results, int done, Lock reporting) = (new T[count], 0, new());
        try
        {
            Parallel.For(0, count, new() { CancellationToken = cancellation }, index =>
            {
                results[index] = work(index);
                lock (reporting)
                {
                    progress?.Invoke(++done / (double)count);
                }
            });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        return results;
    }
}
