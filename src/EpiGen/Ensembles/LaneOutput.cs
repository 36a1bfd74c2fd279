using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EpiGen.Numerics;

namespace EpiGen.Ensembles;

/// <summary>
/// Keeps the stages of eight runs, and turns them into a column of their results when that column is first read. Most
/// callers read few columns, and writing all of them would cost as much as the solving.
/// </summary>
internal sealed class LaneOutput : IColumnSource, IDisposable
{
    /// <summary>Half a megabyte. When it is full, every column is written so far.</summary>
    const int Room = 8192;

    /// <summary>
    /// For each column a step keeps the value at its start, the first stage, and those that have weights.
    /// </summary>
    const int Kept = 2 + Dop853.StageCount - Dop853.FirstWeighted;

    /// <summary>
    /// The change since a step's start is θ(c₀ + (1 − θ)(c₁ + θ(c₂ + (1 − θ)(c₃ + …)))), with seven terms.
    /// </summary>
    const int Terms = 7;

    // The weights of c₀ and c₃ to c₆ for each stage that is kept.
    static readonly double[] Weights =
        [.. Enumerable.Range(0, Dop853.StageCount).Where(stage => stage is 0 or >= Dop853.FirstWeighted)
        .SelectMany(stage => Dop853.Dense.Prepend(Dop853.Stages[Dop853.EndStage]).Select(sum => sum.Of(stage)))];

    readonly TrajectoryBuffer?[] buffers = new TrajectoryBuffer?[Block.Size];
    readonly double[][] paddedTimes = [.. Enumerable.Repeat(Array.Empty<double>(), Block.Size)];
    readonly List<StepTimes> steps = [];
    Lanes[] stored = [];
    Column[] columns = [];
    int size, count, width, firstFlow, firstStageFlow;

    public void Reset(LaneStages stages, TrajectoryBuffer?[] targets)
    {
        FillAll();
        bool isLikeLast = count == stages.Size + stages.FlowCount;
        (size, count, width, firstStageFlow) =
            (stages.Size, stages.Size + stages.FlowCount, stages.Width, stages.FirstFlow);
        if (stored.Length < width * Kept)
        {
            Dispose();
            stored = ArrayPool<Lanes>.Shared.Rent(Math.Max(Room, width * Kept));
        }

        Buffers.Grow(ref columns, count);
        foreach (ref Column column in columns.AsSpan(0, count))
        {
            column = new() { WasRead = isLikeLast && column.WasRead };
        }

        for (int lane = 0; lane < Block.Size; lane++)
        {
            if ((buffers[lane] = targets[lane]) is { } buffer)
            {
                Buffers.Grow(ref paddedTimes[lane], buffer.Times.Length + Block.Size);
                buffer.Times.CopyTo(paddedTimes[lane]);
                paddedTimes[lane].AsSpan(buffer.Times.Length, Block.Size).Fill(double.PositiveInfinity);
                firstFlow = buffer.Shape.FirstFlowColumn;
                for (int column = 0; column < buffer.Shape.ColumnCount; column++)
                {
                    buffer.Column(column)[0] = column < size ? stages.Sizes[column][lane] : 0;
                }

                buffer.Source = this;
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Add(LaneStages stages, ReadOnlySpan<Lanes> sizes, in Lanes start, in Lanes end, in Lanes accepted)
    {
        if ((steps.Count + 1) * width * Kept > stored.Length)
        {
            FillAll();
        }

        Span<Lanes> step = stored.AsSpan(steps.Count * width * Kept, width * Kept);
        sizes.CopyTo(step);
        stages.RatesOf(0).CopyTo(step[width..]);
        stages.RatesFrom(Dop853.FirstWeighted).CopyTo(step[(2 * width)..]);
        steps.Add(new(start, Vector512.ConditionalSelect(accepted, end, start)));
    }

    /// <summary>Writes the columns that were read from the last runs, before their turn comes to be reported.</summary>
    public void FillLikely()
    {
        for (int column = 0; column < count; column++)
        {
            if (columns[column].WasRead)
            {
                FillStored(column);
            }
        }
    }

    public void Fill(int column)
    {
        if (column < size || column >= firstFlow)
        {
            int own = column < size ? column : column - firstFlow + size;
            columns[own].WasRead = true;
            FillStored(own);
        }
    }

    public void Dispose()
    {
        if (stored.Length > 0)
        {
            ArrayPool<Lanes>.Shared.Return(stored);
            stored = [];
        }
    }

    void FillAll()
    {
        for (int column = 0; column < count; column++)
        {
            FillStored(column);
            columns[column].StepsWritten = 0;
        }

        steps.Clear();
    }

    void FillStored(int index)
    {
        ref Column column = ref columns[index];
        int lanes = 0;
        for (int lane = 0; lane < Block.Size && column.StepsWritten < steps.Count; lane++)
        {
            lanes |= buffers[lane]?.Source == this ? 1 << lane : 0;
        }

        Block terms = default;
        for (; lanes != 0 && column.StepsWritten < steps.Count; column.StepsWritten++)
        {
            ref StepTimes step = ref steps.Span()[column.StepsWritten];
            Expand(stored.AsSpan(column.StepsWritten * width * Kept + (index < size
                ? index : index - size + firstStageFlow)), step.End - step.Start, ref terms);
            for (int left = lanes; left != 0; left &= left - 1)
            {
                WriteRows(index, int.TrailingZeroCount(left), ref step, ref terms);
            }
        }
    }

    /// <summary>The seven terms, and after them the value at the start.</summary>
    void Expand(ReadOnlySpan<Lanes> rows, Lanes length, ref Block terms)
    {
        Lanes whole = default, third = default, fourth = default, fifth = default, sixth = default;
        for (int row = 1; row < Kept; row++)
        {
            Lanes rate = rows[row * width];
            ReadOnlySpan<double> weights = Weights.AsSpan(5 * (row - 1), 5);
            (whole, third, fourth) =
                (whole.Plus(rate, weights[0]), third.Plus(rate, weights[1]), fourth.Plus(rate, weights[2]));
            (fifth, sixth) = (fifth.Plus(rate, weights[3]), sixth.Plus(rate, weights[4]));
        }

        Lanes first = rows[width], last = rows[(2 + Dop853.EndStage - Dop853.FirstWeighted) * width];
        (terms[0], terms[1], terms[2]) =
            (whole * length, (first - whole) * length, (whole + whole - first - last) * length);
        (terms[3], terms[4], terms[5], terms[6]) = (third * length, fourth * length, fifth * length, sixth * length);
        terms[Terms] = rows[0];
    }

    /// <summary>
    /// Here a vector holds eight rows of one run. Those past the step's end get nonsense, which later steps overwrite.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void WriteRows(int index, int lane, ref StepTimes step, ref Block terms)
    {
        ref Column column = ref columns[index];
        ref int written = ref column.RowsWritten[lane];
        ref double carried = ref column.Carried.At(lane);
        ReadOnlySpan<double> times = paddedTimes[lane];
        double start = step.Start.At(lane), end = step.End.At(lane), perLength = 1 / (end - start), counted = 0;
        while (times[written + 1] <= end)
        {
            Lanes at = Vector512.Create(times[(written + 1)..]);
            Lanes change = Change(ref terms, lane, at.Plus(-start) * perLength);
            int rows = (int)ulong.PopCount(
                Vector512.LessThanOrEqual(at, Vector512.Create(end)).ExtractMostSignificantBits());
            if (index < size)
            {
                buffers[lane]!.Write(
                    written + 1, index, Vector512.MaxNative(change.Plus(terms[Terms].At(lane)), Lanes.Zero));
            }
            else
            {
                Lanes before = Vector512.MaxNative(Vector512.Create(times[written..]).Plus(-start) * perLength, Lanes.Zero);
                buffers[lane]!.Write(written + 1, index - size + firstFlow,
                    change - Change(ref terms, lane, before) + Vector512.CreateScalar(carried));
                (carried, counted) = (0, change[rows - 1]);
            }

            written += rows;
        }

        // What a flow has moved since the last row is carried into the next step.
        carried += end > start ? terms[0].At(lane) - counted : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Change(ref Block terms, int lane, Lanes theta)
    {
        Lanes rest = Lanes.One - theta, sum = Vector512.Create(terms[5].At(lane)).Plus(theta, terms[6].At(lane));
        sum = Vector512.Create(terms[4].At(lane)).Plus(sum, rest);
        sum = Vector512.Create(terms[3].At(lane)).Plus(sum, theta);
        sum = Vector512.Create(terms[2].At(lane)).Plus(sum, rest);
        sum = Vector512.Create(terms[1].At(lane)).Plus(sum, theta);
        return Vector512.Create(terms[0].At(lane)).Plus(sum, rest) * theta;
    }

    /// <summary>A step's times in each lane; they are equal where it was rejected.</summary>
    struct StepTimes(Lanes start, Lanes end)
    {
        public Lanes Start = start, End = end;
    }

    struct Column
    {
        public Lanes Carried;
        public InlineArray8<int> RowsWritten;
        public int StepsWritten;
        public bool WasRead;
    }
}
