using System.Numerics;

namespace EpiGen.Generator.Tests.Elsewhere;

/// <summary>What a modeller keeps in another file and namespace.</summary>
internal static class Helpers
{
    static readonly double Hidden = Math.Sqrt(2);

    public static double Hill(double x, double half = 2, int power = 2) =>
        Math.Pow(x, power) / (Math.Pow(half, power) + Math.Pow(x, power));

    public static double Scaled(double x) => Secret(Hidden) * x;

    public static double Squared(this double x) => x * x;

    public static T Logistic<T>(T x)
        where T : IExponentialFunctions<T> => T.One / (T.One + T.Exp(-x));

    public static double Twice(Func<double, double> step, double x) => step(step(x));

    public static double Factorial(int n) => n <= 1 ? 1 : n * Factorial(n - 1);

    public static double Interpolate(double[] times, double[] values, double time)
    {
        int next = 0;
        while (next < times.Length - 1 && time >= times[next])
        {
            next++;
        }

        return values[next];
    }

    public static double Mean(params double[] values) => values.Average();

    static double Secret(double x) => x + 1;

    extension(double x)
    {
        public double Cubed => x * x * x;

        public double Over(double other) => x / other;
    }
}

internal readonly record struct Saturation(double Top, double Half)
{
    public double At(double x) => Top * x / (Half + x);
}

internal sealed record Window(double Start, double Length)
{
    public bool Contains(double time) => time >= Start && time - Start < Length;
}

internal enum Policy
{
    None,
    Masks,
    Lockdown,
}
