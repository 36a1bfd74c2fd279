namespace EpiGen.Roots;

/// <summary>A rectangle of the complex plane. One whose bottom is 0 stands for its mirror image as well.</summary>
internal readonly record struct ComplexBox(double Left, double Right, double Bottom, double Top)
{
    public bool IsMirrored => Bottom == 0;

    /// <summary>How many roots in the box a root with Im ≥ 0 accounts for.</summary>
    public int Holds(Complex root) =>
        root.Real < Left || root.Real >= Right || root.Imaginary < Bottom || root.Imaginary >= Top ? 0
        : IsMirrored && root.Imaginary > 0 ? 2
        : 1;
}

/// <summary>What a walk round a box found.</summary>
/// <param name="Count">The number of roots inside, by the argument principle.</param>
/// <param name="Sum">Roughly their sum.</param>
/// <param name="Hints">Where the walk felt a root nearby, inside or out; the closest first.</param>
internal sealed record Winding(int Count, Complex Sum, Complex[] Hints);

/// <summary>Walks round boxes, in steps so short that ln det Δ is always where the last three points predict.</summary>
internal sealed class Contour(CharacteristicMatrix matrix, Func<Complex, Complex> logDeterminant)
{
    // Well under π, the jump of the angle across a root.
    const double Surprise = 0.45;

    // Ripples are followed with at most so many points for their own sake. Those that matter draw more.
    const int RipplePoints = 3000;

    // The miss that a step aims for, well inside a surprise; the most that a step grows; and its cuts after one.
    const double Aim = 0.15, MostGrowth = 2.3, Cut = 0.43, FirstCut = 0.13;

    // Radians of a ripple in one step; and the share of |λ| at which a step that still fails has met a root.
    const double RipplePhase = 1.3, LeastStep = 1e-13;

    // The first step, as a share of |λ| for each row. Until three points give a bend, a miss counts this many times.
    const double FirstStep = 0.05, EarlyCaution = 3;

    // A step stretches by this factor to end a side; and ripples have died out once damped by this exponent.
    const double LastStep = 1.2, DampedRipples = 10;

    /// <summary>Null if a root lies on the edge, to within rounding.</summary>
    public Winding? Wind(ComplexBox box)
    {
        // Each side starts from its lower or left end, as the roots crowd towards the origin.
        Complex lowLeft = new(box.Left, box.Bottom), lowRight = new(box.Right, box.Bottom);
        Complex highLeft = new(box.Left, box.Top), highRight = new(box.Right, box.Top);
        (Complex From, Complex To, int Sign)[] sides =
            [(lowLeft, highLeft, -1), (highLeft, highRight, -1), (lowRight, highRight, 1), (lowLeft, lowRight, 1)];
        List<(double Distance, Complex Place)> hints = [];
        Complex change = 0, moment = 0;
        foreach ((Complex from, Complex to, int sign) in sides.AsSpan(0, box.IsMirrored ? 3 : 4))
        {
            if (Walk(from, to) is not { } path)
            {
                return null;
            }

            change += sign * (path[^1].Log - path[0].Log);
            moment += sign * path.Zip(path.Skip(1),
                (last, next) => (last.Place + next.Place) / 2 * (next.Log - last.Log)).Aggregate(Complex.Add);
            AddHints(path, hints);
        }

        return new(
            (int)Math.Round(change.Imaginary / (box.IsMirrored ? Math.PI : 2 * Math.PI)),
            box.IsMirrored ? moment.Imaginary / Math.PI : moment / new Complex(0, 2 * Math.PI),
            [.. hints.OrderBy(hint => hint.Distance).Select(hint => hint.Place)]);
    }

    static Complex Slope(Sample first, Sample second) => (second.Log - first.Log) / (second.Place - first.Place);

    static Complex Bend(Sample first, Sample second, Sample third) =>
        (Slope(second, third) - Slope(first, second)) / (third.Place - first.Place);

    // Near a root r, the second derivative of the logarithm is −1/(λ − r)².
    static void AddHints(List<Sample> path, List<(double, Complex)> hints)
    {
        Complex[] bends = [.. Enumerable.Range(2, Math.Max(path.Count - 2, 0))
            .Select(end => Bend(path[end - 2], path[end - 1], path[end]))];
        for (int index = 0; index < bends.Length; index++)
        {
            double size = bends[index].Magnitude;
            if (size > 0 && size >= bends[Math.Max(index - 1, 0)].Magnitude
                && size >= bends[Math.Min(index + 1, bends.Length - 1)].Magnitude)
            {
                Complex offset = Complex.Sqrt(-0.5 / bends[index]), place = path[index + 1].Place;
                offset *= (offset * Slope(path[index], path[index + 2])).Real < 0 ? -1 : 1;
                hints.Add((offset.Magnitude, place - offset));
            }
        }
    }

    List<Sample>? Walk(Complex from, Complex to)
    {
        double length = (to - from).Magnitude, done = 0, reach = Math.Max(from.Magnitude, matrix.Pace);
        double step = Math.Min(length, reach) * FirstStep / matrix.Size;
        double longest = from.Real == to.Real && from.Real * matrix.RippleAge < DampedRipples
            ? Math.Max(RipplePhase / matrix.RippleAge, length / RipplePoints)
            : length;
        List<Sample> path = [new(from, logDeterminant(from))];
        while (done < length)
        {
            double next = done + LastStep * step < length ? done + step : length;
            Complex place = next == length ? to : from + (to - from) * (next / length), expected = Predict(path, place);
            Complex miss = logDeterminant(place) - expected;
            miss = new(miss.Real, Math.IEEERemainder(miss.Imaginary, 2 * Math.PI));
            double error = miss.Magnitude * (path.Count < 3 ? EarlyCaution : 1);
            if (error < Surprise)
            {
                path.Add(new(place, expected + miss));
                (done, step) = (next, Math.Min(longest, (next - done) * Math.Min(MostGrowth, Math.Cbrt(Aim / error))));
            }
            else
            {
                step = (next - done) * (path.Count < 3 ? FirstCut : Cut);
                if (step < LeastStep * Math.Max(place.Magnitude, matrix.Pace))
                {
                    return null;
                }
            }
        }

        return path;
    }

    static Complex Predict(List<Sample> path, Complex place) =>
        path[^1].Log + (place - path[^1].Place) * path.Count switch
        {
            1 => 0,
            2 => Slope(path[^2], path[^1]),
            _ => Slope(path[^2], path[^1]) + (place - path[^2].Place) * Bend(path[^3], path[^2], path[^1]),
        };

    readonly record struct Sample(Complex Place, Complex Log);
}
