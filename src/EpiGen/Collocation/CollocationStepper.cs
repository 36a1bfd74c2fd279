using static EpiGen.Collocation.CollocationTuning;

namespace EpiGen.Collocation;

/// <summary>Radau collocation on eight nodes. It takes any model: stiff, with memory, or sliding.</summary>
internal sealed class CollocationStepper : IStepper
{
    readonly RunState state;
    readonly ErrorFloors floors;
    readonly CollocationStep step;
    readonly HeldShares shares;
    readonly NodeEquations equations;
    readonly StepSolver solver;
    readonly StepError errors;
    readonly NoiseAllowance noise;
    StepLength lengths;
    ComputationException? thrown;
    int shortestInARow;

    public CollocationStepper(RunState state, ErrorFloors floors)
    {
        (this.state, this.floors, step) = (state, floors, new(state, floors));
        (shares, errors, noise) = (new(state, floors, step), new(state, floors, step), new(state, floors, step));
        equations = new(state, step, shares);
        solver = new(state, floors, step, equations, shares);
    }

    public IDenseStep Step => step;

    public bool IsNearlyStuck { get; private set; }

    public void Start(double lastLength)
    {
        double first = Lengths.First * floors.TimeScale * ApproximateRoot.InverseEighth(1 / state.Tolerance);
        first = Math.Clamp(lastLength, Lengths.LeastFirst * first, first);
        lengths = new(first, hasHistories: !state.Histories.All.IsEmpty);
        (shortestInARow, IsNearlyStuck, errors.Worst) = (0, false, 0);
        step.Reset();
        equations.Reset();
        solver.Reset();
    }

    public bool TryStep(double limit, bool isAtOnset)
    {
        (double now, double scale, IsNearlyStuck) = (state.Now, floors.TimeScale, false);
        if (isAtOnset)
        {
            double rise = Math.Max((now - state.Origin) / Lengths.StepsPerOnset, Lengths.ShortestOnset * scale);
            lengths.Wanted = Math.Min(lengths.Wanted, rise);
        }

        double shortest = Math.Max(Lengths.ShortestShare * scale, Lengths.ShortestTicks * state.ResolutionAt(now));
        for (bool wasRejected = false; ; wasRejected = true, state.Counts.Rejections++)
        {
            double length = Math.Max(lengths.Wanted, shortest);
            step.Begin(lengths.Propose(now, limit, shortest), isUnresolved: lengths.Wanted <= shortest);
            double error = Attempt();
            if (error <= 1 && !step.IsUnresolved && FindMissedForcing() is >= 0 and double miss)
            {
                lengths.Wanted = step.Length * Math.Clamp(miss, Lengths.DeepestCut, Lengths.MildestMissCut);
            }
            else if (error <= 1 || (step.IsUnresolved && double.IsFinite(error) && errors.IsBalanced()))
            {
                Accept();
                lengths.Plan(error, step, wasRejected);
                IsNearlyStuck = length < Lengths.NearlyShortest * shortest && shortestInARow < Lengths.MostShortest;
                return shortestInARow < Lengths.MostShortest;
            }
            else if (step.IsUnresolved)
            {
                return false;
            }
            else
            {
                Reject(error, wasRejected);
            }
        }
    }

    public void Commit(double theta, double end)
    {
        foreach (StepConvolution convolution in equations.Convolutions)
        {
            convolution.Commit(step.Nodes, step.Length, theta, end);
        }

        if (theta < Lengths.LittleUsed)
        {
            lengths.Hold();
        }
    }

    public ComputationException Explain()
    {
        if (thrown is not null)
        {
            return thrown;
        }

        double[] slots = state.Point.ToArray();
        state.Dynamics.Evaluate(slots);
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            double change = Lengths.LookAhead * step.Length * slots[state.Size + compartment];
            step.Nodes[compartment] = Vector512.Create(slots[compartment] + change);
        }

        equations.Rates.Evaluate();
        return Failures.Stuck(state, slots, [.. step.Nodes.ToArray().Select(slot => slot[Radau.Last])], errors.Worst);
    }

    /// <summary>The error of the step over what is allowed, or NaN where its equations were not solved.</summary>
    double Attempt()
    {
        try
        {
            thrown = null;
            equations.Prepare();
        }
        catch (ComputationException failure)
        {
            // Steps run ahead of the time asked for, and the model need not be defined there.
            thrown = failure;
            return double.NaN;
        }

        double error = solver.Solve() ? errors.Estimate() : double.NaN;
        return state.Held.Count > 0 ? shares.Judge(error) : error;
    }

    double FindMissedForcing()
    {
        try
        {
            return state.Layout.ForcingSlots.Count > 0 ? errors.FindMissedForcing() : double.NaN;
        }
        catch (ComputationException)
        {
            // Shorter steps find where the model's code ceases to work.
            return Lengths.ThrownCut;
        }
    }

    void Accept()
    {
        shortestInARow = step.IsUnresolved ? shortestInARow + 1 : 0;
        if (step.IsUnresolved)
        {
            noise.AcceptResidue();
        }

        if (shortestInARow >= Lengths.ShortestUntilNoise)
        {
            noise.AcceptRoughness();
        }
    }

    void Reject(double error, bool isRepeated)
    {
        noise.AllowForBalance();
        if (error > 1 && errors.IsRateWorst)
        {
            noise.AllowForCancellation();
        }

        lengths.Cut(error, step.Length, isRepeated);
    }
}
