using EpiGen.Contract;

namespace EpiGen.Analysis.Tests.Theorems;

/// <summary>The conclusions that many theorems share.</summary>
internal static class Expect
{
    /// <summary>The count of roots and the list of roots both say that the state is stable.</summary>
    public static void Stable<TState>(Equilibrium<TState> equilibrium)
        where TState : struct, IModelState<TState>
    {
        Assert.Equal(Stability.Stable, equilibrium.Stability);
        Assert.All(equilibrium.Roots, root => Assert.True(root.Real < 0, $"The root {root} is unstable."));
    }

    /// <summary>R0 has this value. Above 1 there is one endemic state, which is stable; below, there is none.</summary>
    /// <returns>Whether R0 is above 1.</returns>
    public static bool StableAboveThreshold<TState>(ModelAnalysis<TState> analysis, double r0)
        where TState : struct, IModelState<TState>
    {
        Near(r0, analysis.R0, 1e-7);
        Assert.Equal(r0 > 1 ? Stability.Unstable : Stability.Stable, analysis.DiseaseFree?.Stability);
        Assert.Equal(r0 > 1 ? 1 : 0, analysis.Endemic.Count);
        Assert.All(analysis.Endemic, Stable);
        return r0 > 1;
    }
}
