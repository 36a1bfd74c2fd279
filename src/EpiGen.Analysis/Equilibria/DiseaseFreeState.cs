namespace EpiGen.Equilibria;

/// <summary>The state at which a model settles once the infected are put back where they came from.</summary>
internal static class DiseaseFreeState
{
    /// <summary>The reason that is given where nobody is left.</summary>
    public const string DiesOut = "the population dies out even without the disease";

    /// <summary>The state, or null and a clause that says why there is none.</summary>
    public static RestingState? Find(
        SteadyModel model, CancellationToken cancellation, out string? reason, bool mayRun = true)
    {
        double[] start = InitialState.Healthy(model);
        if (RestingState.From(model, start, hasInitialAges: true, cancellation, out reason, mayRun)
            is not { State: var state } rest)
        {
            return null;
        }

        model.Evaluate(state);
        if (Array.FindAll(model.Infections, arrow => model.Flux(arrow) != 0) is [var first, ..])
        {
            reason = $"new infections enter {model.Layout.Shape.NameOf(first.To)} even when nobody is infected";
            return null;
        }

        if (rest.Held.FirstOrDefault(edge => MovesInfection(model, state, edge), -1) is >= 0 and int held)
        {
            reason = $"without the disease the model is held on the edge of {model.Layout.Switches[held].Name}, "
                + "and the infection has different rates on its two sides";
            return null;
        }

        int count = model.CompartmentCount;
        if (model.HasInfected && state.Take(count).All(size => size == 0) && start.Take(count).Any(size => size > 0))
        {
            reason = DiesOut;
            return null;
        }

        return rest;
    }

    static bool MovesInfection(SteadyModel model, double[] state, int index)
    {
        Arrow[] arrows = Array.FindAll(
            model.Arrows, arrow => arrow.IsInfection || (arrow.From >= 0 && model.Stocks[arrow.From].IsInfected));
        (double[] on, double[] off) = Switches.FluxesBothWays(model, Linearisation.Seeded(model, state), index, arrows);
        return !on.Zip(off).All(flux => Math.Abs(flux.First - flux.Second) <= Switches.SameFlux * Math.Abs(flux.First));
    }
}
