using MathNet.Numerics.Providers.LinearAlgebra;

namespace EpiGen.Algebra;

/// <summary>n equations in n + 1 coordinates, of which the last is a parameter.</summary>
internal interface ICurveEquations
{
    int Count { get; }

    /// <summary>Fills n residuals and n rows of a cleared Jacobian. False where there is no value.</summary>
    bool Evaluate(double[] point, double[] residuals, Lu<double> jacobian);
}

/// <summary>A solution, with the unit tangent of the curve there.</summary>
internal sealed record CurvePoint(double[] Place, double[] Tangent)
{
    public double Parameter => Place[^1];

    /// <summary>The parameter's part of the tangent, which changes sign at a fold.</summary>
    public double Slope => Tangent[^1];

    public CurvePoint Reversed => new(Place, Array.ConvertAll(Tangent, part => -part));
}

/// <summary>Follows the solutions of equations by pseudo-arclength continuation, which passes round folds.</summary>
internal sealed class CurveFollower(ICurveEquations equations)
{
    // A longer correction has left the region in which the slopes hold, and a shorter step gets nowhere.
    // A step that fails is divided by the last, as halving it is seldom enough.
    const double LargestCorrection = 3, SmallestStep = 1e-7, Retreat = 3;

    // Newton's steps: few for a step ahead, as a shorter one is cheaper than more; most between two known points.
    const int AheadIterations = 7, StartIterations = 8, BetweenIterations = 12;

    // Below this step a sharp turn is taken for a kink, and accepted if it drifts by no more than so many steps.
    // Past it the steps resume at the last, clear of being taken for another.
    const double KinkStep = 2e-6, KinkDrift = 100, PastKinkStep = 10 * KinkStep;

    // Newton's method ends on this step. An ill-conditioned solution is accepted once rounding stops the progress.
    const double FinalStep = 1e-9, StalledStep = 1e-6, StalledResidual = 1e-12;

    // A step that drifts by this share of itself, or turns by more than this cosine, may have jumped to another curve.
    const double MostDrift = 0.15, LeastCosine = 0.95;

    // Cosines of a turn so slight that the step may double, and of one that is none at all.
    const double GentleCosine = 0.99, StraightCosine = 0.9999;

    // Beyond this response to a unit residual, the equations are singular to within rounding.
    const double Singular = 1e13;

    // A solution on a stretch lies within this share of its length from the chord, give or take Newton's error.
    const double MostBulge = 0.3, PlaceError = 1e-6;

    /// <summary>Far above the error of Newton's method: solutions that lie closer are one.</summary>
    public const double SameSolution = 1e-5;

    /// <summary>Slopes may come from a difference in the parameter, so a smaller change in one says nothing.</summary>
    public const double SlopeNoise = 1e-9;

    readonly int size = equations.Count + 1;
    readonly Lu<double> jacobian = new(equations.Count + 1);

    public static double Distance(double[] first, double[] second) =>
        MathNet.Numerics.Distance.Chebyshev(first, second);

    /// <summary>Whether a kink in the equations lies between two neighbouring points.</summary>
    public static bool IsCorner(CurvePoint from, CurvePoint to) =>
        Distance(from.Place, to.Place) < KinkDrift * KinkStep && Dot(from.Tangent, to.Tangent) < LeastCosine;

    /// <summary>Whether the curve turns back in the parameter between two points.</summary>
    public static bool Folds(CurvePoint from, CurvePoint to) =>
        from.Slope * to.Slope < 0 && Math.Abs(from.Slope - to.Slope) > SlopeNoise;

    /// <summary>Newton's method with the parameter held.</summary>
    public double[]? Solve(double[] guess, int iterations) => Correct(guess, ParameterAxis(), iterations)?.Place;

    /// <summary>A solution with its tangent, in the direction in which the parameter grows.</summary>
    public CurvePoint? Start(double[] solution) => Correct(solution, ParameterAxis(), StartIterations);

    /// <summary>Newton's method in the plane through the guess. The tangent points to the normal's side.</summary>
    public CurvePoint? Correct(double[] guess, double[] normal, int iterations)
    {
        double[] place = [.. guess], step = new double[size];
        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            jacobian.Clear();
            step[^1] = 0;
            normal.CopyTo(jacobian.Matrix, (size - 1) * size);
            if (!equations.Evaluate(place, step, jacobian) || !jacobian.Factor())
            {
                return null;
            }

            double residual = step.Max(Math.Abs);
            jacobian.Solve(step);
            double length = step.Max(Math.Abs), damping = Math.Min(1, LargestCorrection / length);
            if (!step.All(double.IsFinite))
            {
                return null;
            }

            for (int index = 0; index < size; index++)
            {
                place[index] -= damping * step[index];
            }

            if (length < FinalStep || (length < StalledStep && length > previous / 2 && residual < StalledResidual))
            {
                return IsIsolated() ? new(place, Tangent()) : null;
            }

            previous = length;
        }

        return null;
    }

    /// <summary>The next point, at most a step on in any coordinate. Adapts the step for the next call.</summary>
    public CurvePoint? Advance(CurvePoint from, ref double step)
    {
        for (; step > SmallestStep; step /= Retreat)
        {
            double[] guess = Ahead(from, step);
            if (Correct(guess, from.Tangent, AheadIterations) is { } next
                && Distance(next.Place, guess) / step < (step < KinkStep ? KinkDrift : MostDrift))
            {
                double cosine = Dot(from.Tangent, next.Tangent);
                if (cosine > LeastCosine || step < KinkStep)
                {
                    step *= cosine > GentleCosine ? 2 : 1;
                    return next;
                }
            }
        }

        step = PastKinkStep;
        return TurnCorner(from);
    }

    /// <summary>The solution at a share of the way from one point to the next.</summary>
    public CurvePoint? Between(CurvePoint from, CurvePoint to, double share) => share switch
    {
        0 => from,
        1 => to,
        _ when IsCorner(from, to) => share < 0.5 ? from : to,
        _ => Correct(Blend(from.Place, to.Place, share), Chord(from.Place, to.Place), BetweenIterations),
    };

    /// <summary>The solution between two points at which a function of it is 0.</summary>
    public CurvePoint? Locate(CurvePoint from, CurvePoint to, Func<CurvePoint, double> test)
    {
        double Test(double share) => Between(from, to, share) is { } point ? test(point) : double.NaN;
        return IsCorner(from, to) ? from : LineSearch.Zero(Test, 0, 1) is double at ? Between(from, to, at) : null;
    }

    /// <summary>Whether a solution lies on the stretch between two points.</summary>
    public bool Passes(CurvePoint from, CurvePoint to, double[] solution)
    {
        double[] chord = Chord(from.Place, to.Place);
        double share = Dot(Chord(from.Place, solution), chord) / Dot(chord, chord);
        double reach = MostBulge * Distance(from.Place, to.Place) + PlaceError;
        return share is >= -PlaceError and <= 1 + PlaceError
            && Distance(Blend(from.Place, to.Place, share), solution) <= reach
            && Between(from, to, share) is { } point && Distance(point.Place, solution) < SameSolution;
    }

    // Just past a kink the slopes are those of the other side, and give its direction up to a sign.
    CurvePoint? TurnCorner(CurvePoint from)
    {
        jacobian.Clear();
        from.Tangent.CopyTo(jacobian.Matrix, (size - 1) * size);
        if (!equations.Evaluate(Ahead(from, KinkStep), new double[size], jacobian) || !jacobian.Factor())
        {
            return null;
        }

        CurvePoint corner = new(from.Place, Tangent());
        return Math.Abs(Dot(corner.Tangent, from.Tangent)) > StraightCosine ? null : new[] { corner, corner.Reversed }
            .Select(way => Correct(Ahead(way, KinkStep), way.Tangent, AheadIterations) is { } next
                && Dot(next.Tangent, way.Tangent) > StraightCosine ? next : null)
            .FirstOrDefault(next => next is not null);
    }

    static double[] Ahead(CurvePoint from, double step)
    {
        double length = step / from.Tangent.Max(Math.Abs);
        return [.. from.Place.Select((place, index) => place + length * from.Tangent[index])];
    }

    static double[] Blend(double[] from, double[] to, double share) =>
        [.. from.Select((start, index) => double.Lerp(start, to[index], share))];

    static double[] Chord(double[] from, double[] to) => [.. from.Select((start, index) => to[index] - start)];

    static double Dot(double[] first, double[] second) =>
        ManagedLinearAlgebraProvider.Instance.DotProduct(first, second);

    double[] ParameterAxis()
    {
        double[] axis = new double[size];
        axis[^1] = 1;
        return axis;
    }

    // Where the equations are singular, a residual of 0 marks no solution in particular.
    bool IsIsolated()
    {
        double[] response = [.. Enumerable.Range(1, size).Select(row => 1 / Math.Sqrt(row))];
        jacobian.Solve(response);
        return response.Max(Math.Abs) < Singular;
    }

    double[] Tangent()
    {
        double[] tangent = ParameterAxis();
        jacobian.Solve(tangent);
        double length = Math.Sqrt(Dot(tangent, tangent));
        return Array.ConvertAll(tangent, part => part / length);
    }
}
