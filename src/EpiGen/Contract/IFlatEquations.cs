namespace EpiGen.Contract;

/// <summary>
/// The rates of change of up to eight compartments, on locals. No solver uses them, but code that 0.1.0 generated
/// implements this, and has to load.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IFlatEquations
{
    /// <summary>The number of compartments.</summary>
    static abstract int Size { get; }

    /// <summary>A bit for each compartment that a flow, a switch or a signal reads. The others only collect.</summary>
    static abstract int Read { get; }

    /// <summary>Replaces each size by its rate of change.</summary>
    /// <remarks>The other inputs are in their slots of the values, each exit as its rate per head.</remarks>
    static abstract void Evaluate(ReadOnlySpan<Lanes> constants, ReadOnlySpan<Lanes> values,
        ref Lanes x0, ref Lanes x1, ref Lanes x2, ref Lanes x3, ref Lanes x4, ref Lanes x5, ref Lanes x6, ref Lanes x7);
}

/// <summary>What learns the type of a model's flat equations, without reflection.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IFlatSolver
{
    /// <summary>Called by <see cref="ModelSystem.OfferFlat"/>.</summary>
    void Take<TFlat>()
        where TFlat : struct, IFlatEquations;
}
