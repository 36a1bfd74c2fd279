namespace EpiGen.Stepping;

/// <summary>
/// A method for eight smooth runs without memory at once. Each lane has its own clock and step, so a run's result is
/// the same to the bit whatever its neighbours are. A lane that it gives up starts again on an <see cref="IStepper"/>.
/// </summary>
internal interface ILaneStepper
{
    /// <summary>Takes eight models of one structure at their start, and the flows to count, in order.</summary>
    void Start(Dynamics[] models, ReadOnlySpan<int> flows, in Lanes time, double until);

    /// <summary>Tries a step in the lanes that are running. Marks those that accept it, and gives its end.</summary>
    Lanes TryStep(in Lanes time, in Lanes running, out Lanes end);

    /// <summary>Writes that step's polynomials: for some compartments, and then for the counted flows.</summary>
    void Expand(ReadOnlySpan<int> compartments, Span<LanePolynomial> polynomials);

    /// <summary>Makes it final where accepted, which gives these times. Marks the lanes that it gives up.</summary>
    Lanes Commit(in Lanes time);
}

/// <summary>One column of eight runs over a step: Start + θ(c₀ + (1 − θ)(c₁ + θ(c₂ + (1 − θ)(c₃ + …)))).</summary>
internal struct LanePolynomial
{
    public InlineArray7<Lanes> Terms;
    public Lanes Start;

    /// <summary>One lane's change since the start, at eight values of θ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Change(int lane, Lanes theta)
    {
        Lanes rest = Lanes.One - theta, sum = Vector512.Create(Terms[5].At(lane)).AddProduct(theta, Terms[6].At(lane));
        sum = Vector512.Create(Terms[4].At(lane)).AddProduct(sum, rest);
        sum = Vector512.Create(Terms[3].At(lane)).AddProduct(sum, theta);
        sum = Vector512.Create(Terms[2].At(lane)).AddProduct(sum, rest);
        sum = Vector512.Create(Terms[1].At(lane)).AddProduct(sum, theta);
        return Vector512.Create(Terms[0].At(lane)).AddProduct(sum, rest) * theta;
    }
}
