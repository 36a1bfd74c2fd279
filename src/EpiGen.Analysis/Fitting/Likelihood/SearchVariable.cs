namespace EpiGen.Fitting;

/// <summary>
/// An unknown as a search sees it: the coordinate asinh(value / unit). That is logarithmic over the sizes that
/// matter, so all unknowns move alike, and linear near 0, so a bound at 0 can be reached and crossed.
/// </summary>
internal sealed record SearchVariable
{
    // How many times its size an unknown without a bound may grow.
    const double Farthest = 1e12;

    // Below this share of its size, an unknown that keeps its sign is as good as 0.
    const double Negligible = 1e-8;

    // Below this share of a linear scale's unit, a step for a derivative is no longer small beside the value.
    const double Unresolved = 0.01;

    // At 0, an unknown that keeps its sign is linear within this share of its typical size, so that it can leave.
    const double LinearShare = 1e-4;

    public SearchVariable(IModel model, Unknown unknown)
    {
        Path = MemberPath.ParseNumber(model, unknown.Name);
        (Min, Max) = (unknown.Min ?? Path.Min, unknown.Max ?? Path.Max);
        if (!(Min < Max && Min >= Path.Min && Max <= Path.Max))
        {
            throw new ModelException(Text.Of($"The range {Min} to {Max} for {Path.Name} ") + (Min < Max
                ? Text.Of($"goes beyond its bounds, {Path.Min} to {Path.Max}.")
                : "is empty. Let it end above its start."));
        }

        double given = Path.GetNumber(model);
        Guess = Math.Clamp(double.IsFinite(given) ? given : 1, Min, Max);
        Size = Unit = Typical;
    }

    public MemberPath Path { get; }

    public double Min { get; }

    public double Max { get; }

    public double Guess { get; }

    /// <summary>The size that the guess or else the bounds suggest. It is above 0.</summary>
    public double Typical => Guess != 0 ? Math.Abs(Guess) : double.IsFinite(Max - Min) ? (Max - Min) / 10 : 1;

    public bool IsSigned => Min < 0 && Max > 0;

    public bool IsLogarithmic => Unit < Size;

    /// <summary>The least coordinate, which is finite even where <see cref="Min"/> is not.</summary>
    public double Low => CoordinateOf(Math.Max(Min, -Farthest * Math.Max(Size, Typical)));

    public double High => CoordinateOf(Math.Min(Max, Farthest * Math.Max(Size, Typical)));

    double Size { get; init; }

    double Unit { get; init; }

    /// <summary>The same unknown on a scale that suits values like this one.</summary>
    public SearchVariable Around(double value) => value == 0 ? LinearWithin(IsSigned ? Typical : LinearShare * Typical)
        : IsSigned ? LinearWithin(Math.Abs(value))
        : this with { Size = Math.Abs(value), Unit = Negligible * Math.Min(Math.Abs(value), Typical) };

    /// <summary>The same unknown on a scale that is linear up to a size.</summary>
    public SearchVariable LinearWithin(double size) => this with { Size = size, Unit = size };

    /// <summary>The same unknown, on another scale if this one can hardly tell a value from 0.</summary>
    public SearchVariable Resolving(double value) =>
        value != 0 && Math.Abs(value) < Unresolved * Unit ? Around(value) : this;

    /// <summary>Whether a coordinate lies at the foot of a logarithmic scale, which stands for 0.</summary>
    public bool IsNegligible(double coordinate) => IsLogarithmic && Math.Abs(coordinate) < 1;

    public bool IsBound(double value) => value == Min || value == Max;

    /// <summary>A value on a bound, moved off it by a step in the coordinate. Any other stays.</summary>
    public double Inward(double value, double step) =>
        IsBound(value) ? ValueAt(CoordinateOf(value) + (value == Min ? step : -step)) : value;

    public double CoordinateOf(double value) => Math.Asinh(value / Unit);

    public double Clamp(double coordinate) => Math.Clamp(coordinate, Low, High);

    public double ValueAt(double coordinate) =>
        coordinate <= CoordinateOf(Min) ? Min
        : coordinate >= CoordinateOf(Max) ? Max
        : Math.Clamp(Unit * Math.Sinh(coordinate), Min, Max);

    /// <summary>The derivative of the value by the coordinate.</summary>
    public double Slope(double coordinate) => Unit * Math.Cosh(coordinate);
}
