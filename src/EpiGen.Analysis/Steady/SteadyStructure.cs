namespace EpiGen.Steady;

/// <summary>What holds at all of a model's states: which stocks keep all they get, and its conserved totals.</summary>
internal sealed class SteadyStructure
{
    readonly Dictionary<string, ConservedTotal[]> laws = [];
    readonly string layout;

    public SteadyStructure(SteadyModel model)
    {
        (layout, Jumps) = (Signature(model), model.Jumps);
        bool[] all = model.Mask(_ => true), isFed = new bool[model.Count];
        IsSink = [.. all];
        double[] row = new double[model.Count];
        foreach (double[] _ in StructureProbe.States(model, all))
        {
            model.Differentiate();
            foreach (Arrow arrow in model.Arrows)
            {
                double flux = model.Flux(arrow);
                Mark(IsSink, flux > 0 ? arrow.From : flux < 0 ? arrow.To : -1, false);
                Mark(isFed, flux > 0 ? arrow.To : -1, true);
                model.AddSlopes(arrow.Slot, 1 + StructureProbe.Jitter(arrow.Slot, 0), row);
            }

            // No size ever reaches an infinite threshold.
            model.Layout.Switches.FindAll(comparison => !double.IsInfinity(model.Values[comparison.GapSlot]))
                .ForEach(comparison => model.AddSlopes(comparison.GapSlot, 1, row));
        }

        IsAccumulating = IndexSet.Where(model.Count, stock =>
            IsSink[stock] && isFed[stock] && row[stock] == 0 && model.Is(stock, StockKind.Compartment));
        Active = Array.ConvertAll(IsAccumulating, accumulates => !accumulates);

        static void Mark(bool[] flags, int stock, bool value)
        {
            if (stock >= 0)
            {
                flags[stock] = value;
            }
        }
    }

    /// <inheritdoc cref="SteadyModel.Jumps"/>
    public int[] Jumps { get; }

    /// <summary>For each stock, whether nothing ever leaves it.</summary>
    public bool[] IsSink { get; }

    /// <summary>For each stock, whether it is a sink that is filled and that no rate reads.</summary>
    public bool[] IsAccumulating { get; }

    /// <summary>The stocks that do not only accumulate.</summary>
    public bool[] Active { get; }

    /// <summary>The totals conserved while only the support is filled and nobody outside it is infected.</summary>
    public ConservedTotal[] Laws(SteadyModel model, bool[] support)
    {
        // Plain sums hold for all parameter values; other weights may be parameters themselves.
        string key = support.Key();
        if (!laws.TryGetValue(key, out ConservedTotal[]? found) || !Array.TrueForAll(found, law => law.IsPlain))
        {
            found = laws[key] = Conservation.Find(model, support);
        }

        return found;
    }

    /// <summary>Whether another instance has the same stocks.</summary>
    public bool Suits(SteadyModel model) => layout == Signature(model);

    static string Signature(SteadyModel model) => new(Array.ConvertAll(model.Stocks, stock => (char)stock.Kind));
}
