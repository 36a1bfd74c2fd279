namespace EpiGen.Equilibria;

/// <summary>A run without infection, in ever longer stretches, until it is at rest or has gone on too long.</summary>
/// <param name="State">The stocks at its end. After a failure, the last that lay on no edge.</param>
/// <param name="IsAtRest">Whether it had stopped changing, but for what only accumulates.</param>
/// <param name="IsFilling">The compartments that were still accumulating.</param>
/// <param name="Failure">Why it could not go on, if it could not.</param>
internal sealed record HealthyRun(double[] State, bool IsAtRest, bool[] IsFilling, ComputationException? Failure)
{
    // A stretch lasts as long as all before it, so a change this small in one leaves next to none to come.
    const double Growth = 2;
    const double Quiet = 1e-7;
    const int MaxStretches = 60;

    // In units of the fastest rate. A process that has not shown by then is over 1e8 times slower.
    const double LeastSpan = 30;

    // A compartment that has come to rest at this share of its peak is empty.
    // What a threshold holds empty has no peak but the solver's error, so it counts as this share of the population.
    const double Empty = 1e-10, LeastPeak = 1e-3;

    // Initial values that are computed from others come back to within this share.
    const double Rounding = 1e-14;

    // Cycles never end. Rough steps find the state that they circle, but cannot pass a threshold, which gets longer.
    const int Steps = 2000;
    const int StepsWithJumps = 50_000;

    // Elasticities are differences of these limits.
    const double Tolerance = 1e-9;

    /// <summary>From stocks with no infection. The unit is the time in which the fastest of them changes.</summary>
    /// <remarks>With <paramref name="hasInitialAges"/> they have the model's initial ages, not settled ones.</remarks>
    public static HealthyRun Follow(
        SteadyModel model, double[] start, bool hasInitialAges, double unit, CancellationToken cancellation)
    {
        int count = model.CompartmentCount, steps = model.Jumps.Length > 0 ? StepsWithJumps : Steps;

        // A wait that is pending shows in no size.
        double least = model.Stocks.Where(stock => !stock.IsInfected && stock.Inflow is not null)
            .SelectMany(stock => stock.Kernels)
            .Select(kernel => 2 * Math.Max(kernel.LastSharpAge, kernel.Scale)).Append(LeastSpan * unit).Max();
        double[] state = start, clear = start, peaks = [.. start];
        bool[] isChanging = new bool[model.Count];
        try
        {
            RunDriver driver = Start(model, start, hasInitialAges, new() { Tolerance = Tolerance, MaxSteps = steps });
            for (int stretch = 0; stretch < MaxStretches && driver.Steps < steps; stretch++)
            {
                double span = unit * Math.Pow(Growth, stretch);
                driver.AdvanceTo(model.Layout.StartTime + span, cancellation);
                if (driver.Warnings is [var warning, ..])
                {
                    throw new ComputationException(warning);
                }

                double[] next = InitialState.At(model, driver.Slots().ToArray(), start);
                for (int stock = 0; stock < count; stock++)
                {
                    peaks[stock] = Math.Max(peaks[stock], next[stock]);
                    isChanging[stock] = Math.Abs(next[stock] - state[stock]) > Quiet * next[stock] + Floor(stock);
                }

                state = next;
                clear = model.Jumps.Length > 0 && Switches.OnEdge(model, state) is [_, ..] ? clear : state;
                if (span >= least && isChanging.Members().All(stock => model.Structure.IsAccumulating[stock]))
                {
                    return new([.. state.Select((size, stock) =>
                        isChanging[stock] ? start[stock] : stock < count && size < Floor(stock) ? 0 : size)],
                        true, isChanging, null);
                }

                if (model.ActiveTotal(state) > Settling.Unbounded * model.Population)
                {
                    break;
                }
            }

            return new(state, false, isChanging, null);
        }
        catch (ComputationException failure)
        {
            return new(clear, false, isChanging, failure);
        }

        double Floor(int stock) =>
            Empty * Math.Max(peaks[stock], model.Jumps.Length > 0 ? LeastPeak * model.Population : 0);
    }

    static RunDriver Start(SteadyModel model, double[] start, bool hasInitialAges, SolverOptions options)
    {
        if (hasInitialAges && Attempt.OrNull(() => StartingAt(model, start)) is { } instance)
        {
            return new(instance, options);
        }

        RunDriver driver = new(model.Instance, options);
        model.SettleDiscounts([.. start]);
        driver.Restart(
            model.Instance, new(start[..model.CompartmentCount], model.Values[..model.Layout.SlotCount]));
        return driver;
    }

    // The instance with these initial values, or null where it cannot be given them or they change anything else.
    static IModel? StartingAt(SteadyModel model, double[] start)
    {
        (IModel instance, ModelShape shape) = (model.Instance, model.Layout.Shape);
        foreach (Stock stock in model.Stocks.Where(stock => stock.Initial != start[stock.Index]))
        {
            if (stock.Kind != StockKind.Compartment)
            {
                return null;
            }

            instance = shape.Member(shape.Locate(stock.Index).Member).IsSettable
                ? instance.With(shape.NameOf(stock.Index), start[stock.Index])
                : instance;
        }

        ModelLayout layout = new BoundModel(instance).Layout;
        return layout.Constants.SequenceEqual(model.Layout.Constants)
            && layout.Initial.Zip(start).All(size => Math.Abs(size.First - size.Second) <= Rounding * size.Second)
            ? instance
            : null;
    }
}
