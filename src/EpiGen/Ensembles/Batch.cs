namespace EpiGen.Ensembles;

/// <summary>
/// Up to eight runs of an ensemble, in lanes where they suit and else singly. A thread's batches share its solvers.
/// </summary>
internal sealed class Batch(
    double until, double every, SingleSolver singles, LaneSolver laneSolver, CancellationToken cancellation)
    : IColumnSource
{
    /// <summary>
    /// A result with more values than this is computed only when its turn comes, so one is in memory at a time.
    /// </summary>
    const int MostHeldValues = 100_000;

    readonly Member[] members = [.. Enumerable.Range(0, Block.Size).Select(_ => new Member())];
    readonly Dynamics[] lanes = new Dynamics[Block.Size];
    readonly TrajectoryBuffer?[] laneBuffers = new TrajectoryBuffer?[Block.Size];
    readonly ColumnChoice likely = new(), all = new(isAll: true);
    readonly Lock gate = new();
    double[] times = [];
    int first, count, reported;
    bool isPartial;

    enum Stage
    {
        ForLanes,
        Single,
        Large,

        /// <summary>Solved in lanes, with only the likely columns written.</summary>
        Partial,
        Done,
    }

    public void Compute(int firstIndex, int runs, Func<int, IModel> modelAt)
    {
        (first, count) = (firstIndex, runs);
        for (int index = 0; index < count; index++)
        {
            Read(members[index], first + index, modelAt);
        }

        if (Array.Find(members, static member => member.Stage == Stage.ForLanes) is { } leader)
        {
            likely.Choose(leader.Dynamics!.Layout.Shape);
        }

        SolveWaiting();
    }

    public void Report(Action<int, IModel?, Trajectory, Exception?> onRun, TrajectoryBuffer forLarge)
    {
        for (reported = 0; reported < count; reported++)
        {
            Member member = members[reported];
            TrajectoryBuffer buffer = member.Stage == Stage.Large ? forLarge : member.Buffer;
            if (member.Stage == Stage.Large)
            {
                SolveSingly(member, buffer);
            }

            cancellation.ThrowIfCancellationRequested();
            isPartial = member.Stage == Stage.Partial;
            buffer.Source = isPartial || member.OutputFailure is not null ? this : null;
            try
            {
                Trajectory run = member.Failure is null ? new(buffer) : default;
                onRun(first + reported, member.Model, run, member.Failure);
            }
            catch (Exception failure) when (buffer.Source is not null && failure == member.OutputFailure)
            {
                // The callback read an output that had failed.
                onRun(first + reported, member.Model, default, failure);
            }
            finally
            {
                buffer.Expire();
                member.Stage = Stage.Done;
            }
        }
    }

    public void Fill(int column)
    {
        if (isPartial && !likely.WasRead(column))
        {
            Complete(column);
        }

        if (members[reported] is { OutputFailure: { } failure } member && member.Buffer.Shape.IsOutput(column))
        {
            throw failure;
        }
    }

    /// <summary>Where a column was left out, solves the unreported runs again, to the same bits.</summary>
    void Complete(int column)
    {
        // The callback may read from several threads.
        lock (gate)
        {
            if (likely.TryAdd(column))
            {
                foreach (Member member in members)
                {
                    member.Stage = member.Stage == Stage.Partial ? Stage.ForLanes : member.Stage;
                }

                SolveWaiting();
            }

            likely.NoteRead(column);
        }
    }

    static bool IsFailureOfOneRun(Exception failure) =>
        failure is ModelException or ComputationException or ArgumentNullException;

    void Read(Member member, int index, Func<int, IModel> modelAt)
    {
        (member.Model, member.Failure, member.OutputFailure) = (null, null, null);
        try
        {
            IModel model = member.Model = modelAt(index);
            member.Dynamics?.Bind(model);
            ModelLayout layout = (member.Dynamics ??= new Dynamics(model)).Layout;
            member.Times = times = times.Length > 0 && times[0] == layout.StartTime
                ? times : OutputTimes.Every(layout.StartTime, until, every);
            member.Stage = (long)times.Length * layout.Shape.ColumnCount > MostHeldValues ? Stage.Large
                : laneSolver.Suits(member.Dynamics) ? Stage.ForLanes
                : Stage.Single;
            if (member.Stage == Stage.ForLanes)
            {
                member.Buffer.Reset(layout.Shape, times);
            }
        }
        catch (Exception failure) when (IsFailureOfOneRun(failure))
        {
            (member.Stage, member.Failure) = (Stage.Done, failure);
        }
    }

    void SolveWaiting()
    {
        foreach (Member member in members)
        {
            if (member.Stage == Stage.ForLanes)
            {
                SolveInLanes(member, isAlone: false);
            }

            if (member.Stage == Stage.Single)
            {
                SolveSingly(member, member.Buffer);
            }
        }
    }

    /// <summary>Solves a run together with all that wait and have its structure. Spare lanes repeat it.</summary>
    void SolveInLanes(Member leader, bool isAlone)
    {
        ModelLayout layout = leader.Dynamics!.Layout;
        ColumnChoice choice = likely.Fits(layout.Shape) ? likely : all;
        if (choice == all)
        {
            all.Choose(layout.Shape);
        }

        for (int lane = 0; lane < Block.Size; lane++)
        {
            Member member = members[lane];
            bool joins = member == leader
                || (!isAlone && member.Stage == Stage.ForLanes && layout.HasStructureOf(member.Dynamics!.Layout));
            (lanes[lane], laneBuffers[lane]) = joins ? (member.Dynamics!, member.Buffer) : (leader.Dynamics, null);
        }

        int solved = 0;
        try
        {
            solved = laneSolver.Solve(lanes, laneBuffers, choice);
        }
        catch (ComputationException) when (!isAlone)
        {
            // One lane's clock terms threw. Trying the leader alone keeps its result independent of its neighbours.
            SolveInLanes(leader, isAlone: true);
            return;
        }
        catch (ComputationException)
        {
            // The full solver says where and why.
        }

        for (int lane = 0; lane < count; lane++)
        {
            if (laneBuffers[lane] is not null)
            {
                Member member = members[lane];
                member.Stage = (solved >> lane & 1) == 0 ? Stage.Single : choice == all ? Stage.Done : Stage.Partial;
                if (member.Stage != Stage.Single && choice.LacksOutputs)
                {
                    AddOutputs(member);
                }
            }
        }
    }

    void AddOutputs(Member member)
    {
        try
        {
            singles.AddOutputs(member.Model!, member.Dynamics!, member.Times, member.Buffer);
        }
        catch (Exception failure) when (IsFailureOfOneRun(failure))
        {
            // An output that is computed only on demand fails only for those who read it, whatever other runs did.
            member.OutputFailure = failure;
            if (member.Buffer.Shape.HasSingularOutput)
            {
                (member.Stage, member.Failure) = (Stage.Done, failure);
            }
        }
    }

    void SolveSingly(Member member, TrajectoryBuffer buffer)
    {
        try
        {
            singles.Solve(member.Model!, member.Times, buffer);
        }
        catch (Exception failure) when (IsFailureOfOneRun(failure))
        {
            member.Failure = failure;
        }

        member.Stage = Stage.Done;
    }

    sealed class Member
    {
        public TrajectoryBuffer Buffer { get; } = new();

        public IModel? Model { get; set; }

        public Dynamics? Dynamics { get; set; }

        public double[] Times { get; set; } = [];

        public Stage Stage { get; set; } = Stage.Done;

        public Exception? Failure { get; set; }

        public Exception? OutputFailure { get; set; }
    }
}
