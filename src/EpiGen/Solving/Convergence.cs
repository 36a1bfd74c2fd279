using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EpiGen.Numerics;

namespace EpiGen.Solving;

/// <summary>
/// When two iterates count as equal. A change is measured against the value, and a little against the step's ends.
/// </summary>
internal readonly struct Convergence(double tolerance)
{
    const double ShareOfEnds = 0.02;

    /// <summary>The relative change under which an iteration ends.</summary>
    public double Settled { get; } = Math.Max(0.03 * tolerance, 2e-15);

    /// <summary>The part of a value's size that is known before the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double FloorOf(double start, double errorFloor) => ShareOfEnds * Math.Abs(start) + errorFloor;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes SizeOf(Lanes values, double last, double floor) =>
        values.Abs() + Vector512.Create(floor).Plus(Vector512.Create(last).Abs(), ShareOfEnds);

    /// <summary>Stores the next iterate, and marks the nodes at which it does not agree with the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Replace(ref Lanes current, Lanes next, double floor, Lanes settled)
    {
        Lanes allowed = SizeOf(next, current.At(Radau.Last), floor) * settled;
        Lanes agrees = Vector512.LessThanOrEqual((next - current).Abs(), allowed);
        current = next;
        return ~agrees;
    }
}
