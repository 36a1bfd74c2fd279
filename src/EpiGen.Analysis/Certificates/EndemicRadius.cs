namespace EpiGen.Certificates;

/// <summary>
/// The spectral radius of N⁻¹H (Esteva and Velasco-Hernández 2000). Each population's susceptibles are its total less
/// the rest, and the Jacobian of the rest is split as H − N. N is diagonal: the loss per head, plus the force of
/// infection where new infections enter.
/// </summary>
internal static class EndemicRadius
{
    // A diagonal entry is 1 less a ratio, so a smaller one is a rounded zero.
    const double Rounding = 1e-13;

    /// <summary>The radius, and whether H ≥ 0; null if the model has memory or a population changes size.</summary>
    public static (double Radius, bool IsDecisive)? Of(SteadyModel model, double[] state)
    {
        bool[] active = model.Structure.Active;
        if (model.HasMemory || active.Members().Any(stock => state[stock] == 0 && model.Stocks[stock].IsInfected)
            || Susceptibles(model) is not { } susceptibles)
        {
            return null;
        }

        model.DifferentiateAt(state);
        double[][] jacobian = [.. model.Stocks.Select(_ => new double[model.Count])];
        double[] losses = new double[model.Count];
        foreach ((int from, int to, int slot, bool isInfection, _) in model.Arrows)
        {
            if (from >= 0)
            {
                model.AddSlopes(slot, -1, jacobian[from]);
                losses[from] += state[from] > 0 ? model.Values[slot] / state[from] : model.SlopesOf(slot)[from];
            }

            if (to >= 0)
            {
                model.AddSlopes(slot, 1, jacobian[to]);
                losses[to] += isInfection && from >= 0 ? model.Values[slot] / state[from] : 0;
            }
        }

        int[] rest = [.. active.Members().Where(stock => susceptibles[stock] != stock)];
        if (!HasConstantTotals(jacobian, susceptibles, active.Members()) || rest.Any(stock => !(losses[stock] > 0)))
        {
            return null;
        }

        double[,] matrix = Eigenvalues.Square(rest.Length, (row, column) =>
        {
            double[] slopes = jacobian[rest[row]];
            double slope = slopes[rest[column]] - slopes[susceptibles[rest[column]]];
            double value = slope / losses[rest[row]] + (row == column ? 1 : 0);
            return row == column && Math.Abs(value) < Rounding ? 0 : value;
        });

        return (Eigenvalues.Radius(matrix), matrix.Cast<double>().All(value => value >= 0));
    }

    // For each stock, the one susceptible compartment of the population that the arrows join it to.
    static int[]? Susceptibles(SteadyModel model)
    {
        bool[] active = model.Structure.Active;
        int[] population = Conservation.Populations(model, active);
        ILookup<int, int> sources = model.Infections.Where(arrow => arrow.From >= 0)
            .Select(arrow => arrow.From).Distinct().ToLookup(stock => population[stock]);
        return active.Members().All(stock => sources[population[stock]].Count() == 1)
            ? [.. population.Select(number => sources[number].FirstOrDefault(-1))]
            : null;
    }

    // A total is unmoved by the infection if its change has the same slope by all compartments of each population.
    static bool HasConstantTotals(double[][] jacobian, int[] susceptibles, int[] stocks) =>
        stocks.GroupBy(stock => susceptibles[stock]).All(members => stocks.All(column =>
            Math.Abs(members.Sum(row => jacobian[row][column] - jacobian[row][susceptibles[column]]))
                <= SumRow.Rounding * members.Sum(row =>
                    Math.Abs(jacobian[row][column]) + Math.Abs(jacobian[row][susceptibles[column]]))));
}
