namespace EpiGen.Stepping;

/// <summary>
/// A start at an equilibrium, or near one. Each timed compartment has ages in proportion to survival · e^(−m · age),
/// and each delayed signal has always had its value.
/// </summary>
/// <param name="Compartments">The sizes to begin with.</param>
/// <param name="Slots">All slots at the equilibrium, which give each m and each signal.</param>
internal sealed record SteadyStart(double[] Compartments, double[] Slots);

/// <summary>A run at its committed time: the model, its past and its slots. Only the timeline moves it.</summary>
internal sealed class RunState
{
    readonly List<int> integrated = [], remembered = [];
    readonly LaneModel laneModel = new();
    double[] point = [], outflows = [], moved = [], forcings = [];
    int slotCount;
    bool hasLanes;

    public RunState(Dynamics dynamics, double tolerance) =>
        (Dynamics, Layout, Tolerance, Histories) = (dynamics, dynamics.Layout, tolerance, new(tolerance, Counts));

    public double Tolerance { get; }

    public WorkCounts Counts { get; } = new();

    public Dynamics Dynamics { get; private set; }

    public ModelLayout Layout { get; private set; }

    public HistorySet Histories { get; }

    public HeldSwitches Held { get; } = new();

    /// <summary>The number of compartments, which is also the slot of the first one's rate of change.</summary>
    public int Size { get; private set; }

    /// <summary>The time up to which the past is final.</summary>
    public double Now { get; set; }

    /// <summary>The slots at <see cref="Now"/>. Inputs, inflows, losses and signals are always current.</summary>
    /// <remarks>A pack may be read past its end.</remarks>
    public Span<double> Point => point.AsSpan(0, slotCount);

    /// <summary>
    /// What each flow has moved since the last reading. Counting from the start would lose a small number in the
    /// difference of two large ones.
    /// </summary>
    public Span<double> Moved => moved.AsSpan(0, Layout.Shape.ColumnCount - Layout.Shape.FirstFlowColumn);

    /// <summary>The instance in every lane, which many runs never need.</summary>
    public LaneModel LaneModel
    {
        get
        {
            if (!hasLanes)
            {
                laneModel.Load(Dynamics);
                hasLanes = true;
            }

            return laneModel;
        }
    }

    /// <summary>The compartments whose size is the integral of their rate of change.</summary>
    public ReadOnlySpan<int> Integrated => integrated.Span();

    /// <summary>The slots that a step convolves: the other compartments, and exits, weights and delays.</summary>
    public ReadOnlySpan<int> Remembered => remembered.Span();

    public StepFrame Instant => new(Now, Now, ResolutionAt(Now));

    /// <summary>What lies no later than this is due now.</summary>
    public double Due => Now + ResolutionAt(Now);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StepFrame FrameTo(double end) => new(Now, end, ResolutionAt(double.MaxNative(Math.Abs(Now), Math.Abs(end))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ResolutionAt(double time) =>
        StepFrame.ClockRounding * double.MaxNative(Math.Abs(time), Math.Abs(Origin));

    /// <summary>The start time of the run.</summary>
    public double Origin { get; private set; }

    /// <summary>The end of the run, where it is known. The model's code is not asked about a later time.</summary>
    public double Until { get; set; }

    /// <summary>Fills the forcings at a time, or at the run's end if a nudge has taken it past that.</summary>
    public void Force(double time, Span<double> values) => Dynamics.Model.Force(Math.Min(time, Until), values);

    /// <summary>Fills the forcings at θ of a step. A jump on either end of it is seen from within.</summary>
    public void Force(in StepFrame step, double theta, Span<double> values)
    {
        double nudge = Math.Min(step.NudgeAt(0), step.Length / 2);
        Force(step.Start + Math.Clamp(theta * step.Length, nudge, step.Length - nudge), values);
    }

    /// <summary>Fills the forcings and the switches at the nodes of a step.</summary>
    public void FillGiven(in StepFrame step, Span<Lanes> nodes)
    {
        if (Layout.ForcingSlots.Count > 0)
        {
            Lanes times = step.SidesOf(step.Length) + Now;
            for (int node = 0; node <= Radau.Last; node++)
            {
                Force(times[node], forcings);
                foreach (int slot in Layout.ForcingSlots)
                {
                    nodes[slot].At(node) = forcings[slot];
                }
            }
        }

        foreach (StateSwitch comparison in Layout.Switches)
        {
            nodes[comparison.Slot] = Vector512.Create(Point[comparison.Slot]);
        }
    }

    /// <summary>What leaves each compartment per time, at evaluated slots. It lasts until the next call.</summary>
    public ReadOnlySpan<double> Outflows(ReadOnlySpan<double> slots)
    {
        Span<double> sums = Buffers.Cleared(ref outflows, Size);
        foreach (ref readonly Channel channel in Layout.Channels.Span())
        {
            if (channel.From >= 0)
            {
                sums[channel.From] += slots[channel.Slot];
            }
        }

        return sums;
    }

    /// <summary>The point, copied into an array that the caller keeps.</summary>
    public Span<double> CopyPoint(ref double[] copy)
    {
        Buffers.Grow(ref copy, slotCount);
        Point.CopyTo(copy);
        return copy.AsSpan(0, slotCount);
    }

    /// <summary>Goes to the start of a run.</summary>
    public void Reset(Dynamics model, SteadyStart? from)
    {
        Counts.Clear();
        Use(model);
        ReadOnlySpan<double> sizes = from is null ? Layout.Initial.Span() : from.Compartments;
        Histories.Declare(model);
        if (from is null)
        {
            Histories.FillInitialAges(model, sizes);
        }
        else
        {
            foreach (KeptHistory history in Histories.All)
            {
                history.FillSteady(Layout.StartTime, sizes, from.Slots);
            }
        }

        (Size, Now, Origin) = (sizes.Length, Layout.StartTime, Layout.StartTime);
        (Until, slotCount) = (double.PositiveInfinity, Layout.SlotCount);
        sizes.CopyTo(Buffers.Cleared(ref point, Layout.SlotCount + Block.Size));
        Buffers.Cleared(ref moved, Layout.Shape.ColumnCount - Layout.Shape.FirstFlowColumn);
        Buffers.Grow(ref forcings, slotCount);
        integrated.Clear();
        remembered.Clear();
        for (int compartment = 0; compartment < Size; compartment++)
        {
            if (!model.IsAgeDependent(compartment))
            {
                integrated.Add(compartment);
            }
        }

        foreach (KeptHistory history in Histories.Stepped)
        {
            remembered.AddRange(history.Slots.Span());
        }
    }

    /// <summary>Takes the parameters of an instance with the same structure.</summary>
    public void Use(Dynamics model) => (Dynamics, Layout, hasLanes) = (model, model.Layout, false);

    /// <summary>All inputs at θ of the accepted step, but for the delays that only outputs read.</summary>
    /// <remarks>A step's error or the model's fault may take a size below 0. It is cut off at the lowest.</remarks>
    public void ReadInputs(IDenseStep step, double theta, Span<double> values, double lowest = 0)
    {
        step.ReadUnknowns(theta, values, lowest);
        foreach (StateSwitch comparison in Layout.Switches)
        {
            values[comparison.Slot] = point[comparison.Slot];
        }

        Force(step.Frame, theta, values);
    }
}
