namespace EpiGen.Invasion;

/// <summary>Runs a model from its own start until the infection is gone for good, and lets the rest settle.</summary>
internal sealed class OutbreakRun
{
    // The rows of a stretch only bracket the peak, within so many of them. A second run places it on finer ones.
    const int Rows = 48, PeakRows = 400;
    const double PeakReach = 1.5;

    // In typical stays: by when a wait has ended, and by when one that races another has forgotten its first ages.
    const double WaitSpan = 2, RaceSpan = 30;

    // Shares: of the infection at its height; and of the population, which is gone with it if no more is left.
    const double AllButGone = 1e-6, Extinct = 10 * Aftermath.Gone;

    // A run has reached its limit once each compartment is within this share of the population from it.
    const double Reached = 1e-6;

    // Stretches grow from a few generations to more than any outbreak lasts, so that a slow one costs few of them.
    const double FirstSpan = 4, SpanGrowth = 1.5, LastSpan = 1e13;

    // The final size is shown to six digits, and an infection that takes more steps is not ending.
    static readonly SolverOptions Options = new() { Tolerance = 1e-8, MaxSteps = 200_000 };

    readonly SteadyModel model;
    readonly RunDriver driver;
    readonly CancellationToken cancellation;
    readonly int[] infected;
    readonly (int Column, double Share)[] infectionColumns;
    (double From, double To) peakWindow;

    /// <summary>Makes the run. The pace is a typical time of the infection.</summary>
    /// <exception cref="ComputationException">The infection did not end, or its return cannot be followed.</exception>
    public OutbreakRun(SteadyModel model, double pace, CancellationToken cancellation)
    {
        (this.model, this.cancellation, driver) = (model, cancellation, new(model.Instance, Options));

        // A sink counts all who ever entered, as in a renewal equation, and not those infected now.
        infected = IndexSet.Where(model.CompartmentCount,
            stock => model.Stocks[stock].IsInfected && !model.Structure.IsSink[stock]).Members();
        infectionColumns = InfectionColumns(model);
        Finish(pace);
        RefinePeak();
    }

    public RestingState? Final { get; private set; }

    /// <summary>The new infections of all time.</summary>
    public double Infections { get; private set; }

    /// <summary>The most infected at one time, and when; null if no compartment counts those infected now.</summary>
    public (double Size, double Time)? Peak { get; private set; }

    // A flow's column may also count a share that is not infected.
    static (int, double)[] InfectionColumns(SteadyModel model)
    {
        ModelLayout layout = model.Layout;
        HashSet<int> slots = [.. model.Infections.Select(arrow => arrow.Slot)];
        _ = StructureProbe.States(model, model.Mask(_ => true)).FirstOrDefault();
        return [.. layout.Channels.GroupBy(channel => layout.Shape.ColumnOf(channel.Member) + channel.Element)
            .Select(column => (column.Key, Share: column.All(channel => slots.Contains(channel.Slot)) ? 1
                : column.Where(channel => slots.Contains(channel.Slot)).Sum(Flux) / column.Sum(Flux)))
            .Where(column => column.Share > 0)];

        double Flux(Channel channel) => model.Values[channel.Slot];
    }

    void Finish(double pace)
    {
        // Every wait must have had time to end: one that is pending shows in no size, and one that races another
        // ends as its present ages say.
        double least = (
            from stock in model.Stocks
            from kernel in stock.Kernels
            let isRace = !stock.IsInfected && (stock.Readings.Count > 1 || stock.Discount is not null)
            select Math.Max(WaitSpan * kernel.LastSharpAge, (isRace ? RaceSpan : WaitSpan) * kernel.Scale))
            .Append(0).Max();
        double start = driver.Time, most = 0, activity = double.PositiveInfinity;
        double[] slots = [];
        for (double span = FirstSpan * pace; span < LastSpan * pace; span *= SpanGrowth)
        {
            try
            {
                (activity, slots) = (Advance(start + span), driver.Slots().ToArray());
            }
            catch (ComputationException) when (activity < AllButGone * most && Settle(slots, isZero: false))
            {
                // A size written as inflow less delayed inflow ends in rounding errors, at which the solver stops.
                return;
            }

            if (driver.Warnings is [var warning, ..])
            {
                throw new ComputationException(warning);
            }

            most = Math.Max(most, activity);
            if (span >= least && activity <= Aftermath.Gone * most && Settle(slots, isZero: activity == 0))
            {
                return;
            }
        }

        throw new ComputationException("The infection does not die out.");
    }

    // Returns the infected at the end of the stretch, and those infected in its last part.
    double Advance(double until)
    {
        double[] times = OutputTimes.Every(driver.Time, until, (until - driver.Time) / Rows);
        (double[] sizes, double[] cases) = Record(times);
        Infections += cases.Sum();
        int top = Array.IndexOf(sizes, sizes.Max());
        if (infected.Length > 0 && !(Peak?.Size > sizes[top]))
        {
            double reach = PeakReach * (times[1] - times[0]);
            Peak = (sizes[top], times[top]);
            peakWindow = (Math.Max(times[top] - reach, model.Layout.StartTime), times[top] + reach);
        }

        return sizes[^1] + cases[^(Rows / 4)..].Sum()
            + (times[0] == model.Layout.StartTime ? sizes[0] + cases.Sum() : 0);
    }

    (double[] Sizes, double[] Cases) Record(double[] times)
    {
        Trajectory run = driver.Record(times, cancellation);
        return (run.Total(infected), run.Total(infectionColumns));
    }

    // False if the few who are left could start another wave.
    bool Settle(double[] slots, bool isZero)
    {
        double[] state = Aftermath.Survivors(model, slots);
        if (model.ActiveTotal(state) < Extinct * model.Population)
        {
            double[] extinct = [.. state.Select((size, stock) => model.Structure.Active[stock] ? 0 : size)];
            Final = new(extinct, new bool[model.Count], []);
            return true;
        }

        Final = RestingState.From(model, state, hasInitialAges: false, cancellation, out string? reason)
            ?? throw new ComputationException($"After the outbreak there is no limit: {reason}.");

        // A zero may be an underflow. The solver says so only once the run has come to where the infection can grow.
        return !Aftermath.Returns(model, Final, cancellation) || (isZero && model.Structure.Active.Members()
            .Where(stock => model.Is(stock, StockKind.Compartment))
            .All(stock => Math.Abs(state[stock] - Final.State[stock]) <= Reached * model.Population));
    }

    void RefinePeak()
    {
        if (Peak is null)
        {
            return;
        }

        driver.Restart(model.Instance);
        (double from, double to) = peakWindow;
        double[] times = OutputTimes.Every(from, to, (to - from) / PeakRows);
        double[] sizes = Record(times).Sizes;
        int top = Array.IndexOf(sizes, sizes.Max());
        (double offset, double size) = RunRows.RefinePeak(sizes, top);
        Peak = (size, times[top] + offset * (times[1] - times[0]));
    }
}
