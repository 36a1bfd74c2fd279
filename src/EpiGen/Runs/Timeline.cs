using System.Diagnostics.CodeAnalysis;
using EpiGen.Breaks;

namespace EpiGen.Runs;

/// <summary>
/// Takes a run forward a step at a time. A step is first accepted, and can then be read at any time within it; it is
/// committed when the run moves past it. Steps never depend on which times are read.
/// </summary>
internal sealed class Timeline
{
    /// <summary>A step may leave out past that adds under this many tolerances.</summary>
    const double NegligiblePast = 0.01;

    readonly RunState state;
    readonly ErrorFloors floors;
    readonly IStepper[] steppers;
    readonly Sliding sliding;
    readonly Events events;
    readonly SlotReader reader;
    readonly Arrival arrival;
    readonly UnderflowWatch underflow;
    double cut, start, perLength, resolution, lastLength, nextBreak;
    double lastChange, changeInterval, nextChange;
    int method;
    bool isAtOnset;

    // Whether the last step was uneventful and ended short of any stop, so that nothing happens before the next.
    bool isCalm;

    public Timeline(RunState state, StepperList methods)
    {
        (this.state, floors, sliding, Chatter) = (state, new(state), new(state), new(state));
        (events, reader, underflow) = (new(state, floors, sliding, Chatter), new(state, sliding), new(state, floors));
        (arrival, steppers) = (new(state, floors, sliding, reader), methods(state, floors));
    }

    public Chatter Chatter { get; }

    /// <summary>The accepted step that is not yet committed, if there is one.</summary>
    public IDenseStep? Step { get; private set; }

    /// <summary>The time up to which that step holds.</summary>
    public double StepEnd { get; private set; }

    /// <summary>Times before this are read from that step.</summary>
    public double Covered => StepEnd - resolution;

    /// <summary>Why the run cannot go on from the last committed time, if it cannot.</summary>
    public ComputationException? Failure { get; private set; }

    IStepper Stepper => steppers[method];

    /// <summary>Whether a time can be read without going on.</summary>
    public bool Covers(double time) => Step is null ? time <= state.Due : time < Covered;

    /// <summary>The θ of a time in the accepted step.</summary>
    public double ThetaOf(double time) => time >= StepEnd ? cut : double.MaxNative(0, (time - start) * perLength);

    /// <summary>Begins a run from a state that has been reset.</summary>
    public void Start()
    {
        (Step, method, isAtOnset, lastLength) = (null, 0, false, double.PositiveInfinity);
        (lastChange, changeInterval, nextChange) = (state.Now, 0, double.NaN);
        sliding.Reset();
        events.Reset();
        Chatter.Reset();
        underflow.Reset();
        arrival.Start();
        Arrive(allMayJump: true);
        floors.Reset();
        Stepper.Start(lastLength);
    }

    /// <summary>Goes on with other parameters, from a time no later than the end of the accepted step.</summary>
    public void Change(Dynamics dynamics, double time)
    {
        if (IsWithin(time))
        {
            Store(Step, (time - state.Now) / Step.Frame.Length, time, flipped: -1);
        }

        Step = null;
        ExpectChangeAfter(time);
        state.Use(dynamics);
        arrival.Change();
        Arrive(allMayJump: true);
    }

    /// <summary>Accepts a step, or deals with what comes before one, or sets <see cref="Failure"/>.</summary>
    public void Accept()
    {
        if (isCalm)
        {
            FindStep();
            return;
        }

        if (arrival.IsAtStop || (Stepper.IsNearlyStuck && arrival.TryEmptyDrained(Stepper.Step.Frame.Length, false)))
        {
            Arrive(allMayJump: true);
            return;
        }

        underflow.Watch();

        double negligible = arrival.NeedsWholePast ? 0 : NegligiblePast * state.Tolerance;
        foreach (KeptHistory history in state.Histories.All)
        {
            history.Forget(state.Now, state.Point, negligible);
        }

        if (state.Histories.EntryCount > Limits.HistoryPieces)
        {
            Failure = Failures.TooMuchHistory(state);
        }
        else
        {
            FindStep();
        }
    }

    void FindStep()
    {
        if (TryStep())
        {
            IDenseStep step = Stepper.Step;
            StepFrame frame = step.Frame;
            lastLength = frame.Length;
            isCalm = step.IsUneventful && frame.End + 2 * frame.Resolution < nextBreak;
            (cut, perLength, resolution) = (isCalm ? 1 : events.Locate(step), 1 / frame.Length, frame.Resolution);
            (Step, start, StepEnd) = (step, frame.Start, cut == 1 ? frame.End : frame.Start + cut * frame.Length);
        }
        else if (arrival.TryEmptyDrained(Stepper.Step.Frame.Length, isStuck: true))
        {
            Arrive(allMayJump: true);
        }
        else
        {
            Failure = Stepper.Explain();
        }
    }

    /// <summary>Makes the accepted step final, and applies whatever happens at its end.</summary>
    public void Commit(IDenseStep step)
    {
        if (isCalm)
        {
            step.ReadEnd(state.Point);
            (state.Now, Step) = (StepEnd, null);
            return;
        }

        int flipped = events.Flipped;
        ComputationException? failure = flipped >= 0 ? Chatter.Count(flipped, step.Frame, cut) : events.Failure;
        bool maySlide = flipped >= 0 && Chatter.MaySlide(flipped) && state.Held.PlaceOf(flipped) < 0;
        bool hasSlideEnded = Store(step, cut, StepEnd, flipped);
        (Step, Failure) = (null, failure);
        if (maySlide)
        {
            sliding.TryBegin(flipped, step.Frame.Length);
            foreach (int other in events.Together)
            {
                if (other != flipped && !state.Held.Holds(other))
                {
                    sliding.TryBegin(other, step.Frame.Length);
                }
            }
        }

        if (failure is null)
        {
            Arrive(allMayJump: flipped >= 0 || hasSlideEnded);
        }
    }

    /// <summary>Fills every slot at a time: the last committed one, or one within the accepted step.</summary>
    public void Observe(double time, Span<double> slots)
    {
        if (IsWithin(time))
        {
            reader.Read(time, Step, ThetaOf(time), slots);
        }
        else
        {
            reader.Read(time, slots);
        }
    }

    /// <inheritdoc cref="UnderflowWatch.Warnings"/>
    public IReadOnlyList<string> Warnings(double time) => underflow.Warnings(time, Step, ThetaOf(time));

    [MemberNotNullWhen(true, nameof(Step))]
    bool IsWithin(double time) => Step is not null && time - state.Now > resolution;

    void Arrive(bool allMayJump)
    {
        (Failure, isCalm) = (arrival.Arrive(allMayJump), false);
        isAtOnset |= arrival.IsAtOnset;
    }

    /// <summary>
    /// A loop with memory that changes its model at even intervals is expected to go on. A step that ends at the next
    /// change is shorter and more accurate than one that is cut there, and its matrices recur.
    /// </summary>
    void ExpectChangeAfter(double time)
    {
        double interval = time - lastChange, rounding = state.ResolutionAt(time);
        if (interval > rounding)
        {
            bool isEven = Math.Abs(interval - changeInterval) <= rounding && !state.Remembered.IsEmpty;
            (lastChange, changeInterval, nextChange) = (time, interval, isEven ? time + interval : double.NaN);
        }
    }

    bool TryStep()
    {
        // Without terms of the clock, a step may run on past the end.
        double next = isCalm ? nextBreak : nextBreak = arrival.Next;
        double limit = state.Layout.ForcingSlots.Count > 0 ? double.MinNative(next, state.Until) : next;
        limit = nextChange > state.Due && nextChange < limit - state.ResolutionAt(nextChange) ? nextChange : limit;
        floors.Observe();
        bool isFound;
        while (!(isFound = Stepper.TryStep(limit, isAtOnset)) && method < steppers.Length - 1)
        {
            steppers[++method].Start(lastLength);
        }

        isAtOnset = false;
        return isFound;
    }

    /// <summary>Makes the step final up to θ. True if a slide has ended.</summary>
    bool Store(IDenseStep step, double theta, double end, int flipped)
    {
        Stepper.Commit(theta, end);
        arrival.IsAtStepEnd = theta == 1 && !Stepper.IsNearlyStuck;
        if (theta == 1)
        {
            step.ReadEnd(state.Point);
        }
        else
        {
            state.ReadInputs(step, theta, state.Point);
        }

        foreach (OutputDelayHistory delay in state.Histories.OutputDelays)
        {
            delay.Add(step.Samples[delay.FeedSlot], step.Frame.Length, theta, end);
        }

        state.Now = end;
        return sliding.Commit(theta, flipped);
    }
}
