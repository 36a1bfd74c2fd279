namespace EpiGen.Breaks;

/// <summary>
/// The coming times at which a history is not smooth, where steps must end. A break in an inflow returns after each
/// edge of its kernels. Its order, the lowest derivative that jumps, rises with each integration until it is harmless.
/// </summary>
internal sealed class Breakpoints(RunState state)
{
    /// <summary>The order of a cohort, and one that stands for no break at all.</summary>
    const int Impulse = -1, Smooth = 100;

    /// <summary>Above this order, rejections cost less than a stop. Under this tolerance, the order rises.</summary>
    const double HighestOrder = 4, TightTolerance = 1e-7, HighestWhenTight = 6;

    /// <summary>Unrelated edges multiply. Past a crowd of them, error control finds the milder more cheaply.</summary>
    const int Crowd = 500, CrowdPerHistory = 50;

    readonly PriorityQueue<Echo, double> queue = new();
    readonly Partials partials = new();
    readonly double highestOrder = state.Tolerance < TightTolerance ? HighestWhenTight : HighestOrder;
    int[] orders = [];
    int lowest;

    public double Next => queue.TryPeek(out _, out double time) ? time : double.PositiveInfinity;

    /// <summary>Whether the last <see cref="Arrive"/> met the end of a kernel's flat start.</summary>
    public bool IsAtOnset { get; private set; }

    public void Reset()
    {
        queue.Clear();
        partials.Clear();
        foreach ((KeptHistory history, double time) in state.Histories.InitialEdges)
        {
            Schedule(history, time, 0);
        }
    }

    /// <summary>A cohort has entered a history now.</summary>
    public void AddCohort(KeptHistory history)
    {
        // A cohort that only outputs will see needs no stop until it leaves a fixed delay.
        if (history is OutputDelayHistory)
        {
            ScheduleAtoms(history, state.Now, Impulse);
            return;
        }

        Schedule(history, state.Now, Impulse);
        ScheduleOnsets(history);
    }

    /// <summary>Removes the breaks that are due. True if a value jumps, rather than just a derivative.</summary>
    public bool Arrive()
    {
        (lowest, IsAtOnset) = (Smooth, false);
        while (queue.TryPeek(out Echo echo, out double time) && time <= state.Due)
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
    /// <param name="allMayJump">Whether any rate may have jumped now, as at a stop, an event or a pulse.</param>
    public void Propagate(bool allMayJump)
    {
        if (!allMayJump && lowest == Smooth)
        {
            return;
        }

        if (!allMayJump)
        {
            FollowRightHandSide();
        }

        // Whatever is not reached directly is reached through an integral, unless a slide passes it straight on.
        int indirect = Math.Max(state.Held.Count > 0 ? lowest : lowest + 1, 0);
        foreach (KeptHistory history in state.Histories.Stepped)
        {
            Schedule(history, state.Now, allMayJump ? 0 : Math.Clamp(orders[history.FeedSlot], 0, indirect));

            // The floor on a timed compartment's exits already hides the flat start of those who flow in.
            if (history.Past.Pieces.Count == 0 && history is not SurvivorHistory)
            {
                ScheduleOnsets(history);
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

    void Schedule(KeptHistory history, double time, int order)
    {
        double highest = queue.Count < Crowd + CrowdPerHistory * state.Histories.All.Length ? highestOrder : 1;
        if (order <= highest)
        {
            ScheduleAtoms(history, time, order);
        }

        if (order < highest)
        {
            foreach (double edge in history.Table.Set.Edges)
            {
                foreach (int slot in history.Slots)
                {
                    Enqueue(slot, order + 1, time + edge);
                }
            }
        }
    }

    void ScheduleAtoms(KeptHistory history, double time, int order)
    {
        foreach (KernelAtom atom in history.Table.Set.Atoms)
        {
            Enqueue(history.SlotOf(atom), order, time + atom.Age);
        }
    }

    // The end of a kernel's flat start is a slight jump, which shows only while nothing else has come through.
    void ScheduleOnsets(KeptHistory history)
    {
        foreach (double onset in history.Table.Onsets)
        {
            if (onset > state.ResolutionAt(state.Now))
            {
                queue.Enqueue(new(0, Smooth), state.Now + onset);
            }
        }
    }

    void Enqueue(int slot, int order, double time)
    {
        if (time > state.Due)
        {
            queue.Enqueue(new(slot, order), time);
        }
    }

    readonly record struct Echo(int Slot, int Order);
}
