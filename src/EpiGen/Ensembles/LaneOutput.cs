using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EpiGen.Numerics;

namespace EpiGen.Ensembles;

/// <summary>Writes the rows that fall in each lane's step. Here a vector holds eight rows of one run, so nothing is transposed.</summary>
internal sealed class LaneOutput
{
    /// <summary>The change since the step's start is θ(c₀ + (1 − θ)(c₁ + θ(c₂ + (1 − θ)(c₃ + …)))), with seven terms.</summary>
    const int Terms = 7;

    readonly AlignedLanes terms = new(), carries = new();
    readonly int[] nextRows = new int[Block.Size];
    readonly double[][] paddedTimes = [.. Enumerable.Repeat(Array.Empty<double>(), Block.Size)];
    LaneStages stages = null!;
    TrajectoryBuffer?[] buffers = [];

    public void Reset(LaneStages source, TrajectoryBuffer?[] targets)
    {
        (stages, buffers) = (source, targets);
        terms.Reset(Terms * stages.Width);
        carries.Reset(stages.FlowCount);
        for (int lane = 0; lane < Block.Size; lane++)
        {
            if (buffers[lane] is { } buffer)
            {
                Buffers.Grow(ref paddedTimes[lane], buffer.Times.Length + Block.Size);
                buffer.Times.CopyTo(paddedTimes[lane]);
                paddedTimes[lane].AsSpan(buffer.Times.Length, Block.Size).Fill(double.PositiveInfinity);
                nextRows[lane] = 1;
                for (int column = 0; column < buffer.Shape.ColumnCount; column++)
                {
                    buffer.Column(column)[0] = column < stages.Size ? stages.Sizes[column][lane] : 0;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(ReadOnlySpan<Lanes> sizes, Lanes start, Lanes end, Lanes accepted)
    {
        Lanes step = end - start, perStep = Lanes.One / step, lastRow = Lanes.Zero;
        Expand(step);
        for (ulong lanes = accepted.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
        {
            int lane = (int)ulong.TrailingZeroCount(lanes);
            lastRow.At(lane) = WriteRows(lane, sizes, start.At(lane), end.At(lane), perStep.At(lane));
        }

        // What a flow has moved since the last row is carried into the next step.
        Lanes hasNoRow = Vector512.Equals(lastRow, Lanes.Zero);
        Span<Lanes> carried = carries.Span, coefficients = terms.Span;
        for (int flow = 0; flow < carried.Length; flow++)
        {
            Lanes change = Lanes.Zero;
            for (int term = Terms - 1; term >= 0; term--)
            {
                change = (change + coefficients[term * stages.Width + stages.FirstFlow + flow]) * (term % 2 == 0 ? lastRow : Lanes.One - lastRow);
            }

            carried[flow] = Vector512.ConditionalSelect(
                accepted, (carried[flow] & hasNoRow) + (coefficients[stages.FirstFlow + flow] - change), carried[flow]);
        }
    }

    void Expand(Lanes step)
    {
        int width = stages.Width;
        Span<Lanes> all = terms.Span, first = stages.RatesOf(0), last = stages.RatesOf(Dop853.EndStage);
        for (int term = 0; term < Terms; term += term == 0 ? 3 : 1)
        {
            Span<Lanes> row = all.Slice(term * width, width);
            stages.Combine(term == 0 ? Dop853.Stages[Dop853.EndStage] : Dop853.Dense[term - 3], row);
            foreach (ref Lanes coefficient in row)
            {
                coefficient *= step;
            }
        }

        for (int column = 0; column < width; column++)
        {
            all[width + column] = first[column] * step - all[column];
            all[2 * width + column] = all[column] * 2 - (first[column] + last[column]) * step;
        }
    }

    /// <summary>Returns the θ of the last row written, or 0.</summary>
    double WriteRows(int lane, ReadOnlySpan<Lanes> sizes, double start, double end, double perStep)
    {
        TrajectoryBuffer buffer = buffers[lane]!;
        ReadOnlySpan<double> times = paddedTimes[lane];
        Span<Lanes> coefficients = terms.Span, carried = carries.Span;
        int row = nextRows[lane], firstRow = row, width = stages.Width, firstFlow = buffer.Shape.FirstFlowColumn;
        while (times[row] <= end)
        {
            // Rows past the step's end get nonsense, which a later step overwrites.
            Lanes at = Vector512.Create(times[row..]), theta = at.Plus(-start) * perStep, rest = Lanes.One - theta;
            for (int column = 0; column < sizes.Length; column++)
            {
                Lanes size = Change(ref coefficients[column].At(lane), width, theta, rest).Plus(Unsafe.AsRef(in sizes[column]).At(lane));
                buffer.Write(row, column, Vector512.MaxNative(size, Lanes.Zero));
            }

            Lanes before = Vector512.MaxNative(Vector512.Create(times[(row - 1)..]).Plus(-start) * perStep, Lanes.Zero);
            for (int flow = 0; flow < carried.Length; flow++)
            {
                ref double lowest = ref coefficients[stages.FirstFlow + flow].At(lane);
                Lanes moved = Change(ref lowest, width, theta, rest) - Change(ref lowest, width, before, Lanes.One - before);
                buffer.Write(row, firstFlow + flow, moved + Vector512.CreateScalar(row == firstRow ? carried[flow].At(lane) : 0));
            }

            row += (int)ulong.PopCount(Vector512.LessThanOrEqual(at, Vector512.Create(end)).ExtractMostSignificantBits());
        }

        nextRows[lane] = row;
        return row > firstRow ? (times[row - 1] - start) * perStep : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Change(ref double lowest, int width, Lanes theta, Lanes rest)
    {
        nint stride = width * Block.Size;
        Lanes sum = Vector512.Create(Unsafe.Add(ref lowest, 5 * stride)).Plus(theta, Unsafe.Add(ref lowest, 6 * stride));
        sum = Vector512.Create(Unsafe.Add(ref lowest, 4 * stride)).Plus(sum, rest);
        sum = Vector512.Create(Unsafe.Add(ref lowest, 3 * stride)).Plus(sum, theta);
        sum = Vector512.Create(Unsafe.Add(ref lowest, 2 * stride)).Plus(sum, rest);
        sum = Vector512.Create(Unsafe.Add(ref lowest, stride)).Plus(sum, theta);
        return Vector512.Create(lowest).Plus(sum, rest) * theta;
    }
}
