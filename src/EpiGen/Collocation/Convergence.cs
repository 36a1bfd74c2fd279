using static EpiGen.Collocation.CollocationTuning;

namespace EpiGen.Collocation;

/// <summary>When two iterates count as equal.</summary>
internal static class Convergence
{
    /// <summary>The relative change under which an iteration ends.</summary>
    public static double SettledAt(double tolerance) =>
        Math.Max(Iteration.SettledShare * tolerance, Iteration.SettledRounding);

    /// <summary>The part of a value's size that is known before the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double FloorOf(double start, double floor) => Iteration.ShareOfEnds * Math.Abs(start) + floor;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes SizeOf(Lanes values, double last, double floor) =>
        values.Abs() + Vector512.Create(floor).AddProduct(Vector512.Create(last).Abs(), Iteration.ShareOfEnds);

    /// <summary>Marks the nodes at which two iterates differ. <paramref name="last"/> is the step's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Excess(Lanes current, Lanes next, double last, double floor, Lanes settled) =>
        ~Vector512.LessThanOrEqual((next - current).Abs(), SizeOf(next, last, floor) * settled);

    /// <summary>Stores the next iterate, and returns its <see cref="Excess"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Replace(ref Lanes current, Lanes next, double floor, Lanes settled)
    {
        Lanes excess = Excess(current, next, current.At(Radau.Last), floor, settled);
        current = next;
        return excess;
    }
}
