using MathNet.Numerics.RootFinding;

namespace EpiGen.Algebra;

/// <summary>Zeros and minima of a function of one variable, which returns NaN where it has no value.</summary>
internal static class LineSearch
{
    // Of the bracket. It places a bifurcation to more digits than are ever shown, in far fewer steps than the limit.
    const double ZeroTolerance = 1e-11;
    const int MaxIterations = 200;

    /// <summary>A zero between two points at which the signs differ, or null.</summary>
    public static double? Zero(Func<double, double> function, double from, double to)
    {
        // The library stops on a small value as well as on a small step, so both are scaled to 1.
        double first = function(from), last = function(to), scale = 1 / (Math.Abs(first) + Math.Abs(last));
        if (first == 0 || last == 0 || !(Math.Sign(first is double.NaN ? 0 : first) * last < 0))
        {
            return first == 0 ? from : last == 0 ? to : null;
        }

        bool failed = false;
        bool found = Brent.TryFindRoot(Scaled, 0, 1, ZeroTolerance, MaxIterations, out double share);
        return found && !failed ? double.Lerp(from, to, share) : null;

        double Scaled(double share)
        {
            double value = share == 0 ? first : share == 1 ? last : function(double.Lerp(from, to, share));
            failed |= !double.IsFinite(value);
            return failed ? 0 : value * scale;
        }
    }

    /// <summary>The place of a minimum, by golden sections, to a share of the interval.</summary>
    public static double Minimum(Func<double, double> function, double from, double to, double share)
    {
        double golden = (3 - Math.Sqrt(5)) / 2, inner = double.Lerp(from, to, golden), least = function(inner);
        for (double left = 1; left > share; left *= 1 - golden)
        {
            double trial = double.Lerp(inner, to, golden), value = function(trial);
            (from, to, inner, least) = value < least ? (inner, to, trial, value) : (trial, from, inner, least);
        }

        return inner;
    }
}
