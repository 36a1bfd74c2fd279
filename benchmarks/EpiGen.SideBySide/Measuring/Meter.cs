using System.Diagnostics;
using System.Runtime;

namespace EpiGen.SideBySide;

/// <summary>Measures time and memory.</summary>
internal static class Meter
{
    // The runtime waits 0.1 s before it counts calls, and recompiles a hot method twice.
    const double QuietSeconds = 0.4, LongestWarmUp = 6;

    /// <summary>Repeats the work until the JIT has stopped recompiling it.</summary>
    public static void Warm(params Action[] works)
    {
        long start = Stopwatch.GetTimestamp(), lastCompiled = start, methods = 0;
        for (int turn = 0; turn < works.Length || (Since(lastCompiled) < QuietSeconds && Since(start) < LongestWarmUp); turn++)
        {
            works[turn % works.Length]();
            if (JitInfo.GetCompiledMethodCount() is long compiled && compiled != methods)
            {
                (methods, lastCompiled) = (compiled, Stopwatch.GetTimestamp());
            }
        }
    }

    /// <summary>The least warm time of each work. They take turns, so that a busy moment spoils none of them altogether.</summary>
    public static double[] BestSeconds(Action[] works, int rounds = 8)
    {
        const double TurnSeconds = 0.004;
        Warm(works);
        double[] best = [.. works.Select(_ => double.PositiveInfinity)];
        for (int turn = 0; turn < rounds * works.Length; turn++)
        {
            int index = turn % works.Length;
            for (long start = Stopwatch.GetTimestamp(); Since(start) < TurnSeconds;)
            {
                best[index] = Math.Min(best[index], Seconds(works[index]));
            }
        }

        return best;
    }

    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Since(start);
    }

    public static long AllocatedBytes(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    /// <summary>The memory that a new object keeps alive.</summary>
    public static long HeldBytes(Func<object> create)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        object held = create();
        long after = GC.GetTotalMemory(forceFullCollection: true);
        GC.KeepAlive(held);
        return after - before;
    }

    // A TimeSpan would round to 100 ns.
    static double Since(long timestamp) => (double)(Stopwatch.GetTimestamp() - timestamp) / Stopwatch.Frequency;
}
