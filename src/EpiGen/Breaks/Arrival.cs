namespace EpiGen.Breaks;

/// <summary>What happens at a committed time: stops, jumps, and the histories' values just after them.</summary>
internal sealed class Arrival
{
    /// <summary>The longest chain of waits of no length that is followed at one instant.</summary>
    const int MostInstantWaits = 8;

    /// <summary>A compartment runs out if it would empty in this many steps, and is this share of its peak.</summary>
    const double StepsLeft = 100, Sliver = 1e-9;

    /// <summary>A loss per head of this much over a step that short can only be the pole where it runs out.</summary>
    const double PoleLoss = 1e-4;

    readonly RunState state;
    readonly ErrorFloors floors;
    readonly Sliding sliding;
    readonly SlotReader reader;
    readonly Breakpoints breakpoints;
    readonly Jumps jumps;
    double[] scratch = [], beforeJump = [];
    double nextStop, lastJump;

    public Arrival(RunState state, ErrorFloors floors, Sliding sliding, SlotReader reader)
    {
        (this.state, this.floors, this.sliding, this.reader) = (state, floors, sliding, reader);
        breakpoints = new(state);
        jumps = new(state, breakpoints);
    }

    /// <summary>The next time at which something is not smooth, and a step must end.</summary>
    public double Next => Math.Min(Math.Min(nextStop, jumps.NextPulse), breakpoints.Next);

    /// <summary>Whether the run has yet to look past a stop at the committed time.</summary>
    public bool IsAtStop => nextStop <= state.Due;

    /// <summary>
    /// Whether the next step needs all of the past. After individuals have jumped, the values of a moment ago say
    /// nothing of what will matter; and a state on the edge of a switch would be put across it by the least change.
    /// </summary>
    public bool NeedsWholePast => lastJump == state.Now || state.Held.Count > 0;

    /// <summary>Whether a whole step has ended at the committed time, and so has given the histories' values.</summary>
    public bool IsAtStepEnd { get; set; }

    /// <inheritdoc cref="Breakpoints.IsAtOnset"/>
    public bool IsAtOnset => breakpoints.IsAtOnset;

    /// <summary>Makes cohorts of those whose initial ages are not declared, and reads the histories.</summary>
    public void Start()
    {
        (nextStop, lastJump, IsAtStepEnd) = (state.Now, state.Now, false);
        breakpoints.Reset();
        jumps.Reset(isRestart: true);
        foreach (InflowHistory history in state.Histories.Inflows)
        {
            jumps.Enter(history, history.Past.Pieces.Count == 0 ? state.Point[history.Compartment] : 0);
        }

        // The sizes are given.
        Span<double> read = state.CopyPoint(ref scratch);
        foreach (KeptHistory history in state.Histories.Stepped)
        {
            history.Read(state.Instant, read);
        }

        read[state.Size..].CopyTo(state.Point[state.Size..]);
    }

    /// <summary>Takes the stops and pulses of the instance that the run now has.</summary>
    public void Change()
    {
        nextStop = state.Now;
        jumps.Reset(isRestart: false);
    }

    /// <summary>Applies what is due at the committed time, and gives the slots their values just after it.</summary>
    /// <param name="allMayJump">Whether any rate may have jumped, as at an event.</param>
    /// <returns>Why the run cannot go on, if it cannot.</returns>
    public ComputationException? Arrive(bool allMayJump)
    {
        ComputationException? failure = null;
        bool isStop = IsAtStop, isBreak = breakpoints.Arrive();
        bool isJump = isBreak | isStop | jumps.NextPulse <= state.Due;
        if (isJump | allMayJump)
        {
            ReadOnlySpan<double> before = state.CopyPoint(ref beforeJump);
            failure = ReadClock();
            if (state.Layout.Switches.Count > 0)
            {
                state.Dynamics.Settle(state.Point);
            }

            ReadPulses();

            bool hasMoved = jumps.Apply();
            allMayJump |= hasMoved | isStop;
            lastJump = hasMoved || state.Layout.Switches.Count > 0 ? state.Now : lastJump;

            // At an event the histories are continuous. Reading them anew could put the state back across the edge.
            bool hasInstantWaits = isJump && HasInstantWaits();
            if (isBreak || hasInstantWaits || !IsAtStepEnd || NeedsWholePast)
            {
                ReadHistories(isJump ? state.Point : scratch);
            }

            state.Dynamics.Settle(state.Point);
            if (hasInstantWaits)
            {
                PassInstantWaits();
            }

            sliding.FollowJump();
            floors.NoteSeeds(before);
        }

        breakpoints.Propagate(allMayJump);
        return failure;
    }

    /// <summary>
    /// A flow that empties its source in a finite time is an infinite loss per head, which no step can follow to its
    /// end. So the last sliver is taken at once, which is a stop.
    /// </summary>
    /// <param name="length">That of the last step that was tried.</param>
    /// <param name="isStuck">Whether it failed.</param>
    public bool TryEmptyDrained(double length, bool isStuck)
    {
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            InflowHistory? history = state.Histories.Of(compartment);
            double size = state.Point[compartment];
            bool isRunningOut = size < -StepsLeft * length * state.Point[state.Size + compartment];
            bool isDrained = history is { DiscountSlot: >= 0 }
                ? state.Point[history.DiscountSlot] * length > PoleLoss && (isRunningOut || isStuck)
                : isRunningOut && history is not SurvivorHistory;
            if (isDrained && size > 0 && size < Sliver * floors.Peak(compartment))
            {
                history?.Past.Scale(0);
                (state.Point[compartment], nextStop, IsAtStepEnd) = (0, state.Now, false);
            }
        }

        return IsAtStop;
    }

    ComputationException? ReadClock()
    {
        try
        {
            nextStop = IsAtStop && state.Due < state.Until ? state.Dynamics.Model.NextStop(state.Due) : nextStop;
            state.Force(state.Now + state.Instant.NudgeAt(0), state.Point);
            return null;
        }
        catch (ComputationException failure) when (state.Now > state.Origin)
        {
            // A table that ends here has served the run so far.
            return failure;
        }
    }

    /// <summary>Computes what each pulse that is due moves, from the state before any of them.</summary>
    void ReadPulses()
    {
        Span<double> slots = scratch.AsSpan(0, state.Point.Length);
        int observed = -1;
        foreach (Pulse pulse in jumps.DuePulses)
        {
            if (pulse.Member != observed)
            {
                reader.Read(state.Now, slots, observed = pulse.Member);
            }

            slots.Slice(pulse.AmountSlot, pulse.Count).CopyTo(state.Point[pulse.AmountSlot..]);
        }
    }

    /// <summary>Reads the histories, and makes each agree with its compartment's size.</summary>
    void ReadHistories(Span<double> target)
    {
        foreach (KeptHistory history in state.Histories.Stepped)
        {
            // A size is known exactly, unless a cohort has left: then the survivors are summed, to avoid cancellation.
            if (history is SurvivorHistory survivors && !jumps.HasDeparture(survivors.Compartment))
            {
                survivors.ReadKeeping(ref state.Point[survivors.Compartment], state.Instant, target);
            }
            else
            {
                history.Read(state.Instant, target);
            }
        }
    }

    bool HasInstantWaits()
    {
        bool found = false;
        foreach (KeptHistory history in state.Histories.Stepped)
        {
            found |= history.Table.Set.Atoms is [{ Age: var age }, ..] && state.Instant.SidesOf(age)[0] > age;
        }

        return found;
    }

    /// <summary>The inflow to a wait of no length is also its exit, which may be the inflow to the next.</summary>
    void PassInstantWaits()
    {
        Span<double> point = state.Point, read = state.CopyPoint(ref scratch);
        for (int pass = 0; pass < Math.Min(state.Histories.All.Length, MostInstantWaits); pass++)
        {
            foreach (KeptHistory history in state.Histories.All)
            {
                foreach (int slot in history.Slots)
                {
                    point[slot] = read[slot];
                }

                history.AddInstantExits(state.Instant, point);
            }

            state.Dynamics.Settle(point);
        }
    }
}
