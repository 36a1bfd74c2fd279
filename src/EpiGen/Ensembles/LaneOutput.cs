namespace EpiGen.Ensembles;

/// <summary>Turns the steps of eight runs into the rows that each step covers, in the chosen columns.</summary>
internal sealed class LaneOutput
{
    readonly List<int> compartments = [], flows = [];
    readonly Run[] runs = new Run[Block.Size];
    readonly Aligned<LanePolynomial> polynomials = new();
    readonly Aligned<Lanes> carried = new();
    int firstFlowColumn;

    /// <summary>The flows that the stepper has to count.</summary>
    public ReadOnlySpan<int> Flows => flows.Span();

    /// <summary>Takes up eight runs, and writes their first row.</summary>
    public void Start(Dynamics[] models, TrajectoryBuffer?[] buffers, ColumnChoice choice)
    {
        ModelLayout layout = models[0].Layout;
        firstFlowColumn = layout.Shape.FirstFlowColumn;
        choice.List(0, layout.CompartmentCount, compartments);
        choice.List(firstFlowColumn, layout.Shape.ColumnCount, flows);
        polynomials.Reset(compartments.Count + flows.Count);
        carried.Reset(flows.Count);
        for (int lane = 0; lane < Block.Size; lane++)
        {
            runs[lane].Reset(buffers[lane]);
            foreach (int compartment in compartments)
            {
                buffers[lane]?.Write(0, compartment, Vector512.Create(models[lane].Layout.Initial[compartment]));
            }

            foreach (int flow in flows)
            {
                buffers[lane]?.Write(0, firstFlowColumn + flow, Lanes.Zero);
            }
        }
    }

    /// <summary>Writes the rows up to the step's end, in the lanes with a bit in <paramref name="accepted"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Add(ILaneStepper stepper, in Lanes start, in Lanes end, int accepted)
    {
        Span<LanePolynomial> terms = polynomials.Span;
        StepTimes step = new(start, end);
        stepper.Expand(compartments.Span(), terms);
        if (flows.Count > 0)
        {
            AddFlows(terms[compartments.Count..], ref step, accepted);
        }

        AddCompartments(terms, ref step, accepted);
    }

    /// <summary>
    /// Here a vector holds eight rows of one run. Those past the step's end get nonsense, which later steps overwrite.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddCompartments(Span<LanePolynomial> terms, ref StepTimes step, int accepted)
    {
        ReadOnlySpan<int> columns = compartments.Span();
        for (; accepted != 0; accepted &= accepted - 1)
        {
            int lane = int.TrailingZeroCount(accepted), rows;
            ref Run run = ref runs[lane];
            do
            {
                Lanes at = Vector512.Create(run.Times, run.NextRow), theta = step.ThetaOf(at, lane);
                for (int index = 0; index < columns.Length; index++)
                {
                    Lanes sizes = terms[index].Change(lane, theta) + terms[index].Start.At(lane);
                    run.Buffer!.Write(run.NextRow, columns[index], Vector512.MaxNative(sizes, Lanes.Zero));
                }

                run.NextRow += rows = step.Covered(at, lane);
            }
            while (rows == Block.Size);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddFlows(Span<LanePolynomial> terms, ref StepTimes step, int accepted)
    {
        for (int index = 0; index < flows.Count; index++)
        {
            ref LanePolynomial polynomial = ref terms[index];
            for (int left = accepted; left != 0; left &= left - 1)
            {
                int lane = int.TrailingZeroCount(left);
                ref Run run = ref runs[lane];
                ref double sinceRow = ref carried.Span[index].At(lane);
                double counted = 0;
                for (int row = run.NextRow, rows; run.Times[row] <= step.End.At(lane); row += rows)
                {
                    Lanes at = Vector512.Create(run.Times, row), previous = Vector512.Create(run.Times, row - 1);
                    Lanes change = polynomial.Change(lane, step.ThetaOf(at, lane));
                    Lanes before = Vector512.MaxNative(step.ThetaOf(previous, lane), Lanes.Zero);
                    run.Buffer!.Write(row, firstFlowColumn + flows[index],
                        change - polynomial.Change(lane, before) + Vector512.CreateScalar(sinceRow));
                    rows = step.Covered(at, lane);
                    (sinceRow, counted) = (0, change[rows - 1]);
                }

                // What a flow has moved since the last row is carried into the next step.
                sinceRow += polynomial.Terms[0].At(lane) - counted;
            }
        }
    }

    struct StepTimes(Lanes start, Lanes end)
    {
        public Lanes Start = start, End = end;
        Lanes perLength = Lanes.One / (end - start);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes ThetaOf(Lanes times, int lane) => (times - Vector512.Create(Start.At(lane))) * perLength.At(lane);

        /// <summary>How many of the times lie no later than the end.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Covered(Lanes times, int lane) =>
            Vector512.CountWhereAllBitsSet(Vector512.LessThanOrEqual(times, Vector512.Create(End.At(lane))));
    }

    /// <summary>How far one lane's result has been written.</summary>
    struct Run
    {
        public TrajectoryBuffer? Buffer;

        /// <summary>The times of the rows, and then a vector of infinities.</summary>
        public double[] Times;

        public int NextRow;

        double[]? copied;

        public void Reset(TrajectoryBuffer? buffer)
        {
            (Buffer, NextRow, Times) = (buffer, 1, Times ?? []);
            if (buffer is not null && buffer.Times != copied)
            {
                copied = buffer.Times;
                Buffers.Grow(ref Times, copied.Length + Block.Size);
                copied.CopyTo(Times, 0);
                Times.AsSpan(copied.Length, Block.Size).Fill(double.PositiveInfinity);
            }
        }
    }
}
