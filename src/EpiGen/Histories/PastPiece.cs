namespace EpiGen.Histories;

/// <summary>
/// The entries of one stretch of time who have escaped the per-head losses so far. At u before <see cref="End"/> their
/// rate was Weight · e^(−Decay · u) · polynomial(ZAtEnd − u · ToZ).
/// </summary>
internal struct PastPiece
{
    public Lanes Powers;
    public double End, Length, ZAtEnd, ToZ, Weight, Decay;

    /// <summary>A bound on the size of the polynomial.</summary>
    public double Peak;

    /// <summary>The first <paramref name="share"/> of a stretch with these values at its nodes.</summary>
    public PastPiece(Lanes values, double end, double length, double share = 1)
    {
        (Powers, Peak) = (Radau.Powers(values), 2 * values.Abs().Largest());
        (End, Length, ZAtEnd, ToZ, Weight) = (end, length * share, 2 * share - 1, 2 / length, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes At(Lanes back)
    {
        Lanes polynomial = Powers.Polynomial(Vector512.Create(ZAtEnd).AddProduct(back, -ToZ));
        return Decay == 0 ? polynomial : polynomial * Exponential(back * -Decay);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    static Lanes Exponential(Lanes exponent) => Vector512.Exp(exponent);
}

/// <summary>Individuals who entered at one instant.</summary>
internal struct Cohort(double birth, double mass)
{
    public double Birth = birth, Mass = mass;

    /// <summary>The first atom of the kernels that it has not yet met.</summary>
    public int NextAtom;
}
