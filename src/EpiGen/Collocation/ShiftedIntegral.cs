using System.Runtime.InteropServices;

namespace EpiGen.Collocation;

/// <summary>
/// Speeds up plain iteration. With μ near the step times a compartment's loss per head, x = x₀ + hAf is iterated as
/// x = x₀ + (I + μA)⁻¹A (hf + μ(x − x₀)). That has the same solution and the same cost, but treats the loss implicitly.
/// </summary>
internal readonly struct ShiftedIntegral
{
    const double Spacing = 0.5;

    /// <summary>
    /// A much larger μ would make corrections small even far from the solution, where two fast flows oppose.
    /// </summary>
    const int Count = 33;

    static readonly Aligned<DiagonalBlock> Matrices = new([.. Enumerable.Range(0, Count).Select(Build)]);

    readonly double start, shift;
    readonly nint index;

    /// <summary>Takes the tabulated μ that is nearest to <paramref name="loss"/>.</summary>
    public ShiftedIntegral(int slot, double start, double loss, double floor)
    {
        (Slot, Floor) = (slot, floor);
        index = loss > 0 ? double.ConvertToIntegerNative<int>(double.MinNative(loss / Spacing + 0.5, Count - 1)) : 0;
        (this.start, shift) = (start, index * Spacing);
    }

    public nint Slot { get; }

    /// <inheritdoc cref="Convergence.FloorOf"/>
    public double Floor { get; }

    /// <summary>The next iterate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Next(Lanes sizes, Lanes changes, Lanes length, ref Lanes scratch)
    {
        Lanes origin = Vector512.Create(start), residual = ((sizes - origin) * shift).AddProduct(changes, length);
        return Unsafe.Add(ref MemoryMarshal.GetReference(Matrices.Span), index).AddTimes(origin, residual, ref scratch);
    }

    // (I + μA)⁻¹A is (A⁻¹ + μI)⁻¹.
    static DiagonalBlock Build(int index)
    {
        Block matrix = Block.Of((row, column) => Radau.Derivative[column][row] + (row == column ? index * Spacing : 0));
        _ = matrix.Invert();
        return new(matrix);
    }
}
