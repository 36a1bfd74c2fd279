using System.Numerics;

namespace EpiGen.Stepping;

/// <summary>The rules for errors and lengths that steppers share.</summary>
internal static class StepControl
{
    /// <summary>The most by which a step outgrows the last. An estimate says little of a much longer one.</summary>
    public const double MostGrowth = 5;

    /// <summary>A bound on the time scale at the start, since rates near an equilibrium say nothing of it.</summary>
    public const double LongestTimeScale = 10;

    /// <summary>Steps aim at this share of the longest that would pass, as a rejection wastes a whole one.</summary>
    const double Safety = 0.85;

    /// <summary>A value that passes through 0 is measured against this share of its largest size in the step.</summary>
    const double DipShare = 0.01;

    /// <summary>The factor on a step's length, from its error over what is allowed, for a method of order 8.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Growth(double error) => Safety * ApproximateRoot.InverseEighth(error);

    /// <summary>What an error is relative to, from a value's smallest and largest size in the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Scale(double smallest, double largest) => double.MaxNative(smallest, DipShare * largest);

    /// <summary>The same from its start and its values at the nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Scale(double start, in Lanes values)
    {
        double first = Math.Abs(start), middle = Math.Abs(values[Radau.Middle]), last = Math.Abs(values[Radau.Last]);
        return Scale(
            double.MinNative(first, double.MinNative(middle, last)),
            double.MaxNative(first, double.MaxNative(middle, last)));
    }

    /// <inheritdoc cref="Scale(double, double)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pack Scale(Pack smallest, Pack largest) => Vector.MaxNative(smallest, DipShare * largest);
}
