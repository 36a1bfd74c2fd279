namespace EpiGen.Steady;

/// <summary>Tells the comparisons at which a flux jumps from those at which it only bends, as in a minimum.</summary>
internal static class Switches
{
    // A share of the stocks that a comparison reads: a hundred times the tolerance of the runs that end on an edge.
    const double EdgeWidth = 1e-7;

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
        model.Evaluate(state);
        model.Differentiate();
        return Array.FindAll(jumps, index =>
        {
            double[] slopes = new double[model.Count];
            int gap = model.Layout.Switches[index].GapSlot;
            model.AddSlopes(gap, 1, slopes);
            return Math.Abs(model.Values[gap]) < EdgeWidth * model.Stocks.Where(stock => !stock.IsInfected)
                .Sum(stock => Math.Abs(slopes[stock.Index]) * (state[stock.Index] + EdgeWidth * model.Population));
        });
    }

    // Moves one stock until the comparison is on its edge, and tries both positions there.
    static bool IsKink(SteadyModel model, int index)
    {
        int gap = model.Layout.Switches[index].GapSlot;
        double[] state = [.. model.Stocks.Select(stock =>
            Probe.Typical(model, stock) * (0.2 + 0.6 * Probe.Scatter(stock.Index, index)))];
        double[] slopes = new double[model.Count];
        bool?[] positions = new bool?[model.Layout.Switches.Count];
        for (int iteration = 0; iteration < 20; iteration++)
        {
            model.Evaluate(state);
            model.Differentiate();
            Array.Clear(slopes);
            model.AddSlopes(gap, 1, slopes);
            int moved = Enumerable.Range(0, model.Count).MaxBy(stock => Math.Abs(slopes[stock] * state[stock]));
            double step = model.Values[gap] == 0 ? 0 : model.Values[gap] / slopes[moved];
            if (Math.Abs(step) <= 1e-14 * Math.Abs(state[moved]))
            {
                (double[] on, double[] off) = (Fluxes(true), Fluxes(false));
                return on.Zip(off).All(flux =>
                    Math.Abs(flux.First - flux.Second) <= 1e-9 * Math.Abs(flux.First) + 1e-13 * on.Max(Math.Abs));
            }

            state[moved] -= step;
        }

        return false;

        double[] Fluxes(bool position)
        {
            positions[index] = position;
            model.Evaluate(state, positions);
            return [.. model.Arrows.Select(arrow => model.Values[arrow.Slot])];
        }
    }

    /// <summary>Holds the jumps as a function of their order says, and lets the kinks follow the state.</summary>
    public static bool?[] Hold(SteadyModel model, Func<int, bool> position)
    {
        bool?[] positions = new bool?[model.Layout.Switches.Count];
        foreach ((int order, int index) in model.Jumps.Index())
        {
            positions[index] = position(order);
        }

        return positions;
    }
}
