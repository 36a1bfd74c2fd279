namespace EpiGen.Bifurcations;

/// <summary>The branch through an equilibrium, followed both ways until it leaves the range, fades or closes.</summary>
internal sealed class EndemicPath : IBranchPath, ICurveEquations
{
    // Far more than a branch across the whole range takes.
    const int MaxSteps = 2000;

    // In the coordinate: a step for a slope, near the root of rounding; and what rounding may put it beyond an end.
    const double Difference = 3e-8, Overshoot = 1e-13;

    // Where the parameter moves by less than this for each factor e in a stock, the branch is meeting another.
    // The point before must be near that too, lest one odd tangent end the branch.
    const double Fading = 1e-6, NearlyFading = 10 * Fading;

    // Steps in the logarithms of the stocks. Where the parameter has next to no part in them, they may be longer.
    const double FirstStep = 0.1, LongestStep = 0.5, SlowPace = 0.02, LongestSlowStep = 1.2;

    // Places this close are one, and the end of the solutions is closed in on no further.
    const double SamePlace = 1e-6;

    // A branch that is lost at a slower pace than this, or this close to an end, had nothing more to show.
    const double AllButFaded = 1e-4, AtEnd = 1e-5;

    // A step may stretch by this factor to land on an end, and miss by this share of itself plus Newton's error.
    const double LandingReach = 1.1, LandingDrift = 0.2, LandingError = 1e-8;

    readonly ModelFamily family;
    readonly FaceEquations seed;
    readonly CurveFollower curve;
    (double Coordinate, FaceEquations? Equations) recent = (double.NaN, null);

    public EndemicPath(ModelFamily family, double coordinate, FaceSolution solution)
    {
        (this.family, seed) = (family, solution.Equations);
        curve = new(this);
        if (curve.Start(seed.ToPoint(solution.State, coordinate)) is not { } start || At(start) is not { } first)
        {
            (Samples, Stall) = ([], coordinate);
            return;
        }

        List<BranchSample> onward = Follow(start, isBackward: false, out bool isClosed);
        Samples = isClosed
            ? [first, .. onward, first]
            : [.. Follow(start.Reversed, isBackward: true, out _).AsEnumerable().Reverse(), first, .. onward];
    }

    public int Count => seed.Count;

    public IReadOnlyList<BranchSample> Samples { get; }

    /// <summary>The coordinate at which the branch was lost, if it was.</summary>
    public double? Stall { get; private set; }

    public BranchSample? Between(BranchSample from, BranchSample to, double share) =>
        curve.Between(from.Point, to.Point, share) is { } point ? At(point) : null;

    public bool Holds(double coordinate, FaceSolution solution)
    {
        if (solution.Equations.Face.Key != seed.Face.Key)
        {
            return false;
        }

        double[] place =
            new FaceEquations(solution.Equations.Model, seed.Face, seed).ToPoint(solution.State, coordinate);
        return Samples.Any(sample => CurveFollower.Distance(sample.Point.Place, place) < SamePlace)
            || Samples.Neighbours().Any(pair => curve.Passes(pair.First.Point, pair.Second.Point, place));
    }

    public bool Evaluate(double[] point, double[] residuals, Lu<double> jacobian)
    {
        if (EquationsAt(point[^1])?.Evaluate(point, 1, residuals, jacobian) != true)
        {
            return false;
        }

        double step =
            Math.Min(Difference, (family.High - family.Low) / 4) * (2 * point[^1] > family.Low + family.High ? -1 : 1);
        double[] moved = new double[Count];
        if (Build(point[^1] + step)?.Evaluate(point, 1, moved, null) != true)
        {
            return false;
        }

        for (int row = 0; row < Count; row++)
        {
            jacobian[row, Count] = (moved[row] - residuals[row]) / step;
        }

        return true;
    }

    static double Pace(CurvePoint point) => Math.Abs(point.Slope) / point.Tangent.Max(Math.Abs);

    FaceEquations? EquationsAt(double coordinate) =>
        (recent = recent.Coordinate == coordinate ? recent : (coordinate, Build(coordinate))).Equations;

    FaceEquations? Build(double coordinate) =>
        coordinate >= family.Low - Overshoot && coordinate <= family.High + Overshoot
        && family.At(coordinate, seed.Model.Structure) is var model && seed.Model.Structure.Suits(model)
            ? new(model, seed.Face, seed)
            : null;

    BranchSample? At(CurvePoint point)
    {
        if (EquationsAt(point.Parameter) is not { } equations || equations.Accept(point.Place) is not { } state)
        {
            return null;
        }

        bool?[]? switches = seed.Face.Switches;
        CharacteristicMatrix[] parts = Linearisation.At(equations.Model, state, switches).Parts();
        Snapshot snapshot = new(equations.Model, state, equations.Model.Structure.IsAccumulating, switches);
        return new(point, equations.Model.Instance, snapshot, parts, family.Cancellation);
    }

    List<BranchSample> Follow(CurvePoint start, bool isBackward, out bool isClosed)
    {
        List<BranchSample> samples = [];
        (CurvePoint last, double step, double ceiling) = (start, FirstStep, double.PositiveInfinity);
        for (isClosed = false; samples.Count < MaxSteps && ceiling > SamePlace;)
        {
            double longest = Pace(last) < SlowPace ? LongestSlowStep : LongestStep;
            step = Math.Min(Math.Min(step, ceiling), Math.Min(longest, family.MaxStep(last.Parameter) / Pace(last)));
            CurvePoint? end = Land(last, ref step), next = end ?? curve.Advance(last, ref step);
            if (next is null)
            {
                double room = Math.Min(last.Parameter - family.Low, family.High - last.Parameter);
                Stall = Pace(last) < AllButFaded || room < AtEnd ? Stall : last.Parameter;
                return samples;
            }

            if (isClosed = samples.Count > 2 && curve.Passes(last, next, start.Place))
            {
                return samples;
            }

            // Past a switch or a negative size the solution is not the model's: close in on that place.
            if (At(isBackward ? next.Reversed : next) is not { } sample)
            {
                ceiling = CurveFollower.Distance(last.Place, next.Place) / 3;
                continue;
            }

            samples.Add(sample);
            if (end is not null || (Pace(next) < Fading && Pace(next) <= Pace(last) && Pace(last) < NearlyFading))
            {
                return samples;
            }

            last = next;
        }

        Stall = samples.Count < MaxSteps ? Stall : last.Parameter;
        return samples;
    }

    // The point at the end of the range, if the step would pass it. Failing that, the step is cut to stop short.
    CurvePoint? Land(CurvePoint last, ref double step)
    {
        double end = last.Slope > 0 ? family.High : family.Low, length = (end - last.Parameter) / last.Slope;
        double reach = length * last.Tangent.Max(Math.Abs);
        if (!(reach <= LandingReach * step))
        {
            return null;
        }

        double[] guess = [.. last.Place[..^1].Select((place, index) => place + length * last.Tangent[index]), end];
        step = reach / 2;
        return curve.Start(guess) is { } point
            && CurveFollower.Distance(point.Place, guess) < LandingDrift * reach + LandingError
            ? last.Slope > 0 ? point : point.Reversed
            : null;
    }
}
