namespace EpiGen.Histories;

/// <summary>
/// The entries of one stretch of time who have escaped the per-head losses so far. At u before <see cref="End"/> their
/// rate was Weight · e^(−Decay · u) · polynomial(1 − 2u / Length).
/// </summary>
internal struct PastPiece
{
    public Lanes Powers;
    public double End, Length, Weight, Decay;

    /// <summary>A bound on the size of the polynomial.</summary>
    public double Peak;

    /// <summary>A bound on the rate.</summary>
    public readonly double Largest => Peak * Math.Abs(Weight);

    /// <summary>The first <paramref name="share"/> of a stretch with these values at its nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PastPiece(Lanes values, double end, double length, double share = 1)
    {
        (Powers, Peak) = (Radau.Powers(values), 2 * values.Abs().Largest());
        (End, Length, Weight) = (end, length * share, 1);
        if (share != 1)
        {
            Powers = Shortened(Powers, share);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes At(Lanes back)
    {
        Lanes polynomial = Powers.Polynomial(Lanes.One.AddProduct(back, -2 / Length));
        return Decay == 0 ? polynomial : polynomial * Exponential(back * -Decay);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    static Lanes Shortened(Lanes powers, double share) =>
        Radau.Powers(powers.Polynomial(Radau.Nodes * (2 * share) - 1));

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
