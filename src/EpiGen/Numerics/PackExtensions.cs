using System.Numerics;

namespace EpiGen.Numerics;

/// <summary>Arithmetic on a pack: the doubles that one register holds, so narrow processors waste nothing.</summary>
internal static class PackExtensions
{
    /// <summary>The neighbours that begin some way on from a number. Nothing checks that they exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Pack Pack(this ref double first, nint offset) =>
        ref Unsafe.As<double, Pack>(ref Unsafe.Add(ref first, offset));

    /// <summary>The neighbours that begin at a lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Pack Pack(this ref Lanes lanes, int lane) => ref lanes.At(0).Pack(lane);

    /// <summary>Marks the first few places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pack First(int count) =>
        Vector.AsVectorDouble(Vector.GreaterThan(Vector.Create((long)count), Vector<long>.Indices));

    /// <summary>The smallest number. Where one is NaN the result is unspecified.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Smallest(this Pack numbers)
    {
        double smallest = numbers[0];
        for (int place = 1; place < Vector<double>.Count; place++)
        {
            smallest = double.MinNative(smallest, numbers[place]);
        }

        return smallest;
    }
}
