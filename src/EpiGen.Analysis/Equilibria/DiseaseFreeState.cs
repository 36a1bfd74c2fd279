using EpiGen.Algebra;
using EpiGen.Steady;

namespace EpiGen.Equilibria;

/// <summary>The state at which a model settles once the infected are put back where they came from.</summary>
internal static class DiseaseFreeState
{
    /// <summary>The stocks, or null and a clause that says why there are none.</summary>
    public static double[]? Find(SteadyModel model, CancellationToken cancellation, out string? reason)
    {
        double[] start = InitialState.Within(model, Masks.Of(model.Count, stock => !model.Stocks[stock].IsInfected));
        if (Settling.From(model, start, cancellation, out reason) is not { } state)
        {
            return null;
        }

        model.Evaluate(state);
        foreach (Arrow arrow in model.Arrows.Where(arrow => arrow.IsInfection && model.Values[arrow.Slot] != 0))
        {
            reason = $"new infections enter {model.Layout.Shape.NameOf(arrow.To)} even when nobody is infected";
            return null;
        }

        int count = model.Layout.CompartmentCount;
        if (model.HasInfected && state.Take(count).All(size => size == 0) && start.Take(count).Any(size => size > 0))
        {
            reason = "the population dies out even without the disease";
            return null;
        }

        return state;
    }
}
