namespace EpiGen.Bifurcations;

/// <summary>
/// A model at all values of one parameter. The coordinate along it is the logarithm of the value, unless that can be
/// negative, so that what happens near the low end of a wide range is seen as well as the rest.
/// </summary>
internal sealed class ModelFamily
{
    // A range from 0 is followed down to this share of its end, and further if a threshold lies there, but not past the
    // second. A wait whose mean or shape is all but 0 has an extreme tail, so its range stops at the third.
    const double Depth = 1e-6, GreatestDepth = 1e-14, WaitDepth = 1e-3;

    // This share of the least value stands for 0; and a range narrower than this share of its end is lost in rounding.
    const double AsGoodAsZero = 1e-10, LeastWidth = 1e-7;

    // A range is cut into this many steps at least, each a modest one in the logarithm, but for the lowest values.
    const double LeastSteps = 20, LongestStep = 0.4, Lowest = 1e-3, LongestLowStep = 1;

    // The ends are often special: a share of 1 empties a compartment, and a gamma wait of shape 1 has no memory.
    // A coordinate within the second of such an end is on it, but for rounding.
    const double Inset = 1e-10, OnEnd = Inset / 100;

    // The length in the coordinate of a range that reaches below 0: that of a logarithmic one over a factor of 50.
    const double LinearSpan = 4;

    // A value that a wait refuses is raised by this factor, so that it ends little above the least allowed.
    // A range that hides a threshold is deepened by the second, as each try costs an R0.
    const double Raise = 1.25, Deepen = 100;

    readonly IModel model;
    readonly MemberPath path;
    readonly KernelStore kernels = new();

    public ModelFamily(IModel model, ParameterRange range, CancellationToken cancellation)
    {
        (this.model, path, Cancellation) = (model, Check(model, range), cancellation);
        Range = range with { Name = path.Name };
        double least = range.From == 0 ? AboveZero() : range.From;
        (Low, High) = (Coordinate(least), Coordinate(range.To));
        (Low, High) = (Low + Inset * Math.Min(1, High - Low), High - Inset * Math.Min(1, High - Low));
        IModel[] ends = [InstanceAt(Low), InstanceAt(High)];
        Array.ForEach(ends, end => Admission.Require(end));
        if (Array.Exists(ends, end => ClockDependence.Exists(new(end))))
        {
            throw new ModelException($"{model.Info.Name} depends on the clock, so it has no equilibria to follow. "
                + "Set its seasons, series and pulses to constants.");
        }
    }

    public ParameterRange Range { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>The least coordinate.</summary>
    public double Low { get; }

    public double High { get; }

    double Width => Range.To - Range.From;

    public static MemberPath Check(IModel model, ParameterRange range)
    {
        ArgumentNullException.ThrowIfNull(range);
        var path = MemberPath.ParseNumber(model, range.Name);
        string? fault = !double.IsFinite(range.To - range.From) ? "must be finite"
            : !(range.To - range.From > LeastWidth * Math.Abs(range.To)) ? "is empty. Let it end above its start"
            : range.From < path.Min ? Text.Of($"must not start below {path.Min}")
            : range.To > path.Max ? Text.Of($"must not end above {path.Max}")
            : null;
        return fault is null
            ? path
            : throw new ModelException(Text.Of($"The range of {path.Name} from {range.From} to {range.To} {fault}."));
    }

    /// <summary>A value just above 0, raised until a sojourn takes it: a shape, for one, has a least value.</summary>
    public static double Allowed(IModel model, MemberPath path, double value, double most)
    {
        while (Raise * value < most && Attempt.OrNull(() => path.SetNumber(model, value)) is null)
        {
            value *= Raise;
        }

        _ = path.SetNumber(model, value);
        return value;
    }

    public double Coordinate(double value) =>
        Range.From >= 0 ? Math.Log(value) : LinearSpan * (value - Range.From) / Width;

    public double Value(double coordinate) =>
        Range.From >= 0 ? Math.Exp(coordinate) : Range.From + coordinate * Width / LinearSpan;

    /// <summary>The value to report: at an end, that end itself.</summary>
    public double Reported(double coordinate) => coordinate > High - OnEnd ? Range.To
        : coordinate < Low + OnEnd && Range.From != 0 ? Range.From
        : Value(coordinate);

    public double MaxStep(double coordinate) => Range.From < 0 ? LinearSpan / LeastSteps : Math.Min(
        Value(coordinate) < Lowest * Range.To && Range.From == 0 ? LongestLowStep : LongestStep,
        Width / LeastSteps / Value(coordinate));

    public SteadyModel At(double coordinate, SteadyStructure? structure = null)
    {
        Cancellation.ThrowIfCancellationRequested();
        return new(InstanceAt(coordinate), kernels, structure);
    }

    /// <summary>Such as "Beta = 0.25".</summary>
    public string Describe(double coordinate) => Text.Of($"{Range.Name} = {Value(coordinate):G6}");

    IModel InstanceAt(double coordinate) => path.SetNumber(model, Math.Clamp(Value(coordinate), Range.From, Range.To));

    double AboveZero()
    {
        double least = (path.Name.Contains('.', StringComparison.Ordinal) ? WaitDepth : Depth) * Range.To;
        if (Invades(AsGoodAsZero * least) is bool atZero)
        {
            while (least > GreatestDepth * Range.To && Invades(least / 2) != atZero)
            {
                least /= Deepen;
            }
        }

        return Allowed(model, path, least / 2, Range.To);
    }

    bool? Invades(double value) =>
        Attempt.OrNull(() => Reproduction.Find(path.SetNumber(model, value), kernels, Cancellation)) is double r0
            ? r0 > 1
            : null;
}
