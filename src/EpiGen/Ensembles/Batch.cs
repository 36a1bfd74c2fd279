using EpiGen.Contract;
using EpiGen.Numerics;
using EpiGen.Solving;

namespace EpiGen.Ensembles;

/// <summary>
/// One thread's share of an ensemble: up to eight runs at a time, in lanes where they suit and singly where not.
/// </summary>
internal sealed class Batch(double until, double every, SolverOptions options) : IDisposable
{
    /// <summary>
    /// A result with more values than this is computed only when its turn comes, so one is in memory at a time.
    /// </summary>
    const int MostHeldValues = 100_000;

    readonly Member[] members = [.. Enumerable.Range(0, Block.Size).Select(_ => new Member())];
    readonly Dynamics[] lanes = new Dynamics[Block.Size];
    readonly TrajectoryBuffer?[] laneBuffers = new TrajectoryBuffer?[Block.Size];
    readonly LaneOutput output = new();
    LaneSolver? laneSolver;
    Integrator? integrator;
    double[] times = [], slots = [];
    int first, count;

    enum Stage
    {
        ForLanes,
        Single,
        Large,
        Done,
    }

    public void Compute(int firstIndex, int runs, Func<int, IModel> modelAt, CancellationToken cancellation)
    {
        (first, count) = (firstIndex, runs);
        for (int index = 0; index < count; index++)
        {
            Read(members[index], first + index, modelAt);
        }

        for (int index = 0; index < count; index++)
        {
            if (members[index].Stage == Stage.ForLanes)
            {
                SolveInLanes(members[index], isAlone: false, cancellation);
            }

            if (members[index].Stage == Stage.Single)
            {
                SolveSingly(members[index], members[index].Buffer, cancellation);
            }
        }

        output.FillLikely();
    }

    public void Dispose() => output.Dispose();

    public void Report(
        Action<int, IModel?, Trajectory, Exception?> onRun, TrajectoryBuffer forLarge, CancellationToken cancellation)
    {
        for (int index = 0; index < count; index++)
        {
            Member member = members[index];
            TrajectoryBuffer buffer = member.Stage == Stage.Large ? forLarge : member.Buffer;
            if (member.Stage == Stage.Large)
            {
                SolveSingly(member, buffer, cancellation);
            }

            cancellation.ThrowIfCancellationRequested();
            onRun(first + index, member.Model, member.Failure is null ? new Trajectory(buffer) : default, member.Failure);
            buffer.Expire();
        }
    }

    static bool IsFailureOfOneRun(Exception failure) =>
        failure is ModelException or ComputationException or ArgumentNullException;

    void Read(Member member, int index, Func<int, IModel> modelAt)
    {
        (member.Model, member.Failure) = (null, null);
        try
        {
            IModel model = member.Model = modelAt(index);
            member.Dynamics?.Bind(model);
            ModelLayout layout = (member.Dynamics ??= new Dynamics(model)).Layout;
            member.Times = times = times.Length > 0 && times[0] == layout.StartTime
                ? times : OutputTimes.Every(layout.StartTime, until, every);
            member.Stage = (long)times.Length * layout.Shape.ColumnCount > MostHeldValues ? Stage.Large
                : LaneSolver.Suits(member.Dynamics, until) ? Stage.ForLanes
                : Stage.Single;
        }
        catch (Exception failure) when (IsFailureOfOneRun(failure))
        {
            (member.Stage, member.Failure) = (Stage.Done, failure);
        }
    }

    /// <summary>Solves a run together with all that wait and have its structure. Spare lanes repeat it, unread.</summary>
    void SolveInLanes(Member leader, bool isAlone, CancellationToken cancellation)
    {
        ModelLayout layout = leader.Dynamics!.Layout;
        for (int lane = 0; lane < Block.Size; lane++)
        {
            Member member = members[lane];
            bool joins = lane < count && member.Stage == Stage.ForLanes && layout.HasStructureOf(member.Dynamics!.Layout)
                && (member == leader || !isAlone);
            (lanes[lane], laneBuffers[lane]) = joins ? (member.Dynamics!, member.Buffer) : (leader.Dynamics, null);
            laneBuffers[lane]?.Reset(lanes[lane].Layout.Shape, member.Times);
        }

        int solved = 0;
        try
        {
            solved = (laneSolver ??= new(options, output)).Solve(lanes, laneBuffers, until, cancellation);
        }
        catch (ComputationException) when (!isAlone)
        {
            // One lane's clock terms threw. Trying the leader alone keeps its result independent of its neighbours.
            SolveInLanes(leader, isAlone: true, cancellation);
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
                members[lane].Stage = (solved >> lane & 1) == 1 && TryAddOutputs(members[lane]) ? Stage.Done : Stage.Single;
                members[lane].Buffer.Source = members[lane].Stage == Stage.Done ? output : null;
            }
        }
    }

    bool TryAddOutputs(Member member)
    {
        Dynamics dynamics = member.Dynamics!;
        ModelShape shape = dynamics.Layout.Shape;
        Span<double> values = Buffers.Cleared(ref slots, dynamics.Layout.SlotCount);
        try
        {
            for (int row = 0; row < member.Times.Length && !shape.Outputs.IsEmpty; row++)
            {
                member.Buffer.Read(row, values[..dynamics.Layout.CompartmentCount]);
                dynamics.Force(member.Times[row], values);
                dynamics.Evaluate(values);
                dynamics.Observe(member.Times[row], values);
                foreach (int output in shape.Outputs)
                {
                    member.Buffer.Write(row, shape.ColumnOf(output),
                        Failures.RequireOutput(dynamics.Layout, output, values, member.Times[row]));
                }
            }

            return true;
        }
        catch (ComputationException)
        {
            return false;
        }
    }

    void SolveSingly(Member member, TrajectoryBuffer buffer, CancellationToken cancellation)
    {
        try
        {
            integrator?.Restart(member.Model!);
            (integrator ??= new Integrator(member.Model!, options)).Record(member.Times, buffer, cancellation);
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

        public Stage Stage { get; set; }

        public Exception? Failure { get; set; }
    }
}
