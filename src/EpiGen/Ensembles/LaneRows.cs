namespace EpiGen.Ensembles;

/// <summary>
/// Keeps the steps of eight runs, and turns them into the rows of a column when that is wanted. Most callers read few
/// columns, and writing all would cost more than the solving.
/// </summary>
internal sealed class LaneRows
{
    /// <summary>Once the steps take this many vectors, all columns are written, to stay in the cache.</summary>
    const int MostKept = 8192;

    readonly TrajectoryBuffer?[] buffers = new TrajectoryBuffer?[Block.Size];
    readonly Aligned<Lanes> integral = new(), carried = new();
    Pool<LaneStep> steps;
    ModelLayout layout = null!;
    bool[] isWritten = [];

    // In each lane, the first row of the kept steps, and the first that lies past them.
    InlineArray8<int> firstRows, nextRows;

    /// <summary>Takes up eight runs, and writes their first row. Lanes without a buffer are not read.</summary>
    public void Start(Dynamics[] models, ReadOnlySpan<TrajectoryBuffer?> targets)
    {
        (layout, steps.Taken) = (models[0].Layout, 0);
        targets.CopyTo(buffers);
        Buffers.Cleared(ref isWritten, layout.Shape.ColumnCount);
        carried.Reset(layout.Shape.ColumnCount - layout.Shape.FirstFlowColumn);
        for (int lane = 0; lane < Block.Size; lane++)
        {
            firstRows[lane] = 1;
            buffers[lane]?.Write(0, 0, models[lane].Layout.Initial.Span());
            for (int column = layout.Shape.FirstFlowColumn; column < layout.Shape.ColumnCount; column++)
            {
                buffers[lane]?.Column(column)[0] = 0;
            }
        }
    }

    /// <summary>Room for the next step.</summary>
    public LaneStep Add()
    {
        if (steps.Taken > 0 && steps.Taken * steps.InUse[0].Terms.Length > MostKept)
        {
            WriteAll();
            Array.Clear(isWritten);
            (firstRows, steps.Taken) = (nextRows, 0);
        }

        return steps.Take();
    }

    /// <summary>Writes nothing more for a lane.</summary>
    public void Drop(int lane) => buffers[lane] = null;

    public void WriteAll()
    {
        for (int column = 0; column < layout.Shape.ColumnCount; column++)
        {
            Write(column);
        }
    }

    /// <summary>Whether a column is ready to be read, on any thread.</summary>
    public bool HasWritten(int column) => Volatile.Read(ref isWritten[column]);

    /// <summary>Writes a compartment or a flow in all lanes, unless that has been done.</summary>
    public void Write(int column)
    {
        if (isWritten[column] || layout.Shape.IsOutput(column))
        {
            return;
        }

        nextRows = firstRows;
        int flow = column - layout.Shape.FirstFlowColumn;
        foreach (LaneStep step in steps.InUse)
        {
            if (flow < 0)
            {
                WriteSizes(step, column);
            }
            else
            {
                WriteFlow(step, column, flow);
            }
        }

        Volatile.Write(ref isWritten[column], true);
    }

    /// <summary>A vector holds eight rows of one run. The next step overwrites those past this one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    void WriteSizes(LaneStep step, int column)
    {
        ref Lanes terms = ref step.Terms[column];
        Lanes perUnit = Lanes.One / step.Unit;
        (int apart, int degree) = (step.Stride * Block.Size, step.Degree);
        for (int lane = 0; lane < Block.Size; lane++)
        {
            if (buffers[lane] is not { } buffer)
            {
                continue;
            }

            (double start, double end, int row) = (step.Start.At(lane), step.End.At(lane), nextRows[lane]);
            for (int covered; buffer.PaddedTimes[row] <= end; row += covered)
            {
                Lanes times = Vector512.Create(buffer.PaddedTimes, row);
                Lanes sizes = Horner.At(ref terms.At(lane), apart, degree, (times - start) * perUnit.At(lane));
                buffer.Write(row, column, Vector512.MaxNative(sizes, Lanes.Zero));
                covered = Vector512.CountWhereAllBitsSet(Vector512.LessThanOrEqual(times, Vector512.Create(end)));
            }

            nextRows[lane] = row;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void WriteFlow(LaneStep step, int column, int flow)
    {
        Span<Lanes> terms = Integrate(step, flow);
        Span<double> totals = stackalloc double[Block.Size + 1];
        Lanes perUnit = Lanes.One / step.Unit, reach = (step.End - step.Start) * perUnit, whole = Lanes.Zero;
        for (int power = step.Degree; power > 0; power--)
        {
            whole = (whole + terms[power]) * reach;
        }

        for (int lane = 0; lane < Block.Size; lane++)
        {
            if (buffers[lane] is not { } buffer)
            {
                continue;
            }

            // What a flow has moved since the last row is carried into the next step.
            ref double sinceRow = ref carried.Span[flow].At(lane);
            (double start, double end, int row) = (step.Start.At(lane), step.End.At(lane), nextRows[lane]);
            totals[0] = -sinceRow;
            for (int covered; buffer.PaddedTimes[row] <= end; row += covered)
            {
                Lanes times = Vector512.Create(buffer.PaddedTimes, row);
                Lanes tau = (times - start) * perUnit.At(lane);
                Lanes moved = Horner.At(ref terms[0].At(lane), Block.Size, step.Degree, tau);
                moved.CopyTo(totals[1..]);
                buffer.Write(row, column, moved - Vector512.Create<double>(totals));
                covered = Vector512.CountWhereAllBitsSet(Vector512.LessThanOrEqual(times, Vector512.Create(end)));
                totals[0] = totals[covered];
            }

            (sinceRow, nextRows[lane]) = (end > start ? whole.At(lane) - totals[0] : sinceRow, row);
        }
    }

    /// <summary>The polynomial of what a flow has moved since the step's start.</summary>
    Span<Lanes> Integrate(LaneStep step, int flow)
    {
        Span<Lanes> terms = integral.Reset(step.Degree + 1);
        foreach (ref readonly Channel channel in layout.Channels.Span())
        {
            if (layout.Shape.FlowOf(channel) == flow)
            {
                for (int power = 1; power < terms.Length; power++)
                {
                    Lanes rate = step.Terms[(power - 1) * step.Stride + channel.Slot];
                    terms[power] = terms[power].AddProduct(rate, step.Unit * (1.0 / power));
                }
            }
        }

        return terms;
    }
}
