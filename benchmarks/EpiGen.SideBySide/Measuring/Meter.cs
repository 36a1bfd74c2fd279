using System.Diagnostics;
using System.Runtime;
using System.Runtime.CompilerServices;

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
        bool IsWarm() => Since(lastCompiled) >= QuietSeconds || Since(start) >= LongestWarmUp;
        for (int turn = 0; turn < works.Length || !IsWarm(); turn++)
        {
            works[turn % works.Length]();
            if (JitInfo.GetCompiledMethodCount() is long compiled && compiled != methods)
            {
                (methods, lastCompiled) = (compiled, Stopwatch.GetTimestamp());
            }
        }
    }

    /// <summary>The least warm time of each work. They take turns, so a busy moment spoils none altogether.</summary>
    public static double[] BestSeconds(Action[] works, int rounds = 8)
    {
        const double TurnSeconds = 0.004, LongWork = 1e-3;
        Warm(works);
        double[] best = [.. works.Select(_ => double.PositiveInfinity)];
        for (int turn = 0; turn < rounds * works.Length; turn++)
        {
            int index = turn % works.Length;
            for (long start = Stopwatch.GetTimestamp(); Since(start) < TurnSeconds;)
            {
                double seconds = best[index] > LongWork ? LongSeconds(works[index]) : Seconds(works[index]);
                best[index] = Math.Min(best[index], seconds);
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

    /// <summary>Long work is seldom left alone, so its processor time, exact on Linux, counts if it is less.</summary>
    public static double LongSeconds(Action work)
    {
        TimeSpan used = Environment.CpuUsage.TotalTime;
        double elapsed = Seconds(work);
        return OperatingSystem.IsLinux()
            ? Math.Min(elapsed, (Environment.CpuUsage.TotalTime - used).TotalSeconds)
            : elapsed;
    }

    public static long AllocatedBytes(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    /// <summary>The memory that a new object keeps alive: what is freed when it is let go.</summary>
    public static long HeldBytes(Func<object> create)
    {
        long withIt = LiveBytesWith(create);
        return withIt - LiveBytesWith(() => new());
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    static long LiveBytesWith(Func<object> create)
    {
        object held = create();
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: true, compacting: true);
        GC.KeepAlive(held);
        return GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes;
    }

    // A TimeSpan would round to 100 ns.
    static double Since(long timestamp) => (double)(Stopwatch.GetTimestamp() - timestamp) / Stopwatch.Frequency;
}
