namespace EpiGen.Steady;

/// <summary>A constant weighted sum of stocks. Its pivot has weight 1, and is in no later law of its set.</summary>
internal sealed record ConservedTotal(int Pivot, Slope[] Weights)
{
    public bool IsPlain => Array.TrueForAll(Weights, weight => Math.Abs(weight.Value) == 1);

    public double Total(double[] state) => Weights.Sum(weight => weight.Value * state[weight.By]);
}

/// <summary>
/// Finds conserved totals as the combinations of net changes that vanish, with all their derivatives, at several
/// states. So it also sees births that are written to balance deaths.
/// </summary>
internal static class Conservation
{
    // A row that elimination has cut to this share of its terms may be a law, and is checked.
    const double Suspect = 1e-6;

    // Weights from an elimination carry its error: so near a whole number they are one, and they cancel to this share.
    const double WholeWeight = 1e-8, WeightedRounding = 1e-9;

    public static ConservedTotal[] Find(SteadyModel model, bool[] support)
    {
        // The last stock of a law becomes its pivot, so the large, ordinary compartments come last.
        int[] stocks = [.. model.Stocks.Where(stock => support[stock.Index] && stock.IsContent)
            .OrderBy(stock =>
                (stock.Kind == StockKind.Compartment, !stock.IsInfected, stock.Survival is null, stock.Initial))
            .Select(stock => stock.Index)];
        int[] population = Populations(model, support);
        int[][] groups = [.. stocks.GroupBy(stock => population[stock]).Select(members => members.ToArray())];
        ConservedTotal[] totals = [.. groups.Zip(Sample(model, support, groups, StructureProbe.Count))
            .Where(group => group.Second.IsZeroWithin(SumRow.Rounding))
            .Select(group =>
                new ConservedTotal(group.First[^1], [.. group.First.Order().Select(stock => new Slope(stock, 1))]))];

        // Other laws are rare, and one state is usually enough to rule them out.
        int[] rest = [.. stocks.Except(totals.Select(law => law.Pivot))];
        int[][] singles = Array.ConvertAll(rest, stock => new[] { stock });
        if (!Dependent(Sample(model, support, singles, 1), rest, _ => true).Any())
        {
            return totals;
        }

        SumRow[] original = Sample(model, support, singles, StructureProbe.Count);
        return [.. totals, .. Dependent(Sample(model, support, singles, StructureProbe.Count), rest, Holds)];

        bool Holds(ConservedTotal law) =>
            SumRow.Sum(law.Weights.Select(weight => (original[Array.IndexOf(rest, weight.By)], weight.Value)))
            .IsZeroWithin(law.IsPlain ? SumRow.Rounding : WeightedRounding);
    }

    /// <summary>For each stock, a number shared by all those of the support that arrows join it to.</summary>
    public static int[] Populations(SteadyModel model, bool[] support)
    {
        DirectedGraph graph = new(model.Count);
        foreach (Arrow arrow in model.Arrows.Where(arrow =>
            arrow.From >= 0 && arrow.To >= 0 && support[arrow.From] && support[arrow.To]))
        {
            graph.Add(arrow.From, arrow.To);
            graph.Add(arrow.To, arrow.From);
        }

        return graph.Components();
    }

    // By Gaussian elimination, each row that is a combination of earlier ones.
    static IEnumerable<ConservedTotal> Dependent(SumRow[] rows, int[] stocks, Func<ConservedTotal, bool> holds)
    {
        List<(SumRow Row, int Column, double[] Weights)> independent = [];
        foreach ((int index, SumRow row) in rows.Index())
        {
            double[] weights = new double[index + 1];
            weights[index] = 1;
            foreach ((SumRow earlier, int pivot, double[] its) in independent)
            {
                if (row.Eliminate(earlier, pivot) is not 0 and double factor)
                {
                    for (int other = 0; other < its.Length; other++)
                    {
                        weights[other] -= factor * its[other];
                    }
                }
            }

            (int column, double clarity) = row.Clearest();
            if (clarity < Suspect && ToLaw(stocks, weights) is var law && holds(law))
            {
                yield return law;
            }
            else if (column >= 0)
            {
                independent.Add((row, column, weights));
            }
        }
    }

    static ConservedTotal ToLaw(int[] stocks, double[] weights) => new(stocks[weights.Length - 1], [.. weights
        .Select((weight, index) =>
            new Slope(stocks[index], Math.Abs(weight - Math.Round(weight)) < WholeWeight ? Math.Round(weight) : weight))
        .Where(weight => weight.Value != 0)]);

    // The net change of each group, with a column for its value and for each input at each state. An input without
    // memory is a multiple of its size.
    static SumRow[] Sample(SteadyModel model, bool[] support, int[][] groups, int states)
    {
        if (groups.Length == 0)
        {
            return [];
        }

        var columns = new Slope[model.Values.Length];
        int width = 1, first = 0;
        foreach (Stock stock in model.Stocks.Where(stock => support[stock.Index] && stock.Kind != StockKind.Discount))
        {
            columns[stock.Slot] = new(width++, 1);
            foreach (StockReading reading in stock.Readings)
            {
                columns[reading.Slot] = reading.Kernel is null
                    ? new(columns[stock.Slot].By, reading.PerHead)
                    : new(width++, 1);
            }
        }

        SumRow[] rows = Array.ConvertAll(groups, _ => new SumRow(states * width));
        var rowOf = new SumRow?[model.Count];
        groups.Zip(rows).ForEach(group => Array.ForEach(group.First, stock => rowOf[stock] = group.Second));
        foreach (double[] _ in StructureProbe.States(model, support).Take(states))
        {
            model.Differentiate();
            foreach ((int from, int to, int slot, bool isInfection, bool _) in model.Arrows)
            {
                (SumRow? source, SumRow? target) = (from < 0 ? null : rowOf[from], to < 0 ? null : rowOf[to]);
                if (source != target && (!isInfection || support[to]) && (from < 0 || support[from]))
                {
                    Add(source, slot, -1);
                    Add(target, slot, 1);
                }
            }

            first += width;
        }

        return rows;

        void Add(SumRow? row, int slot, double sign)
        {
            if (row is not null)
            {
                row.Add(first, sign * model.Values[slot]);
                foreach (Slope slope in model.Gradients.Of(slot))
                {
                    row.Add(first + columns[slope.By].By, sign * columns[slope.By].Value * slope.Value);
                }
            }
        }
    }
}
