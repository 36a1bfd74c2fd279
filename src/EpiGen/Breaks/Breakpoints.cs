using EpiGen.Histories;
using EpiGen.Kernels;
using EpiGen.Stepping;

namespace EpiGen.Breaks;

/// <summary>
/// The coming times at which a history is not smooth, where steps must end. A break in an inflow returns after each
/// edge of its kernels. Its order, the lowest derivative that jumps, rises with each integration until it is harmless.
/// </summary>
internal sealed class Breakpoints(RunState state)
{
    /// <summary>The order of a cohort, which is an impulse.</summary>
    const int Impulse = -1;

    const int Smooth = 100;

    readonly PriorityQueue<Echo, double> queue = new();
    readonly Partials partials = new();
    readonly int highestOrder = state.Tolerance < 1e-7 ? 6 : 4;
    int[] orders = [];
    int lowest;

    public double Next => queue.TryPeek(out _, out double time) ? time : double.PositiveInfinity;

    /// <summary>Whether the last <see cref="Arrive"/> met the end of a kernel's flat start.</summary>
    public bool IsAtOnset { get; private set; }

    public void Reset()
    {
        queue.Clear();
        partials.Clear();
        foreach ((int track, double time) in state.Histories.InitialEdges)
        {
            Schedule(state.Histories.Tracks[track], time, 0);
        }
    }

    /// <summary>A cohort has entered a history now.</summary>
    public void AddCohort(Track track)
    {
        Schedule(track, state.Now, Impulse);
        ScheduleOnsets(track);
    }

    /// <summary>Removes the breaks that are due. True if a value jumps, rather than just a derivative.</summary>
    public bool Arrive()
    {
        (lowest, IsAtOnset) = (Smooth, false);
        double due = state.Now + state.ResolutionAt(state.Now);
        while (queue.TryPeek(out Echo echo, out double time) && time <= due)
        {
            queue.Dequeue();
            if (lowest == Smooth && echo.Order < Smooth)
            {
                Buffers.Cleared(ref orders, state.Layout.SlotCount).Fill(Smooth);
            }

            lowest = Math.Min(lowest, echo.Order);
            IsAtOnset |= echo.Order == Smooth;
            if (echo.Order < Smooth)
            {
                orders[echo.Slot] = Math.Min(orders[echo.Slot], echo.Order);
            }
        }

        return lowest <= 0;
    }

    /// <summary>Schedules the return of what has just arrived.</summary>
    /// <param name="isGeneral">Whether any rate may have jumped now, as at the start, a stop, an event or a pulse.</param>
    public void Propagate(bool isGeneral)
    {
        if (!isGeneral && lowest == Smooth)
        {
            return;
        }

        if (!isGeneral)
        {
            FollowRightHandSide();
        }

        // Whatever is not reached directly is reached through an integral, unless a slide passes it straight on.
        int indirect = Math.Max(state.Sliding.IsActive ? lowest : lowest + 1, 0);
        foreach (Track track in state.Histories.Tracks)
        {
            Schedule(track, state.Now, isGeneral ? 0 : Math.Clamp(orders[track.FeedSlot], 0, indirect));

            // The floor on a timed compartment's exits already hides the flat start of those who flow in.
            if (track.Pieces.Count == 0 && !track.HoldsSize)
            {
                ScheduleOnsets(track);
            }
        }
    }

    void FollowRightHandSide()
    {
        if (partials.Entries.IsEmpty)
        {
            state.Dynamics.Differentiate(state.Point, partials);
        }

        foreach (Partial entry in partials.Entries)
        {
            orders[entry.Slot] = Math.Min(orders[entry.Slot], orders[entry.By]);
        }
    }

    void Schedule(Track track, double time, int order)
    {
        // Unrelated edges multiply. Past a crowd of them, error control finds the milder ones more cheaply.
        int highest = track.IsOutputOnly ? Impulse : queue.Count < 500 + 50 * state.Histories.Tracks.Length
            ? highestOrder : 1;
        if (order > highest)
        {
            return;
        }

        KernelSet set = track.Table.Set;
        double after = state.Now + state.ResolutionAt(state.Now);
        foreach (KernelAtom atom in set.Atoms)
        {
            if (time + atom.Age > after)
            {
                queue.Enqueue(new(track.Slots[atom.Kernel - track.FirstKernel], order), time + atom.Age);
            }
        }

        foreach (double edge in order < highest ? set.Edges.Span() : [])
        {
            foreach (int slot in time + edge > after ? track.Slots.Span() : [])
            {
                queue.Enqueue(new(slot, order + 1), time + edge);
            }
        }
    }

    // The end of a kernel's flat start is a slight jump, which shows only while nothing else has come through.
    void ScheduleOnsets(Track track)
    {
        foreach (double onset in track.IsOutputOnly ? [] : track.Table.Onsets.Span())
        {
            if (onset > state.ResolutionAt(state.Now))
            {
                queue.Enqueue(new(0, Smooth), state.Now + onset);
            }
        }
    }

    readonly record struct Echo(int Slot, int Order);
}
