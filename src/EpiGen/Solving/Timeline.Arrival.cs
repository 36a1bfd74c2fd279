using EpiGen.Memory;

namespace EpiGen.Solving;

// What happens at a committed time: stops, jumps, and the histories' values just after them.
internal sealed partial class Timeline
{
    /// <summary>Applies what is due at the committed time, and brings the slots to their values just after it.</summary>
    void Arrive(bool isGeneral)
    {
        double resolution = work.ResolutionAt(work.Now), due = work.Now + resolution;
        bool isStop = nextStop <= due, isPulse = jumps.NextPulse <= due;
        bool isJump = breakpoints.Arrive() | isStop | isPulse;
        followsJump = isJump | isGeneral;
        if (followsJump)
        {
            ReadClock(isStop, resolution);
            if (isPulse)
            {
                Observe(work.Now, scratch.AsSpan(0, work.Point.Length));
                scratch.AsSpan(0, work.Point.Length).CopyTo(work.Point);
            }
            else if (work.Layout.Switches.Count > 0)
            {
                work.Dynamics.Settle(work.Point);
            }

            // At an event the histories are continuous. Reading them anew could put the state back across the edge.
            isGeneral |= jumps.Apply() | isStop;
            ReadHistories(afterJumps: true, isJump ? work.Point : scratch);
            work.Sliding.EndDisplaced();
        }

        breakpoints.Propagate(isGeneral);
    }

    void ReadClock(bool isStop, double resolution)
    {
        try
        {
            nextStop = isStop ? work.Dynamics.NextStop(work.Now + resolution) : nextStop;
            work.Dynamics.Force(work.Now + 2 * resolution, work.Point);
        }
        catch (ComputationException failure) when (work.Now > work.Origin)
        {
            // A table that ends here has served the run so far.
            Failure = failure;
        }
    }

    void ReadHistories(bool afterJumps, Span<double> target)
    {
        Span<double> point = work.Point;
        StepFrame instant = work.Instant;
        bool hasInstantExits = false;
        foreach (Track track in work.Histories.Tracks)
        {
            if (track.IsOutputOnly)
            {
                continue;
            }

            // A size is known exactly, unless a cohort has left: then the survivors are summed, to avoid cancellation.
            bool keepsSize = track.HoldsSize && !(afterJumps && jumps.HasDeparture(track.Compartment));
            double size = keepsSize ? point[track.Compartment] : 0;
            track.Read(default, instant, target);
            if (keepsSize)
            {
                double ratio = size / target[track.Compartment];
                track.Scale(afterJumps && ratio < 2 ? ratio : 1);
                point[track.Compartment] = afterJumps && double.IsInfinity(ratio) ? 0 : size;
            }

            hasInstantExits |= track.Table.Set.Atoms is [{ Age: var age }, ..] && instant.SidesOf(age)[0] > age;
        }

        if (afterJumps)
        {
            work.Dynamics.Settle(point);
        }

        if (afterJumps && hasInstantExits && target == point)
        {
            PassInstantWaits(instant);
        }
    }

    /// <summary>The inflow to a wait of no length is also its exit, which may be the inflow to the next.</summary>
    void PassInstantWaits(in StepFrame instant)
    {
        Span<double> point = work.Point;
        point.CopyTo(scratch);
        for (int pass = 0; pass < Math.Min(work.Histories.Tracks.Length, 8); pass++)
        {
            foreach (Track track in work.Histories.Tracks)
            {
                foreach (int slot in track.Slots)
                {
                    point[slot] = scratch[slot];
                }

                track.AddInstantExits(instant, point[track.FeedSlot], point);
            }

            work.Dynamics.Settle(point);
        }
    }

    /// <summary>
    /// A flow that empties a timed compartment is an infinite loss per head, so the last sliver is taken at once.
    /// </summary>
    bool TryEmptyDrained()
    {
        bool found = false;
        foreach (Track track in work.Histories.Tracks)
        {
            if (track.DiscountSlot >= 0
                && work.Point[track.Compartment] is > 0 and double size
                    && size < 1e-9 * Stepper.Errors.Peak(track.Compartment)
                && work.Point[track.DiscountSlot] * work.Step.Length > 1e-4
                && (!Stepper.IsNearlyStuck || IsRunningOut(track.Compartment)))
            {
                track.Scale(0);
                (work.Point[track.Compartment], nextStop, found) = (0, work.Now, true);
            }
        }

        if (found)
        {
            Arrive(isGeneral: true);
        }

        return found;

        bool IsRunningOut(int compartment) => work.Point[compartment] < -100 * work.Step.Length * work.Point[work.Size + compartment];
    }
}
