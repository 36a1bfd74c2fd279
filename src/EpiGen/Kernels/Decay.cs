using static EpiGen.Kernels.TableTuning;

namespace EpiGen.Kernels;

/// <summary>How quadrature copes with a factor e^(−decay · u) that is too steep for a polynomial.</summary>
internal static class Decay
{
    /// <summary>The length that one Gauss rule can take.</summary>
    public static double Stride(double decay) => decay == 0 ? double.PositiveInfinity : DecayPerRule / Math.Abs(decay);

    /// <summary>The length after which nothing is left.</summary>
    public static double Reach(double decay) => decay > 0 ? WholeDecay / decay : double.PositiveInfinity;
}
