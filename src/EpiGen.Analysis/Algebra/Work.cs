using System.Runtime.ExceptionServices;

namespace EpiGen.Algebra;

/// <summary>Independent pieces of work on all cores.</summary>
internal static class Work
{
    /// <summary>The results in order. A failure is thrown as it would be without threads.</summary>
    public static T[] InParallel<T>(int count, Func<int, T> work, CancellationToken cancellation)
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
}
