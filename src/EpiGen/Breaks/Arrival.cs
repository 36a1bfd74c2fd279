using EpiGen.Breaks;
using EpiGen.Histories;

namespace EpiGen.Runs;

// What happens at a committed time: stops, jumps, and the histories' values just after them.
internal sealed partial class Timeline
{
    /// <summary>Applies what is due at the committed time, and brings the slots to their values just after it.</summary>
    void Arrive(bool isGeneral)
    {
        double resolution = state.ResolutionAt(state.Now), due = state.Now + resolution;
        bool isStop = nextStop <= due, isPulse = jumps.NextPulse <= due;
        bool isJump = breakpoints.Arrive() | isStop | isPulse;
        followsJump = isJump | isGeneral;
        if (followsJump)
        {
            Span<double> before = Buffers.Cleared(ref beforeJump, 2 * state.Size);
            state.Point[..before.Length].CopyTo(before);
            ReadClock(isStop, resolution);
            if (state.Layout.Switches.Count > 0)
            {
                state.Dynamics.Settle(state.Point);
            }

            ReadPulses();

            // At an event the histories are continuous. Reading them anew could put the state back across the edge.
            isGeneral |= jumps.Apply() | isStop;
            ReadHistoriesAfterJumps(isJump ? state.Point : scratch);
            if (isJump && HasInstantWaits())
            {
                PassInstantWaits(state.Instant);
            }

            state.Sliding.FollowJump();
            Stepper.Errors.NoteSeeds(before);
        }

        breakpoints.Propagate(isGeneral);
        if (breakpoints.IsAtOnset)
        {
            Stepper.ExpectSteepRise();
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
                Observe(state.Now, slots, observed = pulse.Member);
            }

            slots.Slice(pulse.AmountSlot, pulse.Count).CopyTo(state.Point[pulse.AmountSlot..]);
        }
    }

    void ReadClock(bool isStop, double resolution)
    {
        try
        {
            bool goesOn = state.Now + resolution < state.Until;
            nextStop = isStop && goesOn ? state.Dynamics.Model.NextStop(state.Now + resolution) : nextStop;
            state.Force(state.Now + 2 * resolution, state.Point);
        }
        catch (ComputationException failure) when (state.Now > state.Origin)
        {
            // A table that ends here has served the run so far.
            Failure = failure;
        }
    }

    /// <summary>Gives the exits, weights and delays their values at the start, where the sizes are given.</summary>
    void ReadInitialHistories()
    {
        Span<double> point = state.Point;
        foreach (Track track in state.Histories.Tracks)
        {
            if (!track.IsOutputOnly)
            {
                double size = track.HoldsSize ? point[track.Compartment] : 0;
                track.Read(default, state.Instant, point);
                if (track.HoldsSize)
                {
                    point[track.Compartment] = size;
                }
            }
        }
    }

    /// <summary>Reads the histories, and makes each agree with its compartment's size.</summary>
    void ReadHistoriesAfterJumps(Span<double> target)
    {
        Span<double> point = state.Point;
        foreach (Track track in state.Histories.Tracks)
        {
            if (track.IsOutputOnly)
            {
                continue;
            }

            // A size is known exactly, unless a cohort has left: then the survivors are summed, to avoid cancellation.
            bool keepsSize = track.HoldsSize && !jumps.HasDeparture(track.Compartment);
            double size = keepsSize ? point[track.Compartment] : 0;
            track.Read(default, state.Instant, target);
            if (keepsSize)
            {
                double ratio = size / target[track.Compartment];
                track.Scale(ratio < 2 ? ratio : 1);
                point[track.Compartment] = double.IsInfinity(ratio) ? 0 : size;
            }
        }

        state.Dynamics.Settle(point);
    }

    bool HasInstantWaits()
    {
        bool found = false;
        foreach (Track track in state.Histories.Tracks)
        {
            found |= !track.IsOutputOnly && track.Table.Set.Atoms is [{ Age: var age }, ..]
                && state.Instant.SidesOf(age)[0] > age;
        }

        return found;
    }

    /// <summary>The inflow to a wait of no length is also its exit, which may be the inflow to the next.</summary>
    void PassInstantWaits(in StepFrame instant)
    {
        Span<double> point = state.Point;
        point.CopyTo(scratch);
        for (int pass = 0; pass < Math.Min(state.Histories.Tracks.Length, 8); pass++)
        {
            foreach (Track track in state.Histories.Tracks)
            {
                foreach (int slot in track.Slots)
                {
                    point[slot] = scratch[slot];
                }

                track.AddInstantExits(instant, point[track.FeedSlot], point);
            }

            state.Dynamics.Settle(point);
        }
    }

    /// <summary>
    /// A flow that empties its source in a finite time is an infinite loss per head, which no step can follow to its
    /// end. So the last sliver is taken at once.
    /// </summary>
    bool TryEmptyDrained()
    {
        bool found = false;
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            Track? track = state.Histories.Of(compartment);
            double size = state.Point[compartment], length = state.Step.Length;
            bool isRunningOut = size < -100 * length * state.Point[state.Size + compartment];
            bool isDrained = track is { DiscountSlot: >= 0 }
                ? state.Point[track.DiscountSlot] * length > 1e-4 && (isRunningOut || !Stepper.IsNearlyStuck)
                : isRunningOut && !state.Dynamics.IsAgeDependent(compartment);
            if (isDrained && size > 0 && size < 1e-9 * Stepper.Errors.Peak(compartment))
            {
                track?.Scale(0);
                (state.Point[compartment], nextStop, found) = (0, state.Now, true);
            }
        }

        if (found)
        {
            Arrive(isGeneral: true);
        }

        return found;
    }
}
