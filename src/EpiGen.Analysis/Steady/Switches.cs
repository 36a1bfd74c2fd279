namespace EpiGen.Steady;

/// <summary>Tells the comparisons at which a flux jumps from those at which it only bends, as in a minimum.</summary>
internal static class Switches
{
    /// <summary>Fluxes that differ by this share on the two sides of a switch differ only by rounding.</summary>
    public const double SameFlux = 1e-9;

    // A share of the stocks that a comparison reads: a hundred times the tolerance of the runs that end on an edge.
    const double EdgeWidth = 1e-7;

    // Newton's method reaches an edge to rounding in far fewer steps. A flux this share of the largest is then 0.
    const int MaxIterations = 20;
    const double EdgeRounding = 1e-14, FluxRounding = 1e-13;

    /// <summary>The places, among the model's switches, of those that are not known to be mere kinks.</summary>
    public static int[] Jumps(SteadyModel model) =>
        [.. Enumerable.Range(0, model.Layout.Switches.Count).Where(index => !IsKink(model, index))];

    /// <summary>A sentence on what a search leaves out at a jump.</summary>
    public static string Caveat(SteadyModel model, int jump) =>
        $"A state that is held on the very edge of {model.Layout.Switches[jump].Name} is not sought.";

    /// <summary>The jumps on whose edge the uninfected stocks of a state lie, to within the error of a run.</summary>
    public static int[] OnEdge(SteadyModel model, double[] state)
    {
        int[] jumps = model.Jumps;
        model.DifferentiateAt(state);
        return Array.FindAll(jumps, index =>
        {
            int gap = model.Layout.Switches[index].GapSlot;
            double[] slopes = model.SlopesOf(gap);
            return Math.Abs(model.Values[gap]) < EdgeWidth * model.Stocks.Where(stock => !stock.IsInfected)
                .Sum(stock => Math.Abs(slopes[stock.Index]) * (state[stock.Index] + EdgeWidth * model.Population));
        });
    }

    /// <summary>The fluxes of some arrows at a state, with one switch held on and with it held off.</summary>
    public static (double[] On, double[] Off) FluxesBothWays(
        SteadyModel model, double[] state, int index, Arrow[] arrows)
    {
        return (Fluxes(true), Fluxes(false));

        double[] Fluxes(bool position)
        {
            model.Evaluate(state, [.. model.Layout.Switches.Select((_, at) => at == index ? position : (bool?)null)]);
            return Array.ConvertAll(arrows, model.Flux);
        }
    }

    // Moves one stock until the comparison is on its edge, and tries both positions there.
    static bool IsKink(SteadyModel model, int index)
    {
        int gap = model.Layout.Switches[index].GapSlot;
        double[] state = [.. model.Stocks.Select(stock => StructureProbe.Size(model, stock, index))];
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            model.DifferentiateAt(state);
            double[] slopes = model.SlopesOf(gap);
            int moved = Enumerable.Range(0, model.Count).MaxBy(stock => Math.Abs(slopes[stock] * state[stock]));
            double step = model.Values[gap] == 0 ? 0 : model.Values[gap] / slopes[moved];
            if (Math.Abs(step) <= EdgeRounding * Math.Abs(state[moved]))
            {
                (double[] on, double[] off) = FluxesBothWays(model, state, index, model.Arrows);
                double noise = FluxRounding * on.Max(Math.Abs);
                return on.Zip(off).All(flux =>
                    Math.Abs(flux.First - flux.Second) <= SameFlux * Math.Abs(flux.First) + noise);
            }

            state[moved] -= step;
        }

        return false;
    }

    /// <summary>Holds the jumps as a function of their order says, and lets the kinks follow the state.</summary>
    public static bool?[] Hold(SteadyModel model, Func<int, bool> position)
    {
        bool?[] positions = new bool?[model.Layout.Switches.Count];
        model.Jumps.Index().ForEach(jump => positions[jump.Item] = position(jump.Index));
        return positions;
    }
}
