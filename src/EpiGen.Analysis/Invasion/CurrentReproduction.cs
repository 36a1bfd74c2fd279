namespace EpiGen.Invasion;

/// <summary>
/// The effective reproduction number: what one infection would cause if the susceptibles, the rates and the contacts
/// per infected stayed as they now are.
/// </summary>
internal sealed class CurrentReproduction
{
    // A term that is more than this many times the sum of its causes has none, but for rounding.
    const double MostFactor = 1e12;

    readonly SteadyModel model;
    readonly bool[] carriers;
    readonly int[] infectedInputs;
    readonly bool hasImports;

    CurrentReproduction(SteadyModel model)
    {
        this.model = model;
        if (model.Infections.Length == 0)
        {
            throw new ModelException($"{model.Layout.Info.Name} has no new infections. "
                + "Mark its infected compartments with Infected = true.");
        }

        // Uninfected stocks that exist only through infection and lead back to it, such as a delay, are carriers too.
        double[] start = WithoutReservoirs(model, InitialState.Healthy(model));
        hasImports = Infects(model, start);
        bool[] reached = Linearisation.At(model, start).Carriers(_ => true);
        carriers = model.Mask(stock => stock.IsInfected
            ? reached[stock.Index] || !model.Structure.IsSink[stock.Index]
            : reached[stock.Index] && start[stock.Index] == 0);
        infectedInputs = [.. model.Stocks.Where(stock => stock.IsInfected || carriers[stock.Index])
            .SelectMany(stock => stock.Inputs)];
    }

    public static ReproductionSeries Along(IModel model, double[] times, SolverOptions? options,
        CancellationToken cancellation, Action<double>? progress = null)
    {
        CurrentReproduction reproduction = new(new SteadyModel(model));
        RunDriver driver = new(model, options);
        driver.EndAt(times.LastOrDefault(double.PositiveInfinity));
        return new(times, [.. times.Select((time, row) =>
        {
            progress?.Invoke((double)row / times.Length);
            driver.AdvanceTo(time, cancellation);
            return reproduction.At(driver.Slots(), out string? reason)
                ?? throw new ComputationException(
                    Text.Of($"There is no reproduction number at time {time}: {reason}."));
        })], driver.Warnings);
    }

    /// <summary>The number at a run's first slots, with its ages, once its infected are put back.</summary>
    /// <returns>Null where there are new infections even then.</returns>
    public static double? AtStart(SteadyModel model, double[] start)
    {
        CurrentReproduction reproduction = new(model);
        if (reproduction.hasImports)
        {
            return null;
        }

        double[] slots = [.. start], healthy = InitialState.Healthy(model);
        foreach (Stock stock in model.Stocks[..model.CompartmentCount].Where(stock => !stock.IsInfected))
        {
            double size = slots[stock.Slot] + healthy[stock.Index] - stock.Initial;
            double factor = slots[stock.Slot] > 0 ? size / slots[stock.Slot] : 1;
            stock.Readings.ForEach(reading => slots[reading.Slot] *= factor);
            slots[stock.Slot] = size;
        }

        // The comparisons are taken as they stand once a little infection is present.
        int[] inputs = [.. reproduction.infectedInputs.Where(slot => slot < slots.Length)];
        Array.ForEach(inputs, slot => slots[slot] = Linearisation.Trace * model.Population);
        model.Bound.Settle(slots);
        Array.ForEach(inputs, slot => slots[slot] = 0);
        model.Bound.Evaluate(slots);
        return reproduction.At(slots, out _);
    }

    static bool Infects(SteadyModel model, double[] state)
    {
        model.SettleDiscounts([.. state]);
        return model.IsInfecting;
    }

    // A reservoir that starts filled infects though nobody is infected. It is emptied, to be seen as a carrier.
    static double[] WithoutReservoirs(SteadyModel model, double[] start)
    {
        if (!Infects(model, start))
        {
            return start;
        }

        HashSet<int> susceptible = [.. model.Infections.Select(arrow => arrow.From)];
        double[] emptied = [.. start.Select((size, stock) => !susceptible.Contains(stock) && model.Into[stock].Any()
            && model.Into[stock].All(arrow => model.Flux(arrow) == 0) ? 0 : size)];
        return Infects(model, emptied) ? start : emptied;
    }

    // The number asks how much each infected transmits, not how one more would crowd or deplete the rest. So partials
    // that vanish without the infected are dropped, and each term that does is made the sum of what its causes give.
    double? At(ReadOnlySpan<double> slots, out string? reason)
    {
        Load(slots);
        Array.ForEach(infectedInputs, slot => model.Values[slot] = 0);
        model.Bound.Evaluate(model.Values);
        model.Differentiate();
        (double[] bareValues, Partial[] barePartials) = ([.. model.Values], model.Partials.ToArray());
        Load(slots);
        model.Differentiate();
        Partial[] partials =
            [.. model.Partials.ToArray().Zip(barePartials, (now, bare) => bare.Value == 0 ? bare : now)];
        double[] sums = new double[bareValues.Length];
        Array.ForEach(partials, partial => sums[partial.Slot] += partial.Value * model.Values[partial.By]);
        model.Differentiate([.. partials.Select(partial => bareValues[partial.Slot] == 0
            && model.Values[partial.Slot] / sums[partial.Slot] is > 0 and < MostFactor and double factor
                ? partial with { Value = partial.Value * factor }
                : partial)]);
        NextGeneration generation = new(new(model, new double[model.Count]), carriers);
        return generation.Matrix(out reason) is { } matrix ? Eigenvalues.Radius(matrix) : null;
    }

    void Load(ReadOnlySpan<double> slots) => slots[..model.Layout.SlotCount].CopyTo(model.Values);
}
