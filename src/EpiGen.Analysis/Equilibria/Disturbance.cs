using EpiGen.Stepping;

namespace EpiGen.Equilibria;

/// <summary>Makes the start of a run from an equilibrium.</summary>
internal static class Disturbance
{
    /// <summary>
    /// Raises the infected by a share of themselves, or infects that share of the susceptibles if there are none.
    /// Conserved totals stay as they are, so that the run can come back to the same state.
    /// </summary>
    public static SteadyStart Apply(SteadyModel model, Snapshot equilibrium, double share)
    {
        ModelLayout layout = model.Layout;
        if (layout.Info != equilibrium.Shape.Info || layout.SlotCount != equilibrium.Slots.Length
            || layout.Shape.ColumnCount != equilibrium.Shape.ColumnCount)
        {
            throw new ModelException(
                $"The equilibrium belongs to a model with other axes than this {layout.Info.Name}.");
        }

        double[] before = new double[model.Count];
        equilibrium.Stocks.AsSpan(0, layout.CompartmentCount).CopyTo(before);
        double[] state = [.. before];
        ConservedTotal[] laws = model.Structure.Laws(model, model.Structure.Active);
        int[] moved = IndexSet.Where(layout.CompartmentCount, stock => model.Structure.Active[stock]
            && (model.HasInfected ? model.Stocks[stock].IsInfected : !laws.Any(law => law.Pivot == stock))).Members();
        Array.ForEach(moved, stock => state[stock] *= 1 + share);
        Arrow[] infections = Array.FindAll(model.Infections, arrow => arrow.To < layout.CompartmentCount);
        bool isSeeded = moved.All(stock => state[stock] == 0)
            && infections.All(arrow => equilibrium.Slots[arrow.Slot] == 0);
        if (isSeeded)
        {
            foreach (var (from, to) in infections.Where(arrow => arrow.From >= 0)
                .Select(arrow => (arrow.From, arrow.To)).Distinct())
            {
                (state[from], state[to]) = (state[from] - share * before[from], state[to] + share * before[from]);
            }
        }

        // In a renewal equation the infection is in the past inflow, not in a size.
        double[] slots = [.. equilibrium.Slots];
        foreach ((int stock, int inflow, _) in layout.TimedCompartments)
        {
            if (model.Stocks[stock] is { IsInfected: true, Inflow: { Kind: StockKind.Inflow } carrier })
            {
                slots[inflow] = isSeeded ? (state[stock] - before[stock]) / carrier.Age : (1 + share) * slots[inflow];
            }
        }

        Array.ForEach(laws, law => state[law.Pivot] -= law.Total(state) - law.Total(before));
        double[] sizes = state[..layout.CompartmentCount];
        return Array.FindIndex(sizes, size => !(size >= 0 && double.IsFinite(size))) is >= 0 and int bad
            ? throw new ModelException(Text.Of(
                $"A disturbance of {share} would make {layout.Shape.NameOf(bad)} {sizes[bad]:G4}. Use a smaller one."))
            : new(sizes, slots);
    }
}
