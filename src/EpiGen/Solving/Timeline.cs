using EpiGen.Contract;
using EpiGen.Memory;
using EpiGen.Numerics;

namespace EpiGen.Solving;

/// <summary>
/// Takes a run forward a step at a time. A step is first accepted, and can then be read at any time within it; it is
/// committed when the run moves past it. Steps never depend on which times are read.
/// </summary>
internal sealed partial class Timeline
{
    readonly Workspace work;
    readonly Breakpoints breakpoints;
    readonly Jumps jumps;
    double[] scratch = [], beforeJump = [];
    double nextStop, cut, perLength;
    bool followsJump;

    public Timeline(Workspace work)
    {
        this.work = work;
        Stepper = new(work);
        Events = new(work, Stepper.Errors);
        Meter = new(work, Stepper.Errors);
        Sizes = new(work);
        Underflow = new(work, Stepper.Errors);
        breakpoints = new(work);
        jumps = new(work, breakpoints, Meter);
    }

    public Stepper Stepper { get; }

    public Events Events { get; }

    public FlowMeter Meter { get; }

    public DenseSizes Sizes { get; }

    public Underflow Underflow { get; }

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
        Buffers.Grow(ref scratch, work.Layout.SlotCount);
        Meter.Reset();
        Sizes.Reset();
        Events.Reset();
        Underflow.Reset();
        breakpoints.Reset();
        jumps.Reset(isRestart: true);
        foreach (Track track in work.Histories.Tracks)
        {
            jumps.Enter(track, track.Compartment >= 0 && track.Pieces.Count == 0 ? work.Point[track.Compartment] : 0);
        }

        nextStop = work.Now;
        ReadInitialHistories();
        Arrive(isGeneral: true);
        Stepper.Reset();
    }

    /// <summary>Goes on with other parameters, from a time no later than the end of the accepted step.</summary>
    public void Change(Dynamics dynamics, double time)
    {
        if (HasStep && time - work.Now > work.Step.Resolution)
        {
            Store((time - work.Now) / work.Step.Length, time, flipped: -1);
        }

        (HasStep, Failure, nextStop) = (false, null, work.Now);
        work.Use(dynamics);
        jumps.Reset(isRestart: false);
        Arrive(isGeneral: true);
    }

    /// <summary>Accepts a step, or sets <see cref="Failure"/>.</summary>
    public void Accept()
    {
        // A run that had ended on a stop has yet to look past it.
        if (nextStop <= work.Now + work.ResolutionAt(work.Now))
        {
            Arrive(isGeneral: true);
            return;
        }

        if (Stepper.IsNearlyStuck && TryEmptyDrained())
        {
            return;
        }

        Underflow.Watch();

        foreach (Track track in work.Histories.Tracks)
        {
            // After a jump, the values of a moment ago say nothing of what will matter.
            track.Forget(work.Now, work.Point, followsJump || work.Sliding.IsActive ? 0 : 0.01 * work.Tolerance);
        }

        // Without terms of the clock, a step may run on past the end.
        double end = work.Layout.ForcingSlots.Count > 0 ? work.Until : double.PositiveInfinity;
        if (work.Histories.Remembered > Limits.HistoryPieces)
        {
            Failure = Failures.TooMuchHistory(work);
        }
        else if (Stepper.TryStep(Math.Min(Math.Min(nextStop, jumps.NextPulse), Math.Min(breakpoints.Next, end))))
        {
            (cut, perLength) = (Events.Locate(), 1 / work.Step.Length);
            Sizes.Load();
            (HasStep, StepEnd) = (true, cut == 1 ? work.Step.End : work.Now + cut * work.Step.Length);
        }
        else if (!TryEmptyDrained())
        {
            Failure = Stepper.Thrown ?? Failures.Stuck(work, Stepper.Errors.Worst);
        }
    }

    /// <summary>Makes the accepted step final, and applies whatever happens at its end.</summary>
    public void Commit()
    {
        Events.Commit(cut);
        bool maySlide = Events.IsChattering && !work.Sliding.Leads(Events.Flipped);
        bool hasSlideEnded = Store(cut, StepEnd, Events.Flipped);
        (HasStep, Failure) = (false, Events.Failure);
        if (maySlide)
        {
            work.Sliding.TryBegin(Events.Flipped);
            foreach (int other in Events.Together)
            {
                if (other != Events.Flipped && !work.Sliding.Holds(other))
                {
                    work.Sliding.TryBegin(other);
                }
            }
        }

        if (Failure is null)
        {
            Arrive(isGeneral: Events.Flipped >= 0 || hasSlideEnded);
        }
    }

    /// <summary>The θ of a time in the accepted step.</summary>
    public double ThetaOf(double time) => time >= StepEnd ? cut : double.MaxNative(0, (time - work.Now) * perLength);

    /// <summary>Fills every slot at a time: the last committed one, or one within the accepted step.</summary>
    /// <remarks>The amounts of a pulse are filled in place of the outputs, if its member is given.</remarks>
    public void Observe(double time, Span<double> slots, int? pulse = null)
    {
        bool isWithin = HasStep && time - work.Now > work.Step.Resolution;
        work.Point.CopyTo(slots);
        if (isWithin)
        {
            work.InterpolateInputs(ThetaOf(time), slots);
        }

        work.Dynamics.Settle(slots);
        StepFrame instant = isWithin ? new(time, time, work.ResolutionAt(time)) : work.Instant;
        foreach (Track track in work.Histories.Tracks)
        {
            if (track.IsOutputOnly)
            {
                track.Read(isWithin ? work.Step : default, instant, slots);
                track.AddInstantExits(instant, slots[track.FeedSlot], slots);
            }
        }

        work.Dynamics.Model.Observe(time, slots, pulse);
        if (work.Sliding.IsActive)
        {
            work.Sliding.Blend(time, isWithin ? ThetaOf(time) : double.NaN, slots, pulse);
        }
    }

    /// <summary>Makes the step final up to θ. True if a slide has ended.</summary>
    bool Store(double theta, double end, int flipped)
    {
        Span<double> point = work.Point;
        ReadOnlySpan<Lanes> nodes = work.Nodes;
        if (theta == 1)
        {
            for (int slot = 0; slot < point.Length; slot++)
            {
                point[slot] = nodes[slot][Radau.Last];
            }

            // A step too short to refine may overshoot 0. The next takes that back, where cutting it off would add mass.
            foreach (ref double size in point[..(Stepper.IsUnresolved ? 0 : work.Size)])
            {
                size = double.MaxNative(size, 0);
            }
        }
        else
        {
            point.CopyTo(scratch);
            work.InterpolateInputs(theta, scratch);
            scratch.AsSpan(0, point.Length).CopyTo(point);
        }

        foreach (Track track in theta > 0 ? work.Histories.Tracks : [])
        {
            track.Commit(work.Step, theta, end);
        }

        if (theta < 0.1)
        {
            Stepper.HoldLength();
        }

        work.Now = end;
        return work.Sliding.Commit(theta, flipped);
    }
}
