using System.Numerics;
using static System.Numerics.Vector;
using static EpiGen.Taylor.TaylorTuning;

namespace EpiGen.Taylor;

/// <summary>How long a step may be, and how large its errors are. A pack holds neighbouring slots, or runs.</summary>
internal sealed class TaylorRules(double tolerance)
{
    const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    readonly double perDegree = 1.0 / DegreeFor(tolerance), perLowerDegree = 1.0 / (DegreeFor(tolerance) - 1);
    readonly double perLastTerms = 1 / (LastTerms * tolerance), perFluxError = 1 / (MostFluxError * tolerance);
    readonly double perError = 1 / (MostError * tolerance * DegreeFor(tolerance));

    /// <summary>That of the sizes. Other slots have one less.</summary>
    public int Degree { get; } = DegreeFor(tolerance);

    /// <summary>The larger of two errors. By their bits, positive numbers keep their order below NaN.</summary>
    [MethodImpl(Inline)]
    public static Pack Worse(Pack worst, Pack error) =>
        AsVectorDouble(Max(AsVectorInt64(worst), AsVectorInt64(Abs(error))));

    /// <summary>A size's floor in a step, which is higher where it starts from nothing.</summary>
    [MethodImpl(Inline)]
    public static Pack Floor(Pack start, Pack least, Pack newborn) => least + (IsZero(start) & newborn);

    /// <summary>What the error of a size or a flux is relative to.</summary>
    [MethodImpl(Inline)]
    public static Pack Scale(Pack start, Pack end, Pack floor) =>
        StepControl.Scale(MinNative(Abs(start), Abs(end)), MaxNative(Abs(start), Abs(end))) + floor;

    /// <summary>Marks the sizes that have changed by more than they do where stiffness keeps the steps short.</summary>
    [MethodImpl(Inline)]
    public static Pack HasMoved(Pack start, Pack end, Pack scale) =>
        GreaterThan<double>(Abs(end - start), scale * Crawl);

    /// <summary>Marks those that turn from falling to rising. Others are below 0 only if they end there.</summary>
    [MethodImpl(Inline)]
    public static Pack HasTurned(Pack firstRate, Pack lastRate) =>
        LessThan<double>(firstRate, Pack.Zero) & GreaterThan<double>(lastRate, Pack.Zero);

    /// <summary>What the last terms of sizes are weighed by: about 1 over each size at the step's end.</summary>
    [MethodImpl(Inline)]
    public static Pack Weight(ref double terms, nint stride, Pack floor)
    {
        // The step will be about a unit long. A size that falls by d e-folds in it ends 1 + d + d²/2 times lower.
        Pack slope = terms.Pack(stride), rise = Abs(slope) + Abs(terms.Pack(2 * stride));
        Pack perStart = Pack.One / (StepControl.Scale(Abs(terms.Pack(0)), rise) + floor);
        Pack fall = ClampNative(-slope * perStart, Pack.Zero, Create(SteepestFall));
        return perStart * (Pack.One + fall + fall * fall * 0.5);
    }

    /// <summary>The τ up to which the last two weighed terms are within the tolerance; 0 if not finite.</summary>
    [MethodImpl(Inline)]
    public Pack Reach(Pack secondLast, Pack last)
    {
        Pack reach = MinNative(ApproximateRoot.Inverse(secondLast * perLastTerms, perLowerDegree),
            ApproximateRoot.Inverse(last * perLastTerms, perDegree));
        Pack isFinite = LessThan<double>(secondLast + last, Create(double.PositiveInfinity));
        return MinNative(reach, Create(MostGrowth)) & isFinite;
    }

    /// <summary>
    /// The error over what is allowed, from the relative defects by which the series miss the model's rates. That of a
    /// size is the integral of its defect, which grows as the degree's power of the time. Fluxes count too, as one may
    /// cancel against another, or be small beside its sizes, and is still a result.
    /// </summary>
    [MethodImpl(Inline)]
    public Pack Error(Pack ofSizes, Pack ofFluxes, Pack length) =>
        Worse(ofSizes * length * perError, ofFluxes * perFluxError);

    /// <summary>The share to keep of a step with such an error.</summary>
    [MethodImpl(Inline)]
    public Pack Cut(Pack error) => MaxNative(ApproximateRoot.Inverse(error, perDegree) * Safety, Create(DeepestCut));
}
