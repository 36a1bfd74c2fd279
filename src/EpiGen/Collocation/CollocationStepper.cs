using EpiGen.Kernels;
using EpiGen.Stepping;

namespace EpiGen.Collocation;

/// <summary>Finds the next step that meets the tolerance, and decides whether it needs Newton's method.</summary>
internal sealed class CollocationStepper
{
    const double Safety = 0.85;
    const double MostGrowth = 5;

    /// <summary>Plain iteration that fails this often in a short while means that the model is stiff.</summary>
    const double StrikesToStiff = 2.5;

    /// <summary>A run is stuck after this many steps in a row at the shortest length.</summary>
    const int MostShortest = 500;

    readonly RunState state;
    readonly ForcingScan scan;
    double timeScale, wanted, lastWanted, shortest, lastIdeal, lastTrend, strikes, savedChange;
    int stiffStay, stiffStepsLeft, shortestInARow;

    public CollocationStepper(RunState state)
    {
        this.state = state;
        Errors = new(state);
        Equations = new(state, Errors);
        scan = new(state, Errors);
    }

    public ErrorControl Errors { get; }

    public StepEquations Equations { get; }

    /// <summary>Whether the last step was as short as the clock allows, and so accepted whatever its error.</summary>
    public bool IsUnresolved => shortestInARow > 0;

    /// <summary>Whether the last step was found, but is within a few cuts of that length.</summary>
    public bool IsNearlyStuck { get; private set; }

    /// <summary>What the model's code threw in the last attempt, if anything.</summary>
    public ComputationException? Thrown { get; private set; }

    /// <summary>Begins a run, from slots that have been evaluated.</summary>
    public void Reset()
    {
        timeScale = double.PositiveInfinity;
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            double lifetime = Math.Abs(state.Point[compartment] / state.Point[state.Size + compartment]);
            timeScale = lifetime > 0 && lifetime < timeScale && !state.Dynamics.IsAgeDependent(compartment)
                ? lifetime : timeScale;
        }

        foreach (KernelTable table in state.Histories.Tables)
        {
            timeScale = Math.Min(timeScale, table.Set.Scale);
        }

        // Near an equilibrium the rates of change say nothing of how fast the model is.
        timeScale = Math.Min(timeScale, 10);
        (wanted, shortest) = (2 * timeScale * ApproximateRoot.InverseEighth(1 / state.Tolerance), 1e-14 * timeScale);
        (lastIdeal, lastTrend, strikes, stiffStay, stiffStepsLeft, shortestInARow) = (0, 0, 0, 2, 0, 0);
        (IsNearlyStuck, savedChange) = (false, 1);
        Errors.Reset(timeScale);
        Equations.Reset();
    }

    /// <summary>
    /// The first to leave an initial cohort rise from nothing, on the scale of their age. Rejections would find that slowly.
    /// </summary>
    public void ExpectSteepRise() => wanted = Math.Min(wanted, Math.Max((state.Now - state.Origin) / 3, 0.01 * timeScale));

    /// <summary>
    /// Little of the last step was used. Were the next to grow all the same, a row of events at one time would make it
    /// so long that rounding swamps it.
    /// </summary>
    public void HoldLength() => wanted = Math.Min(wanted, lastWanted);

    /// <summary>
    /// Leaves an accepted step that ends no later than <paramref name="limit"/> in the workspace. False if there is
    /// none.
    /// </summary>
    public bool TryStep(double limit)
    {
        Errors.Observe();
        IsNearlyStuck = false;
        double now = state.Now, floor = Math.Max(shortest, 8 * state.ResolutionAt(now));
        for (int failures = 0; ; failures++, state.Counts.Rejections++)
        {
            double length = Math.Max(wanted, floor), room = limit - now;
            bool isShortest = wanted <= floor;
            double end = room <= 1.1 * length ? limit : now + (room < 2 * length ? room / 2 : length);
            state.Step = new StepFrame(now, end, state.ResolutionAt(Math.Max(Math.Abs(now), Math.Abs(end))));
            double error = Attempt(isShortest);
            if (error <= 1 && !isShortest && state.Layout.ForcingSlots.Count > 0 && FindMiss() is >= 0 and double miss)
            {
                wanted = (end - now) * Math.Clamp(miss, 0.1, 0.8);
                continue;
            }

            if (error <= 1 || (isShortest && double.IsFinite(error) && Errors.IsBalanced()))
            {
                shortestInARow = isShortest ? shortestInARow + 1 : 0;
                if (isShortest)
                {
                    Errors.AcceptResidue();
                }

                if (shortestInARow >= 3)
                {
                    Errors.AcceptNoise();
                }

                lastWanted = length;
                Plan(error, end - now, failures > 0, isClipped: end - now < 0.99 * length);
                IsNearlyStuck = length < 100 * floor && shortestInARow < MostShortest;
                return shortestInARow < MostShortest;
            }

            if (isShortest)
            {
                return false;
            }

            Errors.AllowForBalance();
            if (error > 1 && Errors.IsRateWorst)
            {
                Errors.AllowForCancellation();
            }

            // An error that survives a cut is no longer of high order: a singularity is near.
            double cut = double.IsNaN(error) ? 0.4 : Math.Max(0.1, Safety * Headroom(error));
            wanted = (end - now) * (failures >= 1 ? Math.Min(cut, 0.2) : cut);
        }
    }

    double FindMiss()
    {
        try
        {
            return scan.FindMiss();
        }
        catch (ComputationException)
        {
            // Shorter steps find where the model's code ceases to work.
            return 0.5;
        }
    }

    /// <summary>The error of the step over what is allowed, or NaN where its equations were not solved.</summary>
    double Attempt(bool isShortest)
    {
        try
        {
            Thrown = null;
            Equations.Prepare(isShortest);
        }
        catch (ComputationException failure)
        {
            // Steps run ahead of the time asked for, and the model need not be defined there.
            Thrown = failure;
            return double.NaN;
        }

        if (stiffStepsLeft == 0)
        {
            if (Equations.Solve(isStiff: false))
            {
                strikes *= 0.9;
                return Estimate();
            }

            if (++strikes < StrikesToStiff && !isShortest)
            {
                return double.NaN;
            }

            // A model that keeps turning stiff stays with Newton's method for longer each time.
            (strikes, stiffStay) = (1, Math.Min(2 * stiffStay, 1024));
            stiffStepsLeft = stiffStay;
        }

        if (!Equations.Solve(isStiff: true))
        {
            return double.NaN;
        }

        stiffStepsLeft -= stiffStepsLeft > 1 || Equations.Newton.Stiffness < 3 ? 1 : 0;
        return Estimate();
    }

    double Estimate() => state.Sliding.IsActive ? state.Sliding.Judge(Errors.Estimate()) : Errors.Estimate();

    void Plan(double error, double length, bool wasRejected, bool isClipped)
    {
        double headroom = Safety * Headroom(error), ideal = length * Math.Min(headroom, MostGrowth);
        if (isClipped)
        {
            // A step cut short by a breakpoint says little about a longer one.
            (wanted, lastIdeal) = (headroom > 1.2 ? Math.Max(wanted, ideal) : ideal, 0);
            return;
        }

        // Gustafsson's rule: follow the trend of the ideal length, as when leaving a singularity or nearing a peak.
        double trend = lastIdeal > 0 && headroom < MostGrowth ? ideal / lastIdeal : 1;
        double followed = trend < 1 ? Math.Max(trend, 0.8) : Math.Clamp(Math.Min(trend, lastTrend), 1, 2.5);
        wanted = wasRejected ? Math.Min(ideal, length) : Math.Min(ideal * followed, length * MostGrowth);
        wanted = state.Histories.Tracks.IsEmpty ? wanted : length * Steadied(wanted / length);
        wanted = shortestInARow > 0 ? 2 * Math.Max(length, wanted) : wanted;
        (lastIdeal, lastTrend) = (ideal, trend);
    }

    /// <summary>
    /// A step of the same length can use the same weights for its convolutions, so small changes are saved up. Dropping
    /// them would stop the steps from growing where the error is noise.
    /// </summary>
    double Steadied(double change)
    {
        double total = change is > 0.95 and < 1.15 ? change * savedChange : change;
        savedChange = total is > 0.95 and < 1.15 ? total : 1;
        return total / savedChange;
    }

    // The error goes as the 8th power of the length.
    static double Headroom(double error) => ApproximateRoot.InverseEighth(error);
}
