namespace EpiGen.Steady;

/// <summary>The stocks at the start of a run.</summary>
internal static class InitialState
{
    public static double[] Of(SteadyModel model) => Array.ConvertAll(model.Stocks, stock => stock.Initial);

    /// <summary>The start, with all the infected put back where they came from.</summary>
    public static double[] Healthy(SteadyModel model) =>
        Within(model, model.Mask(stock => !stock.IsInfected));

    /// <summary>The uninfected stocks at the slots of a run, with the infected ones of another state.</summary>
    public static double[] At(SteadyModel model, double[] slots, double[] infected) =>
        Array.ConvertAll(model.Stocks, stock => stock.IsInfected ? infected[stock.Index] : stock.Kind switch
        {
            StockKind.Compartment => slots[stock.Slot],
            StockKind.Transit =>
                slots[stock.Readings[0].Slot] * Math.Max(stock.Race!.Scale, stock.Survival?.At(0.0) ?? 0),
            StockKind.Inflow => stock.Age * model.Arrows.Where(arrow => arrow.To == stock.Owner!.Index
                && !(arrow.From >= 0 && model.Stocks[arrow.From].IsInfected)).Sum(arrow => slots[arrow.Slot]),
            _ => 0,
        });

    /// <summary>The start, with the infected outside the support put back where they came from.</summary>
    public static double[] Within(SteadyModel model, bool[] support)
    {
        double[] state = Of(model);
        foreach (Stock stock in model.Stocks.Where(each => each.IsInfected && each.Initial > 0 && !support[each.Index]))
        {
            Stock[] sources = Sources(model, stock.Index);
            double total = sources.Sum(source => source.Initial);
            state[stock.Index] = 0;
            foreach (Stock source in sources)
            {
                state[source.Index] += stock.Initial * (total > 0 ? source.Initial / total : 1.0 / sources.Length);
            }
        }

        // A past that only stood for the infection goes with it.
        if (Array.Exists(model.Stocks, stock => stock.Kind == StockKind.Transit && stock.Initial != 0))
        {
            model.SettleDiscounts([.. state.Select((size, stock) => model.Is(stock, StockKind.Transit) ? 0 : size)]);
            foreach (Stock transit in model.Stocks.Where(stock => stock.Kind == StockKind.Transit))
            {
                state[transit.Index] = model.Flux(model.Into[transit.Index].First()) == 0 ? 0 : transit.Initial;
            }
        }

        return state;
    }

    // The nearest uninfected compartments upstream.
    static Stock[] Sources(SteadyModel model, int infected)
    {
        HashSet<int> seen = [infected, -1];
        for (int[] level = [infected]; level.Length > 0;)
        {
            level = [.. level.SelectMany(stock => model.Into[stock]).Select(arrow => arrow.From).Where(seen.Add)];
            Stock[] sources = [.. level.Select(stock => model.Stocks[stock]).Where(stock => !stock.IsInfected)];
            if (sources.Length > 0)
            {
                return sources;
            }
        }

        return [];
    }
}
