using static EpiGen.Collocation.CollocationTuning.Iteration;

namespace EpiGen.Collocation;

/// <summary>
/// Speeds up plain iteration. With μ near the step times a compartment's loss per head, x = x₀ + hAf is iterated as
/// x = x₀ + (I + μA)⁻¹A (hf + μ(x − x₀)). That has the same solution and the same cost, but treats the loss implicitly.
/// </summary>
internal readonly struct ShiftedIntegral
{
    static readonly Aligned<DiagonalBlock> Matrices = new([.. Enumerable.Range(0, ShiftCount).Select(Build)]);

    readonly double start, shift;
    readonly nint index;

    /// <summary>Takes the tabulated μ that is nearest to <paramref name="loss"/>.</summary>
    public ShiftedIntegral(int slot, double start, double loss, double floor)
    {
        (Slot, Floor) = (slot, floor);
        double nearest = double.MinNative(loss / ShiftSpacing + 0.5, ShiftCount - 1);
        index = loss > 0 ? double.ConvertToIntegerNative<int>(nearest) : 0;
        (this.start, shift) = (start, index * ShiftSpacing);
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
        Block matrix = Block.Of((row, at) => Radau.Derivative[at][row] + (row == at ? index * ShiftSpacing : 0));
        _ = matrix.Invert();
        return new(matrix);
    }
}
