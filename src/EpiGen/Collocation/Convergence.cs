namespace EpiGen.Collocation;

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
        values.Abs() + Vector512.Create(floor).AddProduct(Vector512.Create(last).Abs(), ShareOfEnds);

    /// <summary>Marks the nodes at which two iterates do not agree. <paramref name="last"/> is the step's end.</summary>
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
