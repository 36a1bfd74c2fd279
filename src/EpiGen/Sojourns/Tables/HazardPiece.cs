namespace EpiGen.Sojourns;

/// <summary>
/// The hazard on the ages from Start up to End. Before is the cumulative hazard at Start, its atom included.
/// </summary>
internal abstract record HazardPiece(double Start, double End, double Before)
{
    public abstract double Hazard(double age);

    /// <summary>The integral of the hazard from Start.</summary>
    public abstract double Gain(double age);

    public double Density(double age) =>
        Math.Exp(-Before - Gain(age)) is > 0 and double survival ? survival * Hazard(age) : 0;
}

/// <summary>
/// A hazard that is a power of the distance d from an anchor: Strength / d · (d / Unit)^Exponent. It holds the
/// singular ends that no polynomial can, and the endless tail. An anchor other than Start lies Unit from Start.
/// </summary>
internal sealed record PowerPiece(
    double Start, double End, double Before, double Anchor, double Unit, double Strength, double Exponent)
    : HazardPiece(Start, End, Before)
{
    public static PowerPiece Constant(double start, double end, double before, double hazard) =>
        new(start, end, before, Anchor: start, Unit: 1, hazard, Exponent: 1);

    public override double Hazard(double age) =>
        Strength / Unit * Math.Pow(Math.Abs(age - Anchor) / Unit, Exponent - 1);

    public override double Gain(double age)
    {
        double moved = (age - Start) / Unit;
        if (Anchor == Start)
        {
            return Exponent > 0 ? Strength / Exponent * Math.Pow(moved, Exponent) : double.PositiveInfinity;
        }

        double away = Math.Sign(Start - Anchor);
        double logRatio = moved < 0.5 ? NearZero.Log1P(away * moved) : Math.Log(Math.Abs(age - Anchor) / Unit);
        return away * Strength * (Exponent == 0 ? logRatio : NearZero.ExpM1(Exponent * logRatio) / Exponent);
    }
}

/// <summary>A hazard that is a polynomial in t, which runs from −1 to 1 over the piece.</summary>
internal sealed record PolynomialPiece : HazardPiece
{
    readonly double[] hazard;

    // The mean hazard since Start. Times the age since Start, it gives a gain that is accurate when small.
    readonly double[] meanHazard;

    /// <summary>Takes the hazard's coefficients by increasing power.</summary>
    public PolynomialPiece(double start, double end, double before, double[] hazard)
        : base(start, end, before)
    {
        this.hazard = hazard;
        meanHazard = new double[hazard.Length];
        double carried = 0;
        for (int power = hazard.Length - 1; power >= 0; power--)
        {
            // The antiderivative divided by t + 1, synthetically.
            meanHazard[power] = carried = hazard[power] / (power + 1) - carried;
        }
    }

    public override double Hazard(double age) => Math.Max(Evaluate(hazard, age), 0);

    public override double Gain(double age) => (age - Start) * Math.Max(Evaluate(meanHazard, age), 0);

    public bool Covers(Lanes ages) =>
        Vector512.GreaterThanOrEqualAll(ages, Vector512.Create(Start))
            && Vector512.LessThanAll(ages, Vector512.Create(End));

    public Lanes Density(Lanes ages)
    {
        Lanes since = ages - Vector512.Create(Start), t = since * (2 / (End - Start)) - Lanes.One;
        Lanes rate = Lanes.Zero, meanRate = Lanes.Zero;
        for (int power = hazard.Length - 1; power >= 0; power--)
        {
            rate = Vector512.MultiplyAddEstimate(rate, t, Vector512.Create(hazard[power]));
            meanRate = Vector512.MultiplyAddEstimate(meanRate, t, Vector512.Create(meanHazard[power]));
        }

        return Vector512.Max(rate, Lanes.Zero) * Vector512.Exp(Vector512.Create(-Before) - since * meanRate);
    }

    public bool Equals(PolynomialPiece? other) => base.Equals(other) && hazard.SequenceEqual(other.hazard);

    public override int GetHashCode() => base.GetHashCode();

    double Evaluate(double[] coefficients, double age)
    {
        double t = (age - Start) * (2 / (End - Start)) - 1, sum = 0;
        for (int power = coefficients.Length - 1; power >= 0; power--)
        {
            sum = double.MultiplyAddEstimate(sum, t, coefficients[power]);
        }

        return sum;
    }
}
