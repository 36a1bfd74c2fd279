using EpiGen.Generator.Tests.Elsewhere;
using static System.Math;
using Shorthand = System.Math;

namespace EpiGen.Generator.Tests.Models;

internal abstract class Outbreak
{
    [Compartment] public double S { get; init; } = 9;
    [Compartment(Infected = true)] public double I { get; init; } = 1;
    [Parameter] public double Beta { get; init; } = 0.3;

    protected double N => S + I;

    protected virtual double Contacts => 1;

    [Flow(From = nameof(S), To = nameof(I))] protected double Infection => Beta * Contacts * S * I / N;
}

[Model]
internal sealed partial class Calls : Outbreak
{
    public Saturation Response { get; init; } = new(2, 3);

    protected override double Contacts => base.Contacts + I;

    double Total(Calls other) => other.S + other.I + Beta;

    (double Mild, double Severe) Split(double cases) => (0.75 * cases, cases * cases);

    [Flow(To = nameof(S))]
    double Optional =>
        Helpers.Hill(I) + Helpers.Hill(power: 3, x: S) + Helpers.Hill(Beta, half: I);
    [Flow(To = nameof(S))] double Private => Helpers.Scaled(I);
    [Flow(To = nameof(S))]
    double Extended =>
        I.Squared() + S.Cubed + I.Over(S) + Beta.Squared() + Beta.Cubed + Beta.Over(2);
    [Flow(To = nameof(S))] double Generic => Helpers.Logistic(I - 2) + Helpers.Logistic(Beta);
    [Flow(To = nameof(S))] double HigherOrder => Helpers.Twice(x => x * I + Beta, S) + Helpers.Twice(Sqrt, I);
    [Flow(To = nameof(S))] double OnAnotherObject => Response.At(I) + Response.Top + Response.At(Beta);
    [Flow(To = nameof(S))] double GivenThis => Total(this) + this.Beta;
    [Flow(To = nameof(S))] double Imported => Exp(-I) + Shorthand.Log(S) + PI + double.Sqrt(S);
    [Flow(To = nameof(S))] double Recursive => Helpers.Factorial(4) * I + Helpers.Mean(Beta, 2, 3) * S;
    [Flow(To = nameof(S))] static double Fixed => 3;
    [Flow(To = nameof(S))] double Method() => I;
    [Rate(From = nameof(S))] readonly double field = 0.25;

    [Flow(To = nameof(S))]
    double Tuples
    {
        get
        {
            (double mild, var severe) = Split(I);
            return mild * severe + Split(S).Severe;
        }
    }

    [Flow(To = nameof(S))]
    double LocalFunctions()
    {
        const double Weight = 0.5;
        double scale = Beta * S;
        Func<double, double> shifted = x => x + scale;
        return Damped(I) + shifted(I) + new[] { 1.0, Weight }.Select(Constant).Max();

        double Damped(double x) => scale * x / (1 + x);
        double Constant(double x) => x * Weight * Beta;
    }
}

[Model]
internal sealed partial class Branches : Outbreak
{
    public Policy Policy { get; init; } = Policy.Masks;
    public bool Quarantines { get; init; } = true;
    public int Doses { get; init; } = 3;
    public double? Cap { get; init; } = 4;
    public string Region { get; init; } = "north";
    public double[] Levels { get; init; } = [0.1, 0.7];

    static readonly Dictionary<string, double> ByName = new() { ["north"] = 2 };

    bool IsAlarming => I > 4 || (Quarantines && S <= 2);

    Policy Chosen => I > 5 ? Policy.Lockdown : Policy.None;

    [Flow(To = nameof(S))] double OnBool => IsAlarming ? S : !IsAlarming == Quarantines ? I : 2;
    [Flow(To = nameof(S))]
    double OnEnum =>
        Policy switch
        {
            Policy.None => S,
            Policy.Masks or Policy.Lockdown => I * S,
            _ =>
            throw new InvalidOperationException()
        };
    [Flow(To = nameof(S))]
    double OnChosenEnum =>
        (Chosen == Policy.Lockdown ? S : I) + Chosen switch { Policy.None => 1, _ => I };
    [Flow(To = nameof(S))]
    double OnState =>
        I switch { < 2 => I, >= 2 and < 5 when S > 3 => S * I, var x when x > 7 => x * x, _ => 1 };
    [Flow(To = nameof(S))] double OnTuple => (I > 3, Doses) switch { (true, > 2) => S, (false, _) => I, _ => 0 };
    [Flow(To = nameof(S))] double OnText => Region switch { "north" => I, _ => S } + (Region == "south" ? S : 1);
    [Flow(To = nameof(S))] double OnNull => (Cap is { } cap ? Min(I, cap) : I) + (Cap ?? 1) * S;
    [Flow(To = nameof(S))] double Integers => (I > 3 ? 1 : 0) * Doses * S + Doses / 2 * I + Doses % 2 + Sign(I - 4) * S;
    [Flow(To = nameof(S))] double Kinks => Min(S, I) + Max(I, 3) + Abs(S - 4) + Clamp(I, 2, 6) + Max(Doses, 2);
    [Flow(To = nameof(S))]
    double Equalities =>
        (N == 0 ? 0 : I / N) + (S != I ? 1 : 2) + (I is > 1 and not > 5 ? S : 0);
    [Flow(To = nameof(S))] double LookedUp => (ByName.TryGetValue(Region, out double found) ? found : 1) * S;
    [Flow(To = nameof(S))] double DeadBranch => I > 4 ? Log(I - 4) + (Sqrt(I - 4) > 1 ? 1 : 0) : 0;
    [Flow(To = nameof(S))]
    double ChosenElement =>
        Levels[I > 3 ? 1 : 0] * S + Levels[^1] + (Doses < 2 ? Levels[Doses] : 0) * I;

    [Flow(To = nameof(S))]
    double Statements()
    {
        double rate = Beta, extra;
        if (S > 7)
        {
            return 0;
        }

        if (I > 2)
        {
            rate *= I;
            extra = 1;
            if (S < 2)
            {
                return rate;
            }
        }
        else
        {
            extra = S;
        }

        rate++;
        switch (Policy)
        {
            case Policy.Lockdown:
                return rate / 2;
            default:
                rate -= S;
                break;
            case Policy.Masks when I > 5:
                extra += rate;
                break;
        }

        double sum = 0;
        for (int dose = 1; dose <= Doses; dose++)
        {
            sum += Beta / dose;
        }

        return rate * extra + sum * I;
    }
}

[Model]
internal sealed partial class AllFunctions : Outbreak
{
    double X => I / 10;

    [Flow(To = nameof(S))]
    double Powers =>
        Pow(I, 1.5) + Pow(2, X) + Pow(S, X) + Pow(I, 3) + Pow(I, -1) + Cbrt(I) + double.RootN(I, 4);
    [Flow(To = nameof(S))]
    double Exponentials =>
        double.Exp2(X) + double.Exp10(X) + double.ExpM1(X) + double.Exp2M1(X) + double.Exp10M1(X);
    [Flow(To = nameof(S))]
    double Logarithms =>
        Log2(I) + Log10(S) + Log(I, S + 1) + double.LogP1(I) + double.Log2P1(I) + double.Log10P1(S);
    [Flow(To = nameof(S))] double Circular => Sin(I) + Cos(S) + Tan(X) + Asin(X) + 2 * Acos(X) + Atan(I) + Atan2(S, I);
    [Flow(To = nameof(S))]
    double InHalfTurns =>
        double.SinPi(X) + double.CosPi(X) + double.TanPi(X / 3) + double.AtanPi(I) + double.AsinPi(X);
    [Flow(To = nameof(S))] double Hyperbolic => Sinh(X) + Cosh(X) + Tanh(I) + Asinh(I) + Acosh(1 + I) + Atanh(X);
    [Flow(To = nameof(S))]
    double Others =>
        double.Hypot(S, I) + double.Lerp(S, I, X) + FusedMultiplyAdd(S, I, X) + double.DegreesToRadians(I);
}

[Model]
internal sealed partial class Quotients
{
    [Compartment] public double S { get; init; }
    [Compartment] public double I { get; init; }
    [Compartment] public double R { get; init; }
    [Parameter] public double Tau { get; init; } = 2;

    double N => S + I + R;
    double PerPerson => Tau / N;

    [Flow(From = nameof(S), To = nameof(I))] double Direct => S * I / N;
#pragma warning disable EPI4001 // Its zero must come from another compartment than its source.
    [Flow(From = nameof(S), To = nameof(I))] double ThroughHelper => PerPerson * (I + 0.5 * R);
#pragma warning restore EPI4001
    [Rate(From = nameof(S), To = nameof(R))] double AsRate => PerPerson;
    [Flow(From = nameof(I), To = nameof(R))] double ByParameter => I / Tau;
    [Flow(From = nameof(I))] double Uncancelled => Math.Sqrt(I) * Math.Sqrt(I) / N;
    [Flow(From = nameof(I))] double Cancelled => I * 2 / N;
    [Flow(From = nameof(I))] Sojourn Death => Sojourn.Fixed(3);
    [Output] public double Prevalence => I / N;
    [Output] public double Odds => (1 + I) / S;
}
