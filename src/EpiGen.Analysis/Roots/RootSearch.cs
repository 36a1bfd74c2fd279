namespace EpiGen.Roots;

/// <summary>
/// Finds the roots of one block with memory. A bound shuts those right of a line into a box, the argument principle
/// counts them, and Newton's method looks for them until the count is met, dividing the box where it must.
/// </summary>
internal sealed class RootSearch(CharacteristicMatrix matrix, CancellationToken cancellation)
{
    /// <summary>A determinant of more rows is dear, so fewer are spent, on the rightmost root alone.</summary>
    public const int LargeBlock = 40;

    // The search moves left by at most so many roots at a time.
    const int Stride = 24;

    // Beyond so many ripples in a box, the roots are too many to go further left.
    const double MaxRipples = 3000;

    // Limits that end a search which is getting nowhere: lines to the left, Newton's steps, and cuts of one box.
    const int MaxLines = 40, MaxIterations = 40, MaxCuts = 90;

    // The next line lies just past the known roots, or else further out. Uneven factors keep it off round roots.
    const double PastRoots = 1.07, Further = 2.1, FirstLine = 0.31;

    // Shares of |λ|, or near 0 of a part of the pace: a step for a slope, and the distance within which roots are one.
    // A step, or an imaginary part, that is so many times below those is none.
    const double Difference = 1e-8, SameRoot = 1e-6, LeastSize = 1e-4, FarBelow = 10;

    // Determinants that one search may spend: fewer as they grow dearer.
    const int Budget = 400_000, LargeBudget = 30_000, HugeBlock = 200, HugeBudget = 4000;

    // Shares of the pace by which a line keeps clear of a root on the axis, and of one just left of it.
    const double OffAxis = 1e-9, OffRoot = 1e-7;

    // Shares of the limit, where the transforms end: the last line, the last guess, and the room that is none.
    const double LastLine = 0.999, LastGuess = 0.99, LeastRoom = 1e-3;

    // Shares of a line: a strip this thin is searched however full, and one thinner than the second is given up.
    const double ThinStrip = 0.02, ThinnestStrip = 0.005;

    // With one root in hand, the search for more ends after so many lines.
    const int LinesForMore = 5;

    // In paces, a box grows from an uneven size until it is beyond all rates; a move of Newton's method stays near.
    const double FirstBox = 1.09, BoxGrowth = 2.5, LargestBox = 1e15, LongestMove = 3;

    // An estimated order above the first shows a root; above the second, and steady to this share, a repeated one.
    const double LeastOrder = 0.7, RepeatedOrder = 1.5, SteadyOrder = 0.1;

    // A box is cut at the second of these uneven shares if the first passes through a root.
    static readonly double[] Cuts = [0.47, 0.59];

    readonly List<Complex> roots = [];
    long evaluationsLeft = matrix.Size > HugeBlock ? HugeBudget : matrix.Size > LargeBlock ? LargeBudget : Budget;

    Contour Contour => field ??= new(matrix, LogDeterminant);

    /// <summary>Counts the unstable roots, and finds all roots from the right until it has as many as wanted.</summary>
    /// <param name="wanted">With 0, only those near the imaginary axis are found, with no promise of all.</param>
    public Spectrum Run(int wanted)
    {
        if (Enclose(0) is not { } box)
        {
            return Spectrum.Unknown;
        }

        Winding? winding = Contour.Wind(box);
        bool isMarginal = winding is null && evaluationsLeft > 0;
        winding ??= Contour.Wind(box = box with { Left = OffAxis * matrix.Pace });
        if (winding is not { Count: >= 0 })
        {
            return Spectrum.Unknown;
        }

        double floor = double.PositiveInfinity;
        if (wanted == 0 || matrix.Size <= LargeBlock)
        {
            winding.Hints.Where(hint => IsNearAxis(hint, wanted)).ForEach(hint => Polish(hint, isDeflated: false));
        }

        if (wanted > 0 && Fill(box, winding, 0))
        {
            floor = Descend(box.Left, wanted);
        }

        return new([.. roots], winding.Count, isMarginal, floor);
    }

    /// <summary>The root that Newton's method reaches from a guess.</summary>
    public Complex? Near(Complex guess) => Newton(guess, LogDeterminant);

    static bool IsNearAxis(Complex hint, int wanted) => wanted > 0 || Math.Abs(hint.Real) < Math.Abs(hint.Imaginary);

    double Descend(double floor, int wanted)
    {
        double limit = LastLine * matrix.Limit, barrier = double.NegativeInfinity;
        for (int round = 0; round < MaxLines && floor > limit && evaluationsLeft > 0; round++)
        {
            int have = roots.Count(root => root.Real >= floor);
            double[] beyond =
                [.. roots.Select(root => root.Real).Where(real => real < floor).OrderDescending().Take(wanted - have)];
            if (have >= wanted || (have > 0 && (round >= LinesForMore || double.IsFinite(barrier))))
            {
                break;
            }

            double line = beyond.Length > 0
                ? PastRoots * beyond[^1] - OffRoot * matrix.Pace
                : Math.Min(Further * floor, -FirstLine * matrix.Pace);
            line = Math.Max(limit, line > barrier ? line : (floor + barrier) / 2);
            if (Enclose(line) is { } box && box.Top * matrix.RippleAge < 2 * Math.PI * MaxRipples
                && Contour.Wind(box) is { } winding
                && (winding.Count - Known(box) <= Stride || floor - line < ThinStrip * -line) && Fill(box, winding, 0))
            {
                floor = line;
            }
            else if (floor - (barrier = line) < ThinnestStrip * -line)
            {
                break;
            }
        }

        return floor;
    }

    ComplexBox? Enclose(double left)
    {
        double? top = Threshold(frequency => matrix.Excludes(left, frequency));
        double? right = Threshold(real => matrix.Excludes(real, 0));
        return top is null || right is null ? null : new(left, right.Value, 0, top.Value);
    }

    double? Threshold(Func<double, bool> isEnough) =>
        Sequences.Geometric(FirstBox * matrix.Pace, BoxGrowth, LargestBox * matrix.Pace).Where(isEnough).FirstOrNull();

    int Known(ComplexBox box) => roots.Sum(box.Holds);

    // Finds the roots of a box that are still missing.
    bool Fill(ComplexBox box, Winding winding, int depth)
    {
        foreach (Complex hint in winding.Hints.Take(winding.Count + 2).Where(_ => Known(box) < winding.Count))
        {
            Polish(hint, isDeflated: true);
        }

        while (winding.Count - Known(box) is > 0 and int missing)
        {
            Complex sum = roots.Aggregate(Complex.Zero,
                (total, root) => total + box.Holds(root) * (box.IsMirrored ? root.Real : root));
            Complex mean = (winding.Sum - sum) / missing;
            if (!Polish(mean, isDeflated: true) || winding.Count - Known(box) == missing)
            {
                break;
            }
        }

        if (Known(box) >= winding.Count || evaluationsLeft <= 0 || depth > MaxCuts)
        {
            return Known(box) == winding.Count;
        }

        foreach (double share in Cuts)
        {
            (double across, double up) =
                (double.Lerp(box.Left, box.Right, share), double.Lerp(box.Bottom, box.Top, share));
            (ComplexBox first, ComplexBox second) = box.Right - box.Left > box.Top - box.Bottom
                ? (box with { Right = across }, box with { Left = across })
                : (box with { Top = up }, box with { Bottom = up });
            if (Contour.Wind(first) is { } one && (Fill(first, one, depth + 1) && Known(box) == winding.Count
                || (Contour.Wind(second) is { } other && Fill(second, other, depth + 1))))
            {
                return Known(box) == winding.Count;
            }
        }

        return false;
    }

    // Adds the root reached from a guess, as often as it is repeated, if it is new.
    bool Polish(Complex guess, bool isDeflated)
    {
        if (Newton(guess, isDeflated ? Deflated : LogDeterminant) is not { } found)
        {
            return false;
        }

        double radius = SameRoot * Math.Max(found.Magnitude, LeastSize * matrix.Pace);
        Complex root = new(found.Real, Math.Abs(found.Imaginary) < radius / FarBelow ? 0 : Math.Abs(found.Imaginary));
        double order = (Deflated(root + 2 * radius) - Deflated(root + radius)).Real / Math.Log(2);
        if (!(order > LeastOrder && order < matrix.Size + 2))
        {
            return false;
        }

        roots.AddRange(Enumerable.Repeat(root, (int)Math.Round(order)));
        return true;
    }

    // A root of order k makes Newton's step a k-th of the distance, which shows in how the step changes.
    Complex? Newton(Complex guess, Func<Complex, Complex> logarithm)
    {
        Complex place = new(Math.Max(guess.Real, LastGuess * matrix.Limit), guess.Imaginary);
        Complex lastMove = 0, lastStep = 0, lastOrder = 0;
        for (int count = 0; count < MaxIterations && Complex.IsFinite(place) && evaluationsLeft > 0; count++)
        {
            double probe = Difference * Math.Max(place.Magnitude, LeastSize * matrix.Pace);
            Complex here = logarithm(place);
            if (double.IsNegativeInfinity(here.Real))
            {
                return place;
            }

            Complex step = probe / (Complex.Exp(logarithm(place + probe) - here) - 1);
            Complex order = lastMove / (lastStep - step);
            bool isRepeated = order.Real > RepeatedOrder && (order - lastOrder).Magnitude < SteadyOrder * order.Real
                && order.Real < matrix.Size + 2;
            (lastMove, lastStep, lastOrder) = (step * (isRepeated ? order.Real : 1), step, order);
            double most = (place.Magnitude + LongestMove * matrix.Pace) / lastMove.Magnitude;
            lastMove *= most is > 0 and < 1 ? most : 1;
            if (step.Magnitude < probe / FarBelow)
            {
                return place - step;
            }

            // A step past the limit is cut to two thirds of the way there.
            double room = place.Real - matrix.Limit;
            if (lastMove.Real > room && room < LeastRoom * Math.Abs(matrix.Limit) + probe)
            {
                return null;
            }

            lastMove *= lastMove.Real > room ? room / (1.5 * lastMove.Real) : 1;
            place -= lastMove;
        }

        return null;
    }

    Complex Deflated(Complex lambda)
    {
        Complex value = LogDeterminant(lambda);
        foreach (Complex root in roots)
        {
            value -= Complex.Log(root.Imaginary == 0
                ? lambda - root
                : (lambda - root) * (lambda - Complex.Conjugate(root)));
        }

        return value;
    }

    Complex LogDeterminant(Complex lambda)
    {
        cancellation.ThrowIfCancellationRequested();
        return evaluationsLeft-- > 0 ? matrix.LogDeterminant(lambda) : Complex.NaN;
    }
}
