using EpiGen.Breaks;
using EpiGen.Collocation;
using EpiGen.Histories;
using EpiGen.Stepping;

namespace EpiGen.Runs;

/// <summary>
/// Takes a run forward a step at a time. A step is first accepted, and can then be read at any time within it; it is
/// committed when the run moves past it. Steps never depend on which times are read.
/// </summary>
internal sealed partial class Timeline
{
    readonly RunState state;
    readonly Breakpoints breakpoints;
    readonly Jumps jumps;
    double[] scratch = [], beforeJump = [];
    double nextStop, cut, perLength;
    bool followsJump;

    public Timeline(RunState state)
    {
        this.state = state;
        Stepper = new(state);
        Events = new(state, Stepper.Errors);
        Meter = new(state, Stepper.Errors);
        Sizes = new(state);
        Underflow = new(state, Stepper.Errors);
        breakpoints = new(state);
        jumps = new(state, breakpoints, Meter);
    }

    public CollocationStepper Stepper { get; }

    public Events Events { get; }

    public FlowMeter Meter { get; }

    public DenseSizes Sizes { get; }

    public UnderflowWatch Underflow { get; }

    /// <summary>Whether there is an accepted step that is not yet committed.</summary>
    public bool HasStep { get; private set; }

    /// <summary>The time up to which the accepted step holds.</summary>
    public double StepEnd { get; private set; }

    /// <summary>Why the run cannot go on from the last committed time, if it cannot.</summary>
    public ComputationException? Failure { get; private set; }

    /// <summary>Begins a run from a workspace that has been reset.</summary>
    public void Start()
    {
        (HasStep, Failure) = (false, null);
        Buffers.Grow(ref scratch, state.Layout.SlotCount);
        Meter.Reset();
        Sizes.Reset();
        Events.Reset();
        Underflow.Reset();
        breakpoints.Reset();
        jumps.Reset(isRestart: true);
        foreach (Track track in state.Histories.Tracks)
        {
            jumps.Enter(track, track.Compartment >= 0 && track.Pieces.Count == 0 ? state.Point[track.Compartment] : 0);
        }

        nextStop = state.Now;
        ReadInitialHistories();
        Arrive(isGeneral: true);
        Stepper.Reset();
    }

    /// <summary>Goes on with other parameters, from a time no later than the end of the accepted step.</summary>
    public void Change(Dynamics dynamics, double time)
    {
        if (HasStep && time - state.Now > state.Step.Resolution)
        {
            Store((time - state.Now) / state.Step.Length, time, flipped: -1);
        }

        (HasStep, Failure, nextStop) = (false, null, state.Now);
        state.Use(dynamics);
        jumps.Reset(isRestart: false);
        Arrive(isGeneral: true);
    }

    /// <summary>Accepts a step, or sets <see cref="Failure"/>.</summary>
    public void Accept()
    {
        // A run that had ended on a stop has yet to look past it.
        if (nextStop <= state.Now + state.ResolutionAt(state.Now))
        {
            Arrive(isGeneral: true);
            return;
        }

        if (Stepper.IsNearlyStuck && TryEmptyDrained())
        {
            return;
        }

        Underflow.Watch();

        foreach (Track track in state.Histories.Tracks)
        {
            // After a jump, the values of a moment ago say nothing of what will matter.
            track.Forget(state.Now, state.Point, followsJump || state.Sliding.IsActive ? 0 : 0.01 * state.Tolerance);
        }

        // Without terms of the clock, a step may run on past the end.
        double end = state.Layout.ForcingSlots.Count > 0 ? state.Until : double.PositiveInfinity;
        if (state.Histories.Remembered > Limits.HistoryPieces)
        {
            Failure = Failures.TooMuchHistory(state);
        }
        else if (Stepper.TryStep(Math.Min(Math.Min(nextStop, jumps.NextPulse), Math.Min(breakpoints.Next, end))))
        {
            (cut, perLength) = (Events.Locate(), 1 / state.Step.Length);
            Sizes.Load();
            (HasStep, StepEnd) = (true, cut == 1 ? state.Step.End : state.Now + cut * state.Step.Length);
        }
        else if (!TryEmptyDrained())
        {
            Failure = Stepper.Thrown ?? Failures.Stuck(state, Stepper.Errors.Worst);
        }
    }

    /// <summary>Makes the accepted step final, and applies whatever happens at its end.</summary>
    public void Commit()
    {
        Events.Commit(cut);
        bool maySlide = Events.IsChattering && !state.Sliding.Leads(Events.Flipped);
        bool hasSlideEnded = Store(cut, StepEnd, Events.Flipped);
        (HasStep, Failure) = (false, Events.Failure);
        if (maySlide)
        {
            state.Sliding.TryBegin(Events.Flipped);
            foreach (int other in Events.Together)
            {
                if (other != Events.Flipped && !state.Sliding.Holds(other))
                {
                    state.Sliding.TryBegin(other);
                }
            }
        }

        if (Failure is null)
        {
            Arrive(isGeneral: Events.Flipped >= 0 || hasSlideEnded);
        }
    }

    /// <summary>The θ of a time in the accepted step.</summary>
    public double ThetaOf(double time) => time >= StepEnd ? cut : double.MaxNative(0, (time - state.Now) * perLength);

    /// <summary>Fills every slot at a time: the last committed one, or one within the accepted step.</summary>
    /// <remarks>The amounts of a pulse are filled in place of the outputs, if its member is given.</remarks>
    public void Observe(double time, Span<double> slots, int? pulse = null)
    {
        bool isWithin = HasStep && time - state.Now > state.Step.Resolution;
        state.Point.CopyTo(slots);
        if (isWithin)
        {
            state.InterpolateInputs(ThetaOf(time), slots);
        }

        state.Dynamics.Settle(slots);
        StepFrame instant = isWithin ? new(time, time, state.ResolutionAt(time)) : state.Instant;
        foreach (Track track in state.Histories.Tracks)
        {
            if (track.IsOutputOnly)
            {
                track.Read(isWithin ? state.Step : default, instant, slots);
                track.AddInstantExits(instant, slots[track.FeedSlot], slots);
            }
        }

        state.Dynamics.Model.Observe(time, slots, pulse);
        if (state.Sliding.IsActive)
        {
            state.Sliding.Blend(time, isWithin ? ThetaOf(time) : double.NaN, slots, pulse);
        }
    }

    /// <summary>Makes the step final up to θ. True if a slide has ended.</summary>
    bool Store(double theta, double end, int flipped)
    {
        Span<double> point = state.Point;
        ReadOnlySpan<Lanes> nodes = state.Nodes;
        if (theta == 1)
        {
            for (int slot = 0; slot < point.Length; slot++)
            {
                point[slot] = nodes[slot][Radau.Last];
            }

            // A step too short to refine may overshoot 0. The next takes that back, where cutting it off would add mass.
            foreach (ref double size in point[..(Stepper.IsUnresolved ? 0 : state.Size)])
            {
                size = double.MaxNative(size, 0);
            }
        }
        else
        {
            point.CopyTo(scratch);
            state.InterpolateInputs(theta, scratch);
            scratch.AsSpan(0, point.Length).CopyTo(point);
        }

        foreach (Track track in theta > 0 ? state.Histories.Tracks : [])
        {
            track.Commit(state.Step, theta, end);
        }

        if (theta < 0.1)
        {
            Stepper.HoldLength();
        }

        state.Now = end;
        return state.Sliding.Commit(theta, flipped);
    }
}
