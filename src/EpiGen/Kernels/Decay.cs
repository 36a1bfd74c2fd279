namespace EpiGen.Kernels;

/// <summary>How quadrature copes with a factor e^(−decay · u) that is too steep for a polynomial.</summary>
internal static class Decay
{
    /// <summary>The length that one Gauss rule can take.</summary>
    public static double Stride(double decay) => decay == 0 ? double.PositiveInfinity : 3 / Math.Abs(decay);

    /// <summary>Where the factor has fallen to 1e-100.</summary>
    public static double Reach(double decay) => decay > 0 ? 230 / decay : double.PositiveInfinity;
}
