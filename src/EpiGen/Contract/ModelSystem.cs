namespace EpiGen.Contract;

/// <summary>A model's generated equations: all that the solvers and the analysis know of it.</summary>
/// <remarks>
/// The equations are pure algebra on one vector of numbered <em>slots</em>. With n compartments, slots 0 to n − 1 hold
/// their sizes and slots n to 2n − 1 their net rates of change. The channels' fluxes come next.
/// <see cref="Bind"/> says what each of those and the other slots is.
/// The caller fills the <em>inputs</em>: sizes, exits, weighted and delayed histories, pulses, forcings and switches.
/// <c>Evaluate</c> fills the rest and leaves the inputs alone. Terms that depend only on parameters are in a second
/// vector, the <em>constants</em>. No method allocates, beyond what the model's own C# does.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ModelSystem
{
    /// <summary>Whether the forcings are known to hide no feature between a few samples.</summary>
    public virtual bool HasPlainForcing => false;

    /// <summary>The slots and further places that a row of a Taylor series has; 0 if the model has no series.</summary>
    public virtual int SeriesWidth => 0;

    /// <summary>Whether the only functions in the rates are waves of the clock, so a series sees all ahead.</summary>
    public virtual bool IsRational => false;

    /// <summary>The member whose own C# ran last, to be named if it throws.</summary>
    public string? RunningMember { get; set; }

    /// <summary>
    /// Reads an instance: checks its values, computes the constants and declares the structure. Nothing that the
    /// caller later does to the instance or its arrays changes the other methods' results.
    /// </summary>
    public abstract void Bind(IModel model, ModelLayout layout);

    /// <summary>The right-hand side at one point.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> constants, Span<double> values);

    /// <summary>
    /// The right-hand side at eight points: the nodes of one step, or one time in eight runs. It reads parameters from
    /// <paramref name="constants"/> alone, so the lanes may belong to different instances of one structure.
    /// </summary>
    public abstract void Evaluate(ReadOnlySpan<Lanes> constants, Span<Lanes> values);

    /// <summary>
    /// Fills what <c>Evaluate</c> does, but may skip the fluxes of channels that outnumber their
    /// ends, as those of migration do. False, with nothing filled, if the model has none to skip.
    /// </summary>
    public virtual bool TryEvaluateTotals(ReadOnlySpan<Lanes> constants, Span<Lanes> values) => false;

    /// <summary>
    /// Computes the Taylor coefficients of the sizes, the fluxes and all that they read, as powers of the time since
    /// the start over <paramref name="length"/>. Switches keep their positions. It may touch up to 8 numbers past
    /// the end of any span, and leaves those as they were.
    /// </summary>
    /// <param name="constants">The constants.</param>
    /// <param name="ratesPerHead">At the slot of each exit, its rate. Every wait must be exponential.</param>
    /// <param name="series">
    /// A row for each order. Row 0 holds evaluated slots, and rows 0 and 1 the lines of <see cref="ForceLines"/>.
    /// Places that this does not fill must hold 0. Rates of change get no series, and are lost from row 0.
    /// </param>
    /// <param name="stride">From one row to the next: a multiple of 8, at least <see cref="SeriesWidth"/>.</param>
    /// <param name="degree">The last order, at least 1. Its row gets only the sizes.</param>
    /// <param name="length">The unit of time.</param>
    public virtual void Expand(ReadOnlySpan<double> constants, ReadOnlySpan<double> ratesPerHead,
        Span<double> series, int stride, int degree, double length)
    {
    }

    /// <summary>The same for eight runs, with any stride and nothing touched past the spans.</summary>
    public virtual void Expand(ReadOnlySpan<Lanes> constants, ReadOnlySpan<Lanes> ratesPerHead,
        Span<Lanes> series, int stride, int degree, Lanes length)
    {
    }

    /// <summary>Fills, past the slots, those parts of the forcings that are level or straight between stops.</summary>
    public virtual void ForceLines(double time, ReadOnlySpan<double> constants, Span<double> values)
    {
    }

    /// <summary>Code that 0.1.0 generated overrides this. No solver calls it.</summary>
    public virtual void OfferFlat(IFlatSolver solver)
    {
    }

    /// <summary>
    /// Records the partial derivatives of every slot that <c>Evaluate</c> fills, at values that it has just filled.
    /// Forcings and switches count as constant. Which entries are recorded never depends on the values.
    /// </summary>
    public abstract void Differentiate(ReadOnlySpan<double> constants, ReadOnlySpan<double> values, Partials partials);

    /// <summary>Fills the outputs, from values that <c>Evaluate</c> has just filled.</summary>
    public virtual void Observe(double time, ReadOnlySpan<double> constants, Span<double> values)
    {
    }

    /// <summary>The same for the amounts of one pulse. By default <see cref="Observe"/> fills them.</summary>
    public virtual void ObservePulse(int member, double time, ReadOnlySpan<double> constants, Span<double> values) =>
        Observe(time, constants, values);

    /// <summary>Fills the forcings: the terms that depend on the clock and the parameters only.</summary>
    public virtual void Force(double time, ReadOnlySpan<double> constants, Span<double> values)
    {
    }

    /// <summary>The next time past <paramref name="after"/> at which a forcing jumps, kinks or may peak.</summary>
    public virtual double NextStop(double after, ReadOnlySpan<double> constants) => double.PositiveInfinity;

    /// <summary>The value of an age weight or of a shape of initial ages.</summary>
    public virtual double AtAge(AgeFunction shape, double age) => double.NaN;

    /// <summary>Adds the known ages at which a comparison in an age function flips, in any order.</summary>
    public virtual void AddEdges(AgeFunction shape, List<double> ages)
    {
    }
}
