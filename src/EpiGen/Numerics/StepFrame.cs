namespace EpiGen.Numerics;

/// <summary>
/// The times of a step's nodes. They are kept as offsets from its start, since adding a short step to a late time
/// would round it away.
/// </summary>
internal readonly struct StepFrame(double start, double end, double resolution)
{
    /// <summary>Times that differ by less than this share of their size are one time.</summary>
    public const double ClockRounding = 4e-15;

    public Lanes Offsets
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Radau.Nodes * Length;
    }

    public double Start { get; } = start;

    public double End { get; } = end;

    /// <summary>The shortest interval that the clock can tell from rounding.</summary>
    public double Resolution { get; } = resolution;

    public double Length { get; } = end - start;

    /// <summary>A time from which a jump at the start of a run is seen from after it.</summary>
    public static double JustAfter(double start, double until) =>
        start + 2 * ClockRounding * Math.Max(Math.Abs(start), Math.Abs(until));

    /// <summary>More than the rounding of the clock and of an age.</summary>
    public double NudgeAt(double age) => 2 * Resolution + ClockRounding * age;

    /// <summary>
    /// The offsets, moved inside the step by the nudge. A jump on either end of the step is then seen from within it,
    /// and at a single instant from the right.
    /// </summary>
    public Lanes SidesOf(double age)
    {
        double nudge = NudgeAt(age);
        if (Length == 0)
        {
            return Vector512.Create(nudge + double.Epsilon);
        }

        nudge = double.MinNative(nudge, Length / 2);
        return Vector512.ClampNative(Offsets, Vector512.Create(nudge), Vector512.Create(Length - nudge));
    }
}
