namespace EpiGen.Runs;

/// <summary>A simulation of any model, without its generated types. It keeps its memory from run to run.</summary>
internal sealed class RunDriver : StateSource
{
    /// <summary>A run that is stuck within this many resolutions of a time has got there: no step is shorter.</summary>
    const double AlmostThere = 32;

    readonly RunState state;
    readonly Timeline timeline;

    // A generated state copies only compartments without axes. Where there are none, sizes wait until they are read.
    readonly bool isLazy;
    (int Generation, int First, int End) shown;

    // A new instance is read into a spare, so that one that is refused leaves the run as it was.
    Dynamics? spare;
    double[] slots = [];
    int observed = -1;

    // The θ up to which the accepted step's flows are counted.
    double metered;

    // Times before this lie within that step. It is renewed whenever the run has moved on by itself.
    double readable;
    bool isFresh, isMetering;
    Exception? broken;

    public RunDriver(IModel model, SolverOptions? options = null, StepperList? steppers = null)
        : this(new Dynamics(model), options ?? SolverOptions.Default, steppers ?? Steppers.ForRun)
    {
    }

    RunDriver(Dynamics dynamics, SolverOptions options, StepperList steppers)
        : base(dynamics.Layout.Shape)
    {
        Options = options;
        state = new RunState(dynamics, options.Tolerance);
        timeline = new Timeline(state, steppers);
        isLazy = Shape.MembersOf(MemberKind.Compartment).All(member => Shape.Member(member).Axes.Count > 0);
        Begin(dynamics, null);
    }

    public SolverOptions Options { get; }

    public BoundModel Model => state.Dynamics.Model;

    public double Time { get; private set; }

    public WorkCounts Counts => state.Counts;

    /// <summary>Accepted steps since the start.</summary>
    public long Steps => Counts.Steps;

    /// <summary>The steps and cohorts that the run remembers now.</summary>
    public int PastEntryCount => state.Histories.EntryCount;

    /// <summary>What may make the values so far wrong.</summary>
    public IReadOnlyList<string> Warnings => timeline.Warnings(Time);

    public void Restart(IModel model, SteadyStart? from = null)
    {
        Dynamics dynamics = ReadIntoSpare(model);
        if (from is not null && from.Compartments.Length != dynamics.Layout.CompartmentCount)
        {
            throw new ModelException(
                "The equilibrium belongs to a model with other axes. Analyse this instance instead.");
        }

        spare = state.Dynamics;
        Begin(dynamics, from);
    }

    public void Change(IModel model)
    {
        ThrowIfBroken();
        Dynamics dynamics = ReadIntoSpare(model);
        ChangeCheck.Require(state, dynamics);
        spare = state.Dynamics;
        foreach (KernelTable table in state.Histories.Tables)
        {
            table.Set.Use(dynamics.Model.System);
        }

        try
        {
            timeline.Change(dynamics, Time);
        }
        catch (Exception failure)
        {
            Break(failure);
            throw;
        }

        Show(Time);
    }

    /// <summary>Says how far the run will be advanced, so that the model's code is asked about no later time.</summary>
    public void EndAt(double until) => state.Until = until;

    public void AdvanceTo(double time, CancellationToken cancellation = default)
    {
        // Most calls land within the step at hand.
        if (time >= Time && time < readable)
        {
            ShowWithin(time);
            return;
        }

        Advance(time, Steps, cancellation);
    }

    /// <summary>Every slot at <see cref="Time"/>, evaluated and observed.</summary>
    public ReadOnlySpan<double> Slots()
    {
        ThrowIfBroken();
        Span<double> used = slots.AsSpan(0, state.Layout.SlotCount);
        if (observed != Generation)
        {
            timeline.Observe(Time, used);
            observed = Generation;
        }

        return used;
    }

    public override ReadOnlySpan<double> Sizes(int first, int count)
    {
        // Whoever reads a second member is likely to want all.
        if (isLazy && (shown.Generation != Generation || first < shown.First || first + count > shown.End))
        {
            shown = shown.Generation != Generation ? (Generation, first, first + count) : (Generation, 0, state.Size);
            ReadSizes(Time, shown.First, shown.End);
        }

        return Cells.AsSpan(first, count);
    }

    public override ReadOnlySpan<double> Output(int member) =>
        Failures.RequireOutput(state.Layout, member, Slots(), Time);

    /// <summary>Runs through increasing times. The first row's flows count from now, with the start's jumps.</summary>
    public Trajectory Record(double[] times, CancellationToken cancellation = default) =>
        Record(times, new(), Extras.All, cancellation);

    /// <inheritdoc cref="Record(double[], CancellationToken)"/>
    public Trajectory Record(double[] times, TrajectoryBuffer buffer, Extras extras, CancellationToken cancellation)
    {
        OutputTimes.Check(times, Time - state.ResolutionAt(Time));
        buffer.Reset(Shape, times);
        if (!isFresh)
        {
            state.Moved.Clear();
        }

        metered = timeline.ThetaOf(Time);
        (isMetering, state.Until) = (extras.HasFlag(Extras.Flows), times.Length > 0 ? times[^1] : state.Until);
        try
        {
            long firstStep = Steps;
            ReadOnlySpan<int> outputs = extras.HasFlag(Extras.Outputs) ? Shape.Outputs : [];
            for (int row = 0; row < times.Length; row++)
            {
                Advance(times[row], firstStep, cancellation);
                buffer.Write(row, 0, Compartments);
                foreach (int member in outputs)
                {
                    buffer.Write(row, Shape.ColumnOf(member), Output(member));
                }

                if (isMetering)
                {
                    buffer.Write(row, Shape.FirstFlowColumn, state.Moved);
                    state.Moved.Clear();
                }
            }
        }
        finally
        {
            (isMetering, state.Until) = (false, double.PositiveInfinity);
        }

        buffer.Warnings = Warnings;
        return new Trajectory(buffer);
    }

    void Advance(double time, long firstStep, CancellationToken cancellation)
    {
        ThrowIfBroken();
        if (!(time >= Time - state.ResolutionAt(Time) && time < double.PositiveInfinity))
        {
            throw new ModelException(
                Text.Of($"Cannot advance to time {time}: it must be finite, and the clock is already at {Time}."));
        }

        isFresh = false;
        try
        {
            while (!timeline.Covers(time))
            {
                if (timeline.Step is { } step)
                {
                    Commit(step);
                }
                else if (!TryAccept(time, firstStep, cancellation))
                {
                    break;
                }
            }
        }
        catch
        {
            Show(Math.Max(Time, state.Now));
            throw;
        }

        MeterTo(time);
        Show(time);
    }

    bool TryAccept(double time, long firstStep, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (timeline.Failure is { } failure)
        {
            // A model may be defined just up to the time asked for.
            return time - state.Now <= AlmostThere * state.ResolutionAt(time) ? false : throw failure;
        }

        if (Counts.Steps++ - firstStep >= Options.MaxSteps)
        {
            throw Failures.TooManySteps(state, Options.MaxSteps, timeline.Chatter.Culprit);
        }

        timeline.Accept();
        metered = 0;
        return true;
    }

    void MeterTo(double time)
    {
        if (isMetering && timeline.Step is { } step)
        {
            step.AddFlows(metered, metered = timeline.ThetaOf(time), state.Moved);
        }
    }

    void Commit(IDenseStep step)
    {
        MeterTo(timeline.StepEnd);
        try
        {
            timeline.Commit(step);
        }
        catch (Exception failure)
        {
            Break(failure);
            throw;
        }
    }

    void Show(double time)
    {
        readable = broken is null && timeline.Step is not null ? timeline.Covered : double.NegativeInfinity;
        ShowWithin(time);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void ShowWithin(double time)
    {
        (Time, Generation) = (time, Generation + 1);
        if (!isLazy)
        {
            ReadSizes(time, 0, state.Size);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void ReadSizes(double time, int first, int end)
    {
        if (timeline.Step is { } step)
        {
            step.ReadSizes(timeline.ThetaOf(time), Cells, first, end);
        }
        else
        {
            ReadCommitted();
        }
    }

    void ReadCommitted()
    {
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            Cells[compartment] = Math.Max(state.Point[compartment], 0);
        }
    }

    Dynamics ReadIntoSpare(IModel model)
    {
        // These can still be read if what follows breaks the run.
        _ = Compartments;
        spare?.Bind(model);
        return spare ??= new Dynamics(model);
    }

    void Begin(Dynamics dynamics, SteadyStart? from)
    {
        try
        {
            state.Reset(dynamics, from);
            Buffers.Grow(ref slots, state.Layout.SlotCount);
            Cells = Cells.Length >= state.Size + Block.Size ? Cells : new double[state.Size + Block.Size];
            (Shape, isFresh, broken) = (state.Layout.Shape, true, null);
            timeline.Start();
        }
        catch (Exception failure)
        {
            Break(failure);
            throw;
        }

        Show(state.Now);
    }

    // A start or a jump that failed halfway has left no state to go on from.
    void Break(Exception failure) => (broken, readable) = (failure, double.NegativeInfinity);

    void ThrowIfBroken()
    {
        if (broken is not null)
        {
            throw new ComputationException($"{broken.Message} Restart the simulation to go on.", broken);
        }
    }
}
