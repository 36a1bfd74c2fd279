using EpiGen.Contract;

namespace EpiGen.Fitting;

/// <summary>
/// An unknown as the search sees it: the coordinate asinh(value / unit). That is logarithmic over the sizes that
/// matter, so all unknowns move alike, and linear near 0, so a bound at 0 can be reached and crossed.
/// </summary>
internal sealed class Variable
{
    // How many times its first size an unknown without a bound may grow.
    const double Farthest = 1e12;

    readonly double typical;
    readonly double unit;
    readonly bool isClock;

    public Variable(IModel model, Unknown unknown)
    {
        Path = NumberPath.Parse(model, unknown.Name);
        (Min, Max) = (unknown.Min ?? Path.Min, unknown.Max ?? Path.Max);
        if (!(Min < Max && Min >= Path.Min && Max <= Path.Max))
        {
            throw new ModelException(Text.Of($"The range {Min} to {Max} for {Path.Name} ") + (Min < Max
                ? Text.Of($"goes beyond its bounds, {Path.Min} to {Path.Max}.")
                : "is empty. Let it end above its start."));
        }

        double given = Path.Get(model);
        Guess = Math.Clamp(double.IsFinite(given) ? given : 1, Min, Max);
        typical = Guess != 0 ? Math.Abs(Guess) : double.IsFinite(Max - Min) ? (Max - Min) / 10 : 1;
        unit = Min >= 0 || Max <= 0 ? 1e-4 * typical : typical;
        isClock = model.Info.Members[Path.Member].Kind == MemberKind.Time;
        (Low, High) = (CoordinateOf(Math.Max(Min, -Farthest * typical)), CoordinateOf(Math.Min(Max, Farthest * typical)));
    }

    public NumberPath Path { get; }

    public double Min { get; }

    public double Max { get; }

    public double Guess { get; }

    /// <summary>The least coordinate, which is finite even where <see cref="Min"/> is not.</summary>
    public double Low { get; }

    public double High { get; }

    public double CoordinateOf(double value) => Math.Asinh(value / unit);

    public double Clamp(double coordinate) => Math.Clamp(coordinate, Low, High);

    public double ValueAt(double coordinate) =>
        coordinate <= CoordinateOf(Min) ? Min
        : coordinate >= CoordinateOf(Max) ? Max
        : Math.Clamp(unit * Math.Sinh(coordinate), Min, Max);

    /// <summary>The derivative of the value by the coordinate.</summary>
    public double Slope(double coordinate) => unit * Math.Cosh(coordinate);

    /// <summary>A coordinate to start a search from.</summary>
    /// <param name="random">The source of chance.</param>
    /// <param name="decades">How many powers of ten it may lie from the guess.</param>
    /// <param name="duration">The time that the data span.</param>
    public double Draw(Random random, double decades, double duration)
    {
        double spread = 2 * random.NextDouble() - 1, choice = random.NextDouble();
        double sign = Min >= 0 ? 1 : Max <= 0 ? -1 : (Guess < 0) == (choice < (Guess == 0 ? 0.7 : 0.9)) ? -1 : 1;
        double value = isClock ? Guess + spread * duration * decades / 2 : sign * typical * Math.Pow(10, spread * decades);
        return double.IsFinite(Max - Min) && (choice < 0.4 || value < Min || value > Max)
            ? CoordinateOf(double.Lerp(Min, Max, random.NextDouble()))
            : Clamp(CoordinateOf(value));
    }
}
