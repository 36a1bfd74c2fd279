namespace EpiGen.Numerics;

/// <summary>Functions that keep their relative accuracy near 0, unlike their namesakes on <c>double</c>.</summary>
internal static class NearZero
{
    /// <summary>ln(1 + x). The quotient cancels the rounding of 1 + x.</summary>
    public static double Log1P(double x)
    {
        double sum = 1 + x;
        return sum == 1 || sum == x ? (sum == 1 ? x : Math.Log(x)) : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>exp(x) − 1. The quotient cancels the rounding of exp(x).</summary>
    public static double ExpM1(double x)
    {
        double power = Math.Exp(x);
        return Math.Abs(x) > 0.5 ? power - 1 : power == 1 ? x : (power - 1) * (x / Math.Log(power));
    }
}
