namespace EpiGen.Breaks;

/// <summary>Moves individuals at an instant: pulses, and cohorts whose fixed wait is over.</summary>
/// <remarks>
/// A jump is an impulse in a rate. Its effect on shares and delayed signals is the limit of (F(u + Λe) − F(u)) / Λ as Λ
/// grows: the slope where F is linear in that rate, and nothing where F saturates.
/// </remarks>
internal sealed class Jumps(RunState state, Breakpoints breakpoints)
{
    /// <summary>More rounds at one instant than any chain of waits has mean a loop.</summary>
    const int MostRounds = 10_000;

    /// <summary>Impulses that differ by more than this factor are moved apart, so that each stands out.</summary>
    const double WidestRatio = 1e30;

    /// <summary>A response to Λ under the first has saturated. One over the second grows faster than Λ does.</summary>
    const double Saturated = 1e-75, Superlinear = 1e60;

    /// <summary>A pulse may take this share more than there is, by rounding.</summary>
    const double Overdraft = 1e-12;

    /// <summary>Λ: it dwarfs any rate, and its square is still finite.</summary>
    static readonly double Huge = Math.ScaleB(1, 400);

    readonly List<Pulse> pulses = [];
    readonly List<(int Slot, double Amount)> departures = [], lagged = [];
    double[] spiked = [], drawn = [], gained = [];
    bool[] hasDeparture = [];
    int nextPulse;
    double lastPulse, unit;

    public double NextPulse => nextPulse < pulses.Count ? pulses[nextPulse].Time : double.PositiveInfinity;

    public ReadOnlySpan<Pulse> DuePulses
    {
        get
        {
            int end = nextPulse;
            while (end < pulses.Count && pulses[end].Time <= state.Due)
            {
                end++;
            }

            return pulses.Span()[nextPulse..end];
        }
    }

    /// <summary>Whether a cohort left this compartment in the last <see cref="Apply"/>.</summary>
    public bool HasDeparture(int compartment) => hasDeparture[compartment];

    /// <summary>Takes the model's pulses from now on. One that has just fired does not fire again.</summary>
    public void Reset(bool isRestart)
    {
        lastPulse = isRestart ? double.NaN : lastPulse;
        double resolution = state.ResolutionAt(state.Now);
        double from = lastPulse == state.Now ? Math.BitIncrement(state.Now + resolution) : state.Now - resolution;
        pulses.Clear();
        pulses.AddRange(state.Layout.Pulses);
        pulses.Sort(static (left, right) => left.Time.CompareTo(right.Time));
        nextPulse = 0;
        while (NextPulse < from)
        {
            nextPulse++;
        }
    }

    /// <summary>Applies all that is due, with the pulses' amounts at the point. True if anybody moved.</summary>
    public bool Apply()
    {
        Buffers.Cleared(ref hasDeparture, state.Size);
        departures.Clear();
        bool moved = CollectPulses();
        Move(departures, isPulse: true, isLagged: false);

        // Those who arrive where the wait is 0 go on in the next round.
        for (int round = 0; CollectCohorts(); round++)
        {
            moved = round < MostRounds ? true : throw new ComputationException(
                Text.Of($"At time {state.Now:G6}, individuals go round a loop of waits that all take no time."));
            Move(departures, isPulse: false, isLagged: false);
            Move(lagged, isPulse: true, isLagged: true);
        }

        return moved;
    }

    bool CollectPulses()
    {
        foreach (Pulse pulse in DuePulses)
        {
            (lastPulse, nextPulse) = (state.Now, nextPulse + 1);
            for (int element = 0; element < pulse.Count; element++)
            {
                double amount = state.Point[pulse.AmountSlot + element];
                if (amount != 0)
                {
                    departures.Add(amount is > 0 and < double.PositiveInfinity
                        ? (pulse.Slot + element, amount)
                        : throw Failures.BadPulse(state, pulse.Member, amount));
                }
            }
        }

        return departures.Count > 0;
    }

    bool CollectCohorts()
    {
        departures.Clear();
        lagged.Clear();
        foreach (InflowHistory history in state.Histories.Inflows)
        {
            hasDeparture[history.Compartment] |= CollectDue(history, departures);
        }

        foreach (DelayHistory history in state.Histories.Delays)
        {
            CollectDue(history, lagged);
        }

        return departures.Count + lagged.Count > 0;
    }

    bool CollectDue(KeptHistory history, List<(int Slot, double Amount)> impulses)
    {
        ReadOnlySpan<KernelAtom> atoms = history.Table.Set.Atoms.Span();
        int before = impulses.Count;
        foreach (ref Cohort cohort in history.Past.Cohorts.Items)
        {
            while (cohort.NextAtom < atoms.Length && cohort.Birth + atoms[cohort.NextAtom].Age <= state.Due)
            {
                KernelAtom atom = atoms[cohort.NextAtom++];
                impulses.Add((history.SlotOf(atom), cohort.Mass * atom.Mass));
            }
        }

        return impulses.Count > before;
    }

    /// <param name="impulses">Input slots, each with the integral of its impulse.</param>
    /// <param name="isPulse">Whether those who leave are taken from all ages, and are no cohort that is due.</param>
    /// <param name="isLagged">Whether they come out of fixed delays, and so act on any flow that reads them.</param>
    void Move(List<(int Slot, double Amount)> impulses, bool isPulse, bool isLagged)
    {
        for (unit = LargestUnder(double.PositiveInfinity); unit > 0; unit = LargestUnder(unit / WidestRatio))
        {
            MoveAlike(impulses, isPulse, isLagged);
        }

        // A power of two, so that no amount is rounded.
        double LargestUnder(double bound)
        {
            double largest = 0;
            foreach ((_, double amount) in impulses)
            {
                largest = Math.Abs(amount) < bound ? Math.Max(largest, Math.Abs(amount)) : largest;
            }

            return largest > 0 ? Math.ScaleB(1, Math.ILogB(largest) + 1) : 0;
        }
    }

    /// <summary>Moves the impulses that are under <see cref="unit"/>, but not far under.</summary>
    void MoveAlike(List<(int Slot, double Amount)> impulses, bool isPulse, bool isLagged)
    {
        state.Dynamics.Model.Evaluate(state.Point);
        Span<double> values = state.CopyPoint(ref spiked);
        foreach ((int slot, double amount) in impulses)
        {
            bool isAlike = Math.Abs(amount) < unit && Math.Abs(amount) >= unit / WidestRatio;
            values[slot] += isAlike ? Huge * (amount / unit) : 0;
        }

        state.Dynamics.Model.Evaluate(values);
        Span<double> losses = Buffers.Cleared(ref drawn, state.Size), gains = Buffers.Cleared(ref gained, state.Size);
        foreach (Channel channel in state.Layout.Channels)
        {
            if ((channel.Source >= 0) != isLagged && Response(channel.Slot) is not 0 and double amount)
            {
                state.Moved[state.Layout.Shape.FlowOf(channel)] += amount;
                Add(losses, channel.From, amount);
                Add(gains, channel.To, amount);
            }
        }

        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            Transfer(compartment, losses[compartment], gains[compartment], isPulse);
        }

        foreach (KeptHistory history in state.Histories.All)
        {
            Enter(history, history is InflowHistory inflow ? gains[inflow.Compartment] : Response(history.FeedSlot));
        }

        static void Add(Span<double> totals, int compartment, double amount)
        {
            if (compartment >= 0)
            {
                totals[compartment] += amount;
            }
        }
    }

    double Response(int slot)
    {
        double response = (spiked[slot] - state.Point[slot]) / Huge;
        return Math.Abs(response) < Saturated ? 0
            : Math.Abs(response) < Superlinear ? response * unit
            : throw new ComputationException(Text.Of($"At time {state.Now:G6} a cohort or pulse passes through ")
                + "Flow.Of into an expression that grows faster than in proportion to it.");
    }

    void Transfer(int compartment, double loss, double gain, bool isPulse)
    {
        ref double size = ref state.Point[compartment];
        if (isPulse && loss > 0)
        {
            double kept = 1 - loss / size;
            state.Histories.Of(compartment)?.Past.Scale(Math.Max(kept, 0));
            if (kept < -Overdraft)
            {
                throw Failures.Overdrawn(state, compartment, loss, channel => Response(channel.Slot));
            }
        }

        size = Math.Max(0, size - loss) + gain;
    }

    /// <summary>Adds individuals of age 0 to a history.</summary>
    public void Enter(KeptHistory history, double mass)
    {
        if (mass != 0 && history.Past.AddCohort(state.Now, mass))
        {
            breakpoints.AddCohort(history);
        }
    }
}
