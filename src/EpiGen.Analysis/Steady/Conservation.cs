using EpiGen.Algebra;

namespace EpiGen.Steady;

/// <summary>A weighted sum of stocks that never changes. Its pivot has weight 1, and is in no later law of its set.</summary>
internal sealed record Law(int Pivot, Slope[] Weights)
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
    // A sum that is this small against its terms is a rounded zero. Elimination leaves more, so its laws are checked.
    const double Rounding = 1e-12;
    const double Suspect = 1e-6;

    public static Law[] Find(SteadyModel model, bool[] support)
    {
        // The last stock of a law becomes its pivot, so the large, ordinary compartments come last.
        int[] stocks = [.. model.Stocks.Where(stock => support[stock.Index] && stock.IsContent)
            .OrderBy(stock => (stock.Kind == StockKind.Compartment, !stock.IsInfected, stock.Survival is null, stock.Initial))
            .Select(stock => stock.Index)];
        Row?[] rows = Sample(model, support, stocks);
        int[] population = Populations(model, support);
        List<Law> laws = [.. stocks.GroupBy(stock => population[stock])
            .Select(members => new Law(members.Last(), [.. members.Order().Select(stock => new Slope(stock, 1))]))
            .Where(law => Row.Cancel(rows, law, Rounding))];
        List<(Row Row, int Column)> independent = [];
        foreach (int stock in stocks.Except(laws.Select(law => law.Pivot)).ToArray())
        {
            Row row = rows[stock]!.Copy(stock);
            independent.ForEach(earlier => row.Eliminate(earlier.Row, earlier.Column));
            (int column, double clarity) = row.Clearest();
            if (clarity < Suspect && row.ToLaw(stock) is var law && Row.Cancel(rows, law, law.IsPlain ? Rounding : 1e-9))
            {
                laws.Add(law);
            }
            else if (column >= 0)
            {
                independent.Add((row, column));
            }
        }

        return [.. laws];
    }

    /// <summary>For each stock, a number shared by all those of the support that arrows join it to.</summary>
    public static int[] Populations(SteadyModel model, bool[] support)
    {
        Graph graph = new(model.Count);
        foreach (Arrow arrow in model.Arrows.Where(arrow => arrow.From >= 0 && arrow.To >= 0 && support[arrow.From] && support[arrow.To]))
        {
            graph.Add(arrow.From, arrow.To);
            graph.Add(arrow.To, arrow.From);
        }

        return graph.Components();
    }

    // A column for the value and for each input at each state. An input without memory is a multiple of its size.
    static Row?[] Sample(SteadyModel model, bool[] support, int[] stocks)
    {
        var columns = new Slope[model.Values.Length];
        int width = 1;
        foreach (Stock stock in model.Stocks.Where(stock => support[stock.Index] && stock.Kind != StockKind.Discount))
        {
            columns[stock.Slot] = new(width++, 1);
            foreach (Reading reading in stock.Readings)
            {
                columns[reading.Slot] = reading.Kernel is null ? new(columns[stock.Slot].By, reading.PerHead) : new(width++, 1);
            }
        }

        var rows = new Row?[model.Count];
        Array.ForEach(stocks, stock => rows[stock] = new(4 * width, model.Count));
        int first = 0;
        foreach (double[] _ in Probe.States(model, support))
        {
            model.Differentiate();
            foreach (Arrow arrow in model.Arrows.Where(arrow => (!arrow.IsInfection || support[arrow.To]) && (arrow.From < 0 || support[arrow.From])))
            {
                Add(arrow.From, arrow.Slot, -1);
                Add(arrow.To, arrow.Slot, 1);
            }

            first += width;
        }

        return rows;

        void Add(int stock, int slot, double sign)
        {
            if (stock >= 0 && rows[stock] is { } row)
            {
                row.Add(first, sign * model.Values[slot]);
                foreach (Slope slope in model.Gradients.Of(slot))
                {
                    row.Add(first + columns[slope.By].By, sign * columns[slope.By].Value * slope.Value);
                }
            }
        }
    }

    // A combination of stocks, with each entry's largest term beside it to tell a rounded zero.
    sealed class Row(int width, int stocks)
    {
        readonly double[] values = new double[width];
        readonly double[] terms = new double[width];
        double[] weights = [];
        int[] filled = [];

        public static bool Cancel(Row?[] rows, Law law, double tolerance)
        {
            int width = rows[law.Pivot]!.values.Length;
            double[] sums = new double[width], sizes = new double[width];
            foreach ((int stock, double weight) in law.Weights)
            {
                Row row = rows[stock]!;
                for (int column = 0; column < width; column++)
                {
                    sums[column] += weight * row.values[column];
                    sizes[column] += Math.Abs(weight) * row.terms[column];
                }
            }

            return Enumerable.Range(0, width).All(column => Math.Abs(sums[column]) <= tolerance * sizes[column]);
        }

        public Row Copy(int stock)
        {
            Row copy = new(width, stocks) { weights = new double[stocks] };
            values.CopyTo(copy.values, 0);
            terms.CopyTo(copy.terms, 0);
            copy.weights[stock] = 1;
            return copy;
        }

        public Law ToLaw(int pivot) => new(pivot, [.. weights
            .Select((weight, by) => new Slope(by, Math.Abs(weight - Math.Round(weight)) < 1e-8 ? Math.Round(weight) : weight))
            .Where(weight => weight.Value != 0)]);

        public void Add(int column, double term)
        {
            if (double.IsFinite(term))
            {
                (values[column], terms[column]) = (values[column] + term, double.MaxNative(terms[column], Math.Abs(term)));
            }
        }

        public void Eliminate(Row pivot, int column)
        {
            if (Clarity(column) > Rounding)
            {
                double factor = values[column] / pivot.values[column];
                foreach (int other in pivot.filled)
                {
                    Add(other, -factor * pivot.values[other]);
                }

                for (int stock = 0; stock < stocks; stock++)
                {
                    weights[stock] -= factor * pivot.weights[stock];
                }
            }

            values[column] = 0;
        }

        /// <summary>The first of the columns that suffered little from cancellation, or else least; −1 if the row is zero.</summary>
        public (int Column, double Clarity) Clearest()
        {
            filled = [.. Enumerable.Range(0, width).Where(column => Clarity(column) > Rounding)];
            int best = filled.Length == 0 ? -1 : filled.MaxBy(column => Math.Min(Clarity(column), 0.5));
            return (best, best < 0 ? 0 : Clarity(best));
        }

        double Clarity(int column) => values[column] == 0 ? 0 : Math.Abs(values[column]) / terms[column];
    }
}
