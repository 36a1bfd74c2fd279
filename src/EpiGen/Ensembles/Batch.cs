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
    readonly LaneRows rows = new();
    readonly Lock gate = new();
    double[] times = [];

    // The columns that earlier runs' readers wanted, which are written before the turn to report.
    bool[] wasRead = [];

    // The kinds of those columns. Until a run has been reported, a single run has all.
    Extras kindsRead;
    bool hasReported;
    int first, count, reported;

    enum Stage
    {
        ForLanes,
        Single,
        Large,

        /// <summary>Solved in lanes. Its columns are written when they are wanted.</summary>
        InRows,
        Done,
    }

    public void Compute(int firstIndex, int runs, Func<int, IModel> modelAt)
    {
        (first, count) = (firstIndex, runs);
        for (int index = 0; index < count; index++)
        {
            Read(members[index], first + index, modelAt);
        }

        foreach (Member member in members)
        {
            if (member.Stage == Stage.ForLanes)
            {
                SolveInLanes(member, isAlone: false);
            }

            // The first batch is due at once. In its turn, each run can leave out what the reader has not wanted.
            if (member.Stage == Stage.Single && first > 0)
            {
                SolveSingly(member, member.Buffer);
            }
        }
    }

    public void Report(Action<int, IModel?, Trajectory, Exception?> onRun, TrajectoryBuffer forLarge)
    {
        for (reported = 0; reported < count; reported++)
        {
            Member member = members[reported];
            TrajectoryBuffer buffer = member.Stage == Stage.Large ? forLarge : member.Buffer;
            if (member.Stage is Stage.Large or Stage.Single)
            {
                SolveSingly(member, buffer);
            }

            cancellation.ThrowIfCancellationRequested();
            buffer.Source = buffer == member.Buffer && member.Failure is null ? this : null;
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
                hasReported |= buffer.Source is not null;
                buffer.Expire();
                member.Stage = Stage.Done;
            }
        }
    }

    public void Fill(int column)
    {
        Member member = members[reported];

        if (member.Stage == Stage.InRows && column < wasRead.Length && wasRead[column] && rows.HasWritten(column))
        {
            return;
        }

        // The callback may read from several threads.
        lock (gate)
        {
            Buffers.Grow(ref wasRead, column + 1);
            wasRead[column] = true;
            kindsRead |= SingleSolver.KindOf(member.Buffer.Shape, column);
            Write(member, column);
        }

        if (member.OutputFailure is { } failure && member.Buffer.Shape.IsOutput(column))
        {
            throw failure;
        }
    }

    static bool IsFailureOfOneRun(Exception failure) =>
        failure is ModelException or ComputationException or ArgumentNullException;

    void Read(Member member, int index, Func<int, IModel> modelAt)
    {
        (member.Model, member.Failure, member.OutputFailure, member.IsSingle) = (null, null, null, false);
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

    /// <summary>Solves a run together with all that wait and have its structure. Spare lanes repeat it.</summary>
    void SolveInLanes(Member leader, bool isAlone)
    {
        ModelLayout layout = leader.Dynamics!.Layout;
        foreach (Member member in members)
        {
            if (member.Stage == Stage.InRows)
            {
                rows.WriteAll();
                member.Stage = Stage.Done;
            }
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
            solved = laneSolver.Solve(lanes, laneBuffers, rows);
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
            if (laneBuffers[lane] is not null && (solved >> lane & 1) == 0)
            {
                members[lane].Stage = Stage.Single;
                rows.Drop(lane);
            }
            else if (laneBuffers[lane] is not null)
            {
                (members[lane].Stage, members[lane].Lacks) = (Stage.InRows, Extras.Outputs);
            }
        }

        foreach (Member member in members)
        {
            WriteLikely(member);
        }
    }

    /// <summary>An output that can fail is always computed, so a failed run is known before its report.</summary>
    void WriteLikely(Member member)
    {
        if (member.Stage != Stage.InRows)
        {
            return;
        }

        ModelShape shape = member.Buffer.Shape;
        for (int column = 0; column < shape.ColumnCount; column++)
        {
            if ((column < wasRead.Length && wasRead[column]) || (shape.HasSingularOutput && shape.IsOutput(column)))
            {
                Write(member, column);
            }
        }

        member.Failure = shape.HasSingularOutput ? member.OutputFailure : null;
    }

    void Write(Member member, int column)
    {
        ModelShape shape = member.Buffer.Shape;
        if (member.Stage == Stage.InRows)
        {
            rows.Write(column);
        }

        Extras kind = SingleSolver.KindOf(shape, column) & member.Lacks;
        if (kind == Extras.None)
        {
            return;
        }

        // Outputs are computed together, from all compartments.
        for (int compartment = 0; compartment < shape.FirstOutputColumn; compartment++)
        {
            Write(member, compartment);
        }

        try
        {
            singles.Add(kind, member.Model!, member.IsSingle ? null : member.Dynamics, member.Times, member.Buffer);
            member.Lacks &= ~kind;
        }
        catch (Exception failure) when (kind == Extras.Outputs && IsFailureOfOneRun(failure))
        {
            // An output that is computed only on demand fails only for those who read it, whatever other runs did.
            (member.OutputFailure, member.Lacks) = (failure, member.Lacks & ~kind);
        }
    }

    void SolveSingly(Member member, TrajectoryBuffer buffer)
    {
        // An output that can fail is always computed. A large run is too costly to solve again.
        Extras needed = member.Stage == Stage.Large ? Extras.All
            : member.Dynamics!.Layout.Shape.HasSingularOutput ? Extras.Outputs : Extras.None;
        (member.Stage, member.IsSingle) = (Stage.Done, true);
        Solve(needed | (hasReported ? kindsRead : Extras.All));

        // Any other fails only those who read it.
        if (member.Failure is not null && !(needed | member.Lacks).HasFlag(Extras.Outputs)
            && !member.Dynamics!.Layout.Shape.Outputs.IsEmpty)
        {
            Solve(needed);
        }

        void Solve(Extras extras)
        {
            try
            {
                (member.Lacks, member.Failure) = (Extras.All & ~extras, null);
                singles.Solve(member.Model!, member.Times, buffer, extras);
            }
            catch (Exception failure) when (IsFailureOfOneRun(failure))
            {
                member.Failure = failure;
            }
        }
    }

    sealed class Member
    {
        public TrajectoryBuffer Buffer { get; } = new();

        public IModel? Model { get; set; }

        public Dynamics? Dynamics { get; set; }

        public double[] Times { get; set; } = [];

        public Stage Stage { get; set; } = Stage.Done;

        public bool IsSingle { get; set; }

        public Extras Lacks { get; set; }

        public Exception? Failure { get; set; }

        public Exception? OutputFailure { get; set; }
    }
}
