using System.Runtime.Intrinsics;

namespace EpiGen.Generator.Tests;

/// <summary>Holds every known function to plain C# where its argument is negative, zero or infinite.</summary>
public sealed class FunctionTests
{
    const string OfOne = "Abs Exp Log Sqrt Cbrt Sin Cos Tan SinPi CosPi TanPi Sinh Cosh Tanh Asin Acos Atan AsinPi "
        + "AcosPi AtanPi Asinh Acosh Atanh Exp2 Exp10 ExpM1 Exp2M1 Exp10M1 Log2 Log10 LogP1 Log2P1 Log10P1 "
        + "DegreesToRadians RadiansToDegrees Sign";

    static readonly string[] Calls =
    [
        .. OfOne.Split(' ').Select(name => $"{name}(X)"),
        .. "Min Max MinNumber MaxNumber Pow Hypot Atan2 Atan2Pi".Split(' ')
            .SelectMany(name => new[] { $"{name}(X, 1.5)", $"{name}(1.5, X)", $"{name}(X, -3)", $"{name}(-3, X)" }),
        .. "1 2 3 4 5 -1 -2 -3 0 Degree".Split(' ').SelectMany(n => new[] { $"RootN(X, {n})", $"Pow(X, {n})" }),
        "Log(X, 3)", "Clamp(X, -1, 1)", "Lerp(1, 3, X / (1 + Math.Abs(X)))", "FusedMultiplyAdd(X, 2, 3)",
        "MaxNumber(Math.Log(X), -2)", "MinNumber(I, Math.Sqrt(X))", "MaxNumber(Math.Sqrt(X), I)",
    ];

    static readonly Lazy<IModel> Model = new(() => new Build($$"""
        [Model] partial class Functions
        {
            [Compartment] public double I { get; init; } = 2;
            [Compartment] public double Sink { get; init; }
            [Parameter] public double Shift { get; init; }
            int Degree { get; init; } = 7;
            double X => I - 2 + Shift;
            {{string.Concat(Calls.Select((call, k) =>
                $"[Flow(To = \"Sink\")] double F{k} => double.{call}; [Output] double O{k} => double.{call};"))}}
        }
        """).Load()[0]);

    [Theory]
    [InlineData(-8)]
    [InlineData(-0.3)]
    [InlineData(0)]
    [InlineData(0.3)]
    [InlineData(8)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    public void Values_and_slopes_are_those_of_plain_CSharp(double x)
    {
        const double Step = 1e-6;
        Point At(double step) => new(Model.Value.With("Shift", x).With("I", 2 + step));
        (Point point, Point above, Point below) = (At(0), At(Step), At(-Step));
        double[] slopes = point.Slopes(0);
        Vector512<double>[] lanes = Array.ConvertAll(point.Values, Vector512.Create);
        point.Bound.System.Evaluate(Array.ConvertAll(point.Layout.Constants.ToArray(), Vector512.Create), lanes);

        List<string> faults = [];
        foreach ((int k, string call) in Calls.Index())
        {
            double Plain(Point at) => (double)at.Plain(at.Place($"O{k}"), 0);
            void Compare(string what, double expected, double actual, double tolerance = 1e-12)
            {
                if (!expected.Equals(actual) && !(Math.Abs(actual - expected) < tolerance * (1 + Math.Abs(expected))))
                {
                    faults.Add($"The {what} of {call} is {actual}, not {expected}.");
                }
            }

            int slot = point.Channels($"F{k}")[0].Slot;
            Compare("output", Plain(point), point.Output($"O{k}"));
            Compare("flow", Plain(point), point.Values[slot]);
            Compare("lane", Plain(point), lanes[slot][3]);

            // A kink, a jump or a pole has no slope to compare.
            (double up, double down) = ((Plain(above) - Plain(point)) / Step, (Plain(point) - Plain(below)) / Step);
            if (double.IsFinite(x) && Math.Abs(up - down) < 1e-3 * (1 + Math.Abs(up)) && (x != 0 || Math.Abs(up) < 100))
            {
                Compare("slope", (up + down) / 2, slopes[slot], 1e-5);
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }
}
