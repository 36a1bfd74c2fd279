namespace EpiGen.Stepping;

/// <summary>
/// A method for eight smooth runs without memory at once. Each lane has its own clock and step, so a run's result is
/// the same to the bit whatever its neighbours are. A lane that it gives up starts again on an <see cref="IStepper"/>.
/// </summary>
internal interface ILaneStepper
{
    bool Suits(ModelSystem system);

    /// <summary>Takes eight models of one structure at their start.</summary>
    void Start(Dynamics[] models, in Lanes time, double until);

    /// <summary>Takes a step in the lanes that are running. Its end is its start in those that it gives up.</summary>
    void Step(in Lanes time, in Lanes running, LaneStep step);
}

/// <summary>A step of eight runs: each size and flux as a polynomial in τ, its time so far over a unit.</summary>
internal sealed class LaneStep
{
    readonly Aligned<Lanes> vectors = new();
    ModelShape? shapedFor;

    /// <summary>That of the sizes. Fluxes have one less.</summary>
    public int Degree { get; private set; }

    /// <summary>From one power's row of slots to the next.</summary>
    public int Stride { get; private set; }

    public ref Lanes Start => ref vectors.Span[0];

    public ref Lanes End => ref vectors.Span[1];

    public ref Lanes Unit => ref vectors.Span[2];

    public Span<Lanes> Terms => vectors.Span[3..];

    /// <summary>Makes room. Terms that a model never writes are 0.</summary>
    public void Shape(ModelShape shape, int degree, int stride)
    {
        if (shapedFor?.Info != shape.Info || shapedFor.FirstDifferentAxis(shape) >= 0)
        {
            (shapedFor, Degree, Stride) = (shape, degree, stride);
            vectors.Reset(3 + (degree + 1) * stride);
        }
    }

    /// <summary>A slot's polynomial in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes At(int slot, Lanes tau) => Horner.At(ref Terms[slot], Stride, Degree, tau);
}
