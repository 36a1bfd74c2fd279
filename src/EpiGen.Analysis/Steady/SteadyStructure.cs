namespace EpiGen.Steady;

/// <summary>What holds at all of a model's states: which stocks keep all they get, and its conserved totals.</summary>
internal sealed class SteadyStructure
{
    readonly Dictionary<string, ConservedTotal[]> laws = [];
    readonly string layout;

    public SteadyStructure(SteadyModel model)
    {
        (layout, Jumps) = (Signature(model), model.Jumps);
        HashSet<int> drained = [], fed = [];
        double[] row = new double[model.Count];
        foreach (double[] _ in StructureProbe.States(model, model.Mask(_ => true)))
        {
            model.Differentiate();
            foreach (Arrow arrow in model.Arrows)
            {
                double flux = model.Flux(arrow);
                drained.Add(flux > 0 ? arrow.From : flux < 0 ? arrow.To : -1);
                fed.Add(flux > 0 ? arrow.To : -1);
                model.AddSlopes(arrow.Slot, 1 + StructureProbe.Jitter(arrow.Slot, 0), row);
            }

            // No size ever reaches an infinite threshold.
            model.Layout.Switches.FindAll(comparison => !double.IsInfinity(model.Values[comparison.GapSlot]))
                .ForEach(comparison => model.AddSlopes(comparison.GapSlot, 1, row));
        }

        IsSink = IndexSet.Where(model.Count, stock => !drained.Contains(stock));
        IsAccumulating = IndexSet.Where(model.Count, stock =>
            IsSink[stock] && fed.Contains(stock) && row[stock] == 0 && model.Is(stock, StockKind.Compartment));
        Active = Array.ConvertAll(IsAccumulating, accumulates => !accumulates);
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
