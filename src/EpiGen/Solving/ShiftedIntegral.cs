using System.Runtime.CompilerServices;
using EpiGen.Numerics;

namespace EpiGen.Solving;

/// <summary>
/// Speeds up plain iteration. With μ near the step times a compartment's loss per head, x = x₀ + hAf is iterated as
/// x = x₀ + (I + μA)⁻¹A (hf + μ(x − x₀)). That has the same solution and the same cost, but treats the loss implicitly.
/// </summary>
internal static class ShiftedIntegral
{
    const double Spacing = 0.5;

    /// <summary>
    /// A much larger μ would make corrections small even far from the solution, where two fast flows oppose.
    /// </summary>
    const int Count = 33;

    static readonly Block[] Matrices = [.. Enumerable.Range(0, Count).Select(Build)];

    /// <summary>The index of the nearest tabulated μ, which is that index times <see cref="Spacing"/>.</summary>
    public static int Nearest(double shift) => shift > 0 ? (int)double.MinNative(shift / Spacing + 0.5, Count - 1) : 0;

    /// <summary>The next iterate of one compartment. The product broadcasts from memory, which <paramref name="scratch"/> lends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Next(int index, double start, Lanes sizes, Lanes changes, double length, out Lanes scratch)
    {
        scratch = (sizes.Plus(-start) * (index * Spacing)).Plus(changes, length);
        return Matrices[index].Times(in scratch).Plus(start);
    }

    // (I + μA)⁻¹A is (A⁻¹ + μI)⁻¹.
    static Block Build(int index)
    {
        Block matrix = Block.Of((row, column) => Radau.Derivative[column][row] + (row == column ? index * Spacing : 0));
        _ = matrix.Invert();
        return matrix;
    }
}
