namespace EpiGen.Steady;

/// <summary>How a flux behaved over the states that were tried.</summary>
[Flags]
internal enum FluxSigns
{
    Positive = 1,
    Negative = 2,
    Zero = 4,
}

/// <summary>
/// Learns a model's structure by evaluating it at unremarkable states, from nearly empty to very crowded and with the
/// switches both ways. Unlike the declarations, that sees which rates the parameters turn off.
/// </summary>
internal static class StructureProbe
{
    // Per typical age. The discount of a crowded state would leave nobody to reach the end of a wait.
    const double MostDiscount = 3;

    static readonly double[] Magnitudes = [1, 1e4, 1e-9, 1e-2];

    /// <summary>The most states that are tried.</summary>
    public static int Count => Magnitudes.Length;

    /// <summary>A size that is usual for a stock.</summary>
    public static double Typical(SteadyModel model, Stock stock) => stock.Kind switch
    {
        StockKind.Discount => 1 / stock.Age,
        StockKind.Transit => model.Population * stock.Race!.Scale,
        _ => stock.Initial > 0 && !stock.IsInfected ? stock.Initial : model.Population,
    };

    /// <summary>A fifth to four fifths of a multiple of the usual size, so that no two stocks are alike.</summary>
    public static double Size(SteadyModel model, Stock stock, int round, double magnitude = 1) =>
        magnitude * Typical(model, stock) * (0.2 + 0.6 * Jitter(stock.Index, round));

    /// <summary>A number from 0 to 1 that is fixed, but shows no pattern in either argument.</summary>
    public static double Jitter(int index, int round) =>
        ((index + 1.0) * (index + round + 2) * 0.6180339887498949
            + (round + 1.0) * (round + 1) * 0.7548776662466927) % 1;

    /// <summary>Leaves the model evaluated at some states in turn, in which only the support is filled.</summary>
    public static IEnumerable<double[]> States(SteadyModel model, bool[] support)
    {
        for (int round = 0; round < Magnitudes.Length; round++)
        {
            double[] state = new double[model.Count];
            foreach (Stock stock in model.Stocks.Where(each => support[each.Index] && each.Kind != StockKind.Discount))
            {
                state[stock.Index] = Size(model, stock, round, Magnitudes[round]);
            }

            int pattern = round;
            bool?[] switches = Switches.Hold(model, order => (pattern + pattern / 2 * order) % 2 == 0);

            model.SettleDiscounts(state, switches, MostDiscount);
            if (Array.TrueForAll(model.Arrows, arrow => double.IsFinite(model.Flux(arrow))))
            {
                yield return state;
            }
        }
    }

    /// <summary>The arrows that carry anything while only the support is filled, and how they behave.</summary>
    public static (Arrow, FluxSigns)[] Flowing(SteadyModel model, bool[] support)
    {
        var activities = new FluxSigns[model.Arrows.Length];
        foreach (double[] _ in States(model, support))
        {
            for (int index = 0; index < activities.Length; index++)
            {
                // A switch that is held against the state may take from an empty stock.
                Arrow arrow = model.Arrows[index];
                double flux = arrow.From < 0 || support[arrow.From] || model.Jumps.Length == 0 ? model.Flux(arrow) : 0;
                activities[index] |= flux > 0 ? FluxSigns.Positive : flux < 0 ? FluxSigns.Negative : FluxSigns.Zero;
            }
        }

        return [.. model.Arrows.Zip(activities).Where(flow => (flow.Second & ~FluxSigns.Zero) != 0)];
    }
}
