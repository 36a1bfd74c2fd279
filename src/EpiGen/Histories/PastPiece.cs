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

    public PastPiece(Lanes values, double end, double length) => Set(values, end, length, 1);

    /// <summary>A bound on the rate.</summary>
    public readonly double Largest => Peak * Math.Abs(Weight);

    /// <summary>Becomes the first share of a stretch with these values at its nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Lanes values, double end, double length, double share)
    {
        Powers = share == 1 ? Radau.Powers(values) : Shortened(values, share);
        (End, Length, Weight, Decay, Peak) = (end, length * share, 1, 0, 2 * values.Abs().Largest());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes At(Lanes back)
    {
        Lanes polynomial = Powers.Polynomial(Lanes.One.AddProduct(back, -2 / Length));
        return Decay == 0 ? polynomial : polynomial * Exponential(back * -Decay);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    static Lanes Shortened(Lanes values, double share)
    {
        Lanes powers = Radau.Powers(values);
        return Radau.Powers(powers.Polynomial(Radau.Nodes * (2 * share) - 1));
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
