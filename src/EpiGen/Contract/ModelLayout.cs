namespace EpiGen.Contract;

/// <summary>
/// Where <see cref="ModelSystem.Bind"/> declares an instance: first its axes, then its checked values, then the meaning
/// of its slots. Members are known by their place in <see cref="ModelInfo.Members"/>, compartments by their slot.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ModelLayout
{
    // What rounding may leave of a share that is 0 or 1.
    const double ShareRounding = 1e-12;

    readonly int[] firstSlots;
    bool[] isTimed = [];
    double[] constants = [];
    int constantCount;

    internal ModelLayout(ModelInfo info)
    {
        Shape = ModelShape.Of(info);
        firstSlots = new int[info.Members.Count];
    }

    internal ModelShape Shape { get; private set; }

    internal ModelInfo Info => Shape.Info;

    internal double StartTime { get; private set; }

    internal int SlotCount { get; private set; }

    /// <summary>The slot after the last channel's.</summary>
    internal int FluxesEnd { get; private set; }

    internal int CompartmentCount => Initial.Count;

    internal ReadOnlySpan<double> Constants => constants.AsSpan(0, constantCount);

    internal List<double> Initial { get; } = [];

    internal List<Channel> Channels { get; } = [];

    internal List<TimedCompartment> TimedCompartments { get; } = [];

    internal List<SojournExit> Exits { get; } = [];

    internal List<WeightedHistory> WeightedHistories { get; } = [];

    internal List<DelayedHistory> DelayedHistories { get; } = [];

    internal List<InitialAges> InitialAgeShapes { get; } = [];

    internal List<Pulse> Pulses { get; } = [];

    internal List<StateSwitch> Switches { get; } = [];

    internal bool BlendsSwitches { get; private set; }

    internal List<ShareSlot> Shares { get; } = [];

    internal List<int> ForcingSlots { get; } = [];

    internal IEnumerable<double> PulseTimes => Pulses.Select(pulse => pulse.Time);

    internal bool HasInitialAges => InitialAgeShapes.Count > 0;

    /// <summary>Refuses an instance of a derived class, whose overrides the equations would miss.</summary>
    public void RequireClass(IModel model, Type expected)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.GetType() != expected)
        {
            throw new ModelException(
                $"{model.GetType().Name} may override members that the equations of {Info.Name} were generated from. "
                + "Move [Model] to the derived class.");
        }
    }

    /// <summary>Sets an axis, and returns its size.</summary>
    public int Axis(int member, Axis? axis)
    {
        Shape = Shape.With(member, axis ?? throw Checks(member).Unset());
        return axis.Count;
    }

    /// <summary>Sets the start time.</summary>
    public void Clock(int member, double start) => StartTime = Checks(member).InBounds(start);

    /// <summary>Gives a compartment the next slot. Compartments come in order of declaration.</summary>
    public void Compartment(int member, double initial) => AddCompartment(member, [initial]);

    /// <summary>Gives a compartment over one axis the next slots.</summary>
    public void Compartment(int member, double[]? initial) => AddCompartment(member, Checks(member).Sized(initial));

    /// <summary>Gives a compartment over two axes the next slots, row by row.</summary>
    public void Compartment(int member, double[,]? initial) => AddCompartment(member, Checks(member).Sized(initial));

    /// <summary>Checks a parameter against its bounds.</summary>
    public void Parameter(int member, double value) => Checks(member).InBounds(value);

    /// <summary>Checks a parameter against its axis, if it has one, and its bounds.</summary>
    public void Parameter(int member, double[]? values) => Checks(member).InBounds(Checks(member).Sized(values));

    /// <summary>Checks a parameter against its axes, if it has them, and its bounds.</summary>
    public void Parameter(int member, double[,]? values) => Checks(member).InBounds(Checks(member).Sized(values));

    /// <summary>Checks that a sojourn is set, and its mean against the bounds.</summary>
    public void Parameter(int member, Sojourn value) => Checks(member).InBounds([value]);

    /// <summary>Checks sojourns against their axis, and their means against the bounds.</summary>
    public void Parameter(int member, Sojourn[]? values) => Checks(member).InBounds(Checks(member).Sized(values));

    /// <summary>Checks that a series is set, and its values against the bounds.</summary>
    public void Parameter(int member, Series? value) =>
        Checks(member).InBounds((value ?? throw Checks(member).Unset()).Values);

    /// <summary>Checks a share of a flow, or the rest, that depends only on parameters.</summary>
    public void ConstantShare(int member, double share)
    {
        if (!IsShare(share))
        {
            throw new ModelException(DescribeBadShare(member, share));
        }
    }

    /// <summary>Checks the sum of constant shares of which no end takes the rest.</summary>
    public void ShareTotal(int member, double total) => Checks(member).SumsToOne(total);

    /// <summary>Sets the number of slots, and returns the constants for the caller to fill.</summary>
    public Span<double> Allocate(long slots, long constants)
    {
        if (slots > Limits.Terms || constants > Limits.Terms)
        {
            throw new ModelException($"{Info.Name} has {Math.Max(slots, constants)} terms, "
                + $"and the limit is {Limits.Terms}. Use smaller axes.");
        }

        (SlotCount, constantCount) = ((int)slots, (int)constants);

        // Series read them eight at a time.
        Buffers.Grow(ref this.constants, constantCount + Block.Size);
        return this.constants.AsSpan(0, constantCount);
    }

    /// <summary>One way that individuals move. <c>Evaluate</c> puts the number per time in its slot.</summary>
    /// <param name="member">The flow, rate, sojourn or pulse.</param>
    /// <param name="element">The element of the member that this counts toward.</param>
    /// <param name="from">The compartment that is left, or −1.</param>
    /// <param name="to">The compartment that is entered, or −1.</param>
    /// <param name="slot">The individuals per time, after any share.</param>
    /// <param name="source">For a sojourn or a pulse, the input slot that this is a share of.</param>
    public void Channel(int member, int element, int from, int to, int slot, int source = -1)
    {
        Channels.Add(new(member, element, from, to, slot, source));
        FluxesEnd = Math.Max(FluxesEnd, slot + 1);
    }

    /// <summary>A compartment with a sojourn or a weighted history.</summary>
    /// <param name="compartment">The compartment.</param>
    /// <param name="inflowSlot">Where <c>Evaluate</c> puts the sum of the channels into it.</param>
    /// <param name="discountSlot">Where it puts the loss per head by rates and flows, or −1 if there are none.</param>
    public void Timed(int compartment, int inflowSlot, int discountSlot) =>
        TimedCompartments.Add(new(compartment, inflowSlot, discountSlot));

    /// <summary>
    /// Declares as timed those elements of a compartment that have been given a sojourn or a weighted history, and
    /// drops the initial ages of the others. The slots are those of the first element.
    /// </summary>
    public void TimedElements(int member, int inflowSlot, int discountSlot)
    {
        (int first, int count) = (SlotOf(member), Shape.CountOf(member));
        Buffers.Grow(ref isTimed, CompartmentCount);
        Array.Fill(isTimed, true);
        Array.Clear(isTimed, first, count);
        foreach (SojournExit exit in Exits)
        {
            isTimed[exit.Compartment] = true;
        }

        foreach (WeightedHistory history in WeightedHistories)
        {
            isTimed[history.Compartment] = true;
        }

        for (int element = 0; element < count; element++)
        {
            if (isTimed[first + element])
            {
                Timed(first + element, inflowSlot + element, discountSlot < 0 ? -1 : discountSlot + element);
            }
        }

        for (int place = InitialAgeShapes.Count - 1; place >= 0; place--)
        {
            if (!isTimed[InitialAgeShapes[place].Compartment])
            {
                InitialAgeShapes.RemoveAt(place);
            }
        }
    }

    /// <summary>An input: the individuals per time whose wait in a compartment ends by this sojourn.</summary>
    public void Exit(int member, int compartment, Sojourn sojourn, int slot)
    {
        ValueChecks.RequireSet(Info.Members[member].Name, sojourn);
        Exits.Add(new(member, compartment, sojourn, slot));
    }

    /// <summary>An input: a <see cref="History.Weighted"/> in the member <paramref name="name"/>.</summary>
    /// <remarks>One that is <paramref name="outputOnly"/> is read by <see cref="ModelSystem.Observe"/> alone.</remarks>
    public void Weighted(string name, int compartment, AgeFunction weight, int slot, bool outputOnly) =>
        WeightedHistories.Add(new(name, compartment, weight, slot, outputOnly));

    /// <summary>An input: a <see cref="History.Delayed"/> of what <c>Evaluate</c> puts in the signal's slot.</summary>
    /// <remarks>One that is <paramref name="outputOnly"/> is read by <see cref="ModelSystem.Observe"/> alone.</remarks>
    public void Delayed(string name, Sojourn sojourn, double before, int signalSlot, int slot, bool outputOnly)
    {
        ValueChecks.RequireSet(name, sojourn);
        if (!double.IsFinite(before))
        {
            throw new ModelException(Text.Of($"The delay in {name} has {before} as its value before the start."));
        }

        DelayedHistories.Add(new(name, sojourn, before, signalSlot, slot, outputOnly));
    }

    /// <summary>The shape of the ages of those in a compartment at the start.</summary>
    public void InitialAges(int member, int compartment, AgeFunction shape) =>
        InitialAgeShapes.Add(new(member, compartment, shape));

    /// <summary>
    /// At each time, moves the <paramref name="count"/> amounts that <see cref="ModelSystem.ObservePulse"/> puts from
    /// <paramref name="amountSlot"/> on. The inputs from <paramref name="slot"/> on are their rates, the sources of
    /// their channels: 0, but for an impulse at those times.
    /// </summary>
    public void Pulse(int member, ReadOnlySpan<double> times, int amountSlot, int slot, int count = 1)
    {
        foreach (double time in times)
        {
            if (double.IsNaN(time))
            {
                throw new ModelException($"A time of the pulse {Info.Members[member].Name} is NaN.");
            }

            Pulses.Add(new(member, time, amountSlot, slot, count));
        }
    }

    /// <summary>A pulse at a single time.</summary>
    public void Pulse(int member, double time, int amountSlot, int slot, int count = 1) =>
        Pulse(member, [time], amountSlot, slot, count);

    /// <summary>
    /// An input that is 1 or 0 for a comparison on the state. It is 1 while the gap that <c>Evaluate</c> puts in
    /// <paramref name="gapSlot"/> is above 0, or, if it is not strict, at 0.
    /// </summary>
    public void Switch(string name, bool isStrict, int gapSlot, int slot) =>
        Switches.Add(new(name, isStrict, gapSlot, slot));

    /// <summary>Says that <c>Evaluate</c> is affine in the switches, and takes positions between 0 and 1.</summary>
    public void BlendSwitches() => BlendsSwitches = true;

    /// <summary>A share of a flow, or the rest, that varies in a run and so is watched for leaving 0 to 1.</summary>
    public void Share(int member, int slot) => Shares.Add(new(member, slot));

    /// <summary>An input that <see cref="ModelSystem.Force"/> fills.</summary>
    public void Forcing(int slot) => ForcingSlots.Add(slot);

    /// <summary>Where <see cref="ModelSystem.Observe"/> puts the first element of an output.</summary>
    public void Output(int member, int slot) => firstSlots[member] = slot;

    internal static bool IsShare(double share) => share is >= -ShareRounding and <= 1 + ShareRounding;

    internal bool HasValidShares(double[] values) => Shares.TrueForAll(share => IsShare(values[share.Slot]));

    internal string DescribeBadShare(int member, double share) => $"The shares of {Info.Members[member].Name} "
        + Text.Of($"must each lie from 0 to 1 and sum to 1, but one comes to {share:G6}.");

    /// <summary>The slot of the first element of a compartment or output.</summary>
    internal int SlotOf(int member) => firstSlots[member];

    /// <summary>Whether another instance of the class has the same axes, slots and channels.</summary>
    internal bool HasStructureOf(ModelLayout other) => other == this
        || (Shape.FirstDifferentAxis(other.Shape) < 0 && SlotCount == other.SlotCount
            && constantCount == other.constantCount && Exits.Count == other.Exits.Count
            && DelayedHistories.Count == other.DelayedHistories.Count
            && Channels.Span().SequenceEqual(other.Channels.Span())
            && WeightedHistories.Span().SequenceEqual(other.WeightedHistories.Span()));

    internal void Clear()
    {
        (StartTime, FluxesEnd) = (0, 0);
        Initial.Clear();
        Channels.Clear();
        TimedCompartments.Clear();
        Exits.Clear();
        WeightedHistories.Clear();
        DelayedHistories.Clear();
        InitialAgeShapes.Clear();
        Pulses.Clear();
        Switches.Clear();
        BlendsSwitches = false;
        Shares.Clear();
        ForcingSlots.Clear();
    }

    ValueChecks Checks(int member) => new(Shape, member);

    void AddCompartment(int member, ReadOnlySpan<double> initial)
    {
        Checks(member).AreSizes(initial);
        firstSlots[member] = Initial.Count;
        Initial.AddRange(initial);
    }
}
