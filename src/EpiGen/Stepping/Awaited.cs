namespace EpiGen.Stepping;

/// <summary>
/// Those who wait upstream will come through, and swamp any error far below their number. Without that floor the solver
/// would chase rounding through the gaps between generations that fixed waits leave.
/// </summary>
internal sealed class Awaited(RunState state)
{
    /// <summary>The share of them that is a floor.</summary>
    public const double Swamped = 1e-6;

    // Each with the share of its source that counts.
    readonly List<(int From, int To, double Share)> waits = [];
    double[] floors = [], plain = [], raised = [];
    bool isInOrder;

    public double this[int compartment] => floors[compartment];

    public void Reset()
    {
        Buffers.Cleared(ref floors, state.Size);
        waits.Clear();
        isInOrder = true;
        foreach (ref readonly Channel channel in state.Remembered.IsEmpty ? [] : state.Layout.Channels.Span())
        {
            if (channel is { Source: >= 0, From: >= 0, To: >= 0 }
                && state.Layout.Shape.Member(channel.Member).Kind == MemberKind.Sojourn)
            {
                isInOrder &= channel.To > channel.From && (waits.Count == 0 || channel.From >= waits[^1].From);
                waits.Add((channel.From, channel.To, state.Dynamics.IsAgeDependent(channel.From) ? Swamped : 0));
            }
        }
    }

    /// <summary>Takes the state at the start of a step, and the most that a floor may be by what infects it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(double timeScale, double mostInduced)
    {
        if (waits.Count > 0)
        {
            Update(timeScale, mostInduced);
        }
    }

    void Update(double timeScale, double mostInduced)
    {
        floors.AsSpan(0, state.Size).Clear();
        if (PassOn())
        {
            AddInduced(timeScale, mostInduced);
            PassOn();
        }
    }

    /// <summary>True if some compartment is still empty but for its floor.</summary>
    bool PassOn()
    {
        ReadOnlySpan<double> point = state.Point;
        bool isAnyUnder = false;
        for (int passes = isInOrder ? 1 : 2; passes > 0; passes--)
        {
            foreach ((int from, int to, double share) in waits.Span())
            {
                floors[to] = double.MaxNative(floors[to], double.MaxNative(floors[from], share * point[from]));
                isAnyUnder |= point[to] < floors[to];
            }
        }

        return isAnyUnder;
    }

    /// <summary>Those whom a compartment infects are known no better than it is itself.</summary>
    void AddInduced(double timeScale, double most)
    {
        Span<double> before = state.CopyPoint(ref plain), after = state.CopyPoint(ref raised);
        for (int compartment = 0; compartment < state.Size; compartment++)
        {
            after[compartment] = double.MaxNative(after[compartment], floors[compartment]);
        }

        state.Dynamics.Evaluate(before);
        state.Dynamics.Evaluate(after);
        foreach (SurvivorHistory history in state.Histories.Survivors)
        {
            double induced = Math.Min((after[history.FeedSlot] - before[history.FeedSlot]) * timeScale, most);
            ref double floor = ref floors[history.Compartment];
            floor = induced > floor ? induced : floor;
        }
    }
}
