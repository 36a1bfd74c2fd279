using EpiGen.RungeKutta;

namespace EpiGen.Ensembles;

/// <summary>Turns the stages of eight runs into the rows that each step covers, in the chosen columns.</summary>
internal sealed class LaneOutput
{
    /// <summary>
    /// The change since a step's start is θ(c₀ + (1 − θ)(c₁ + θ(c₂ + (1 − θ)(c₃ + …)))), with seven terms.
    /// </summary>
    const int Terms = 7;

    // For each stage, its weights in c₀ and c₃ to c₆.
    static readonly Lanes[] Weights = [.. Enumerable.Range(0, Dop853.StageCount).Select(stage =>
        Vector512.Create<double>(
            [Dop853.Stages[Dop853.EndStage].Of(stage), .. Dop853.Dense.Select(sum => sum.Of(stage)), 0, 0, 0]))];

    readonly List<int> compartments = [], flows = [];
    readonly Run[] runs = new Run[Block.Size];
    readonly Aligned<Block> polynomials = new();
    readonly Aligned<Lanes> carried = new();
    int firstFlowColumn;

    /// <summary>The flows that the stages have to count.</summary>
    public ReadOnlySpan<int> Flows => flows.Span();

    public void Reset(ModelLayout layout, TrajectoryBuffer?[] buffers, ColumnChoice choice)
    {
        firstFlowColumn = layout.Shape.FirstFlowColumn;
        choice.List(0, layout.CompartmentCount, compartments);
        choice.List(firstFlowColumn, layout.Shape.ColumnCount, flows);
        polynomials.Reset(compartments.Count + flows.Count);
        carried.Reset(flows.Count);
        for (int lane = 0; lane < Block.Size; lane++)
        {
            runs[lane].Reset(buffers[lane]);
        }
    }

    public void WriteStart(LaneStages stages)
    {
        for (int lane = 0; lane < Block.Size; lane++)
        {
            foreach (int compartment in compartments)
            {
                runs[lane].Buffer?.Write(0, compartment, Vector512.Create(stages.Start(compartment)[lane]));
            }

            foreach (int flow in flows)
            {
                runs[lane].Buffer?.Write(0, firstFlowColumn + flow, Lanes.Zero);
            }
        }
    }

    /// <summary>Writes the rows up to the step's end, in the lanes that have a bit in <paramref name="accepted"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Add(LaneStages stages, in Lanes start, in Lanes end, int accepted)
    {
        Span<Block> terms = polynomials.Span;
        StepTimes step = new(start, end);
        for (int index = 0; index < compartments.Count; index++)
        {
            Expand(stages, compartments[index], end - start, ref terms[index]);
            terms[index][Terms] = stages.Start(compartments[index]);
        }

        if (flows.Count > 0)
        {
            AddFlows(stages, terms[compartments.Count..], ref step, accepted);
        }

        AddCompartments(terms, ref step, accepted);
    }

    /// <summary>
    /// Here a vector holds eight rows of one run. Those past the step's end get nonsense, which later steps overwrite.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddCompartments(Span<Block> terms, ref StepTimes step, int accepted)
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
                    Lanes sizes = Change(ref terms[index], lane, theta) + terms[index][Terms].At(lane);
                    run.Buffer!.Write(run.NextRow, columns[index], Vector512.MaxNative(sizes, Lanes.Zero));
                }

                run.NextRow += rows = step.Covered(at, lane);
            }
            while (rows == Block.Size);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddFlows(LaneStages stages, Span<Block> terms, ref StepTimes step, int accepted)
    {
        for (int index = 0; index < flows.Count; index++)
        {
            ref Block polynomial = ref terms[index];
            Expand(stages, stages.FirstFlow + index, step.End - step.Start, ref polynomial);
            for (int left = accepted; left != 0; left &= left - 1)
            {
                int lane = int.TrailingZeroCount(left);
                ref Run run = ref runs[lane];
                ref double sinceRow = ref carried.Span[index].At(lane);
                double counted = 0;
                for (int row = run.NextRow, rows; run.Times[row] <= step.End.At(lane); row += rows)
                {
                    Lanes at = Vector512.Create(run.Times, row), previous = Vector512.Create(run.Times, row - 1);
                    Lanes change = Change(ref polynomial, lane, step.ThetaOf(at, lane));
                    Lanes before = Vector512.MaxNative(step.ThetaOf(previous, lane), Lanes.Zero);
                    run.Buffer!.Write(row, firstFlowColumn + flows[index],
                        change - Change(ref polynomial, lane, before) + Vector512.CreateScalar(sinceRow));
                    rows = step.Covered(at, lane);
                    (sinceRow, counted) = (0, change[rows - 1]);
                }

                // What a flow has moved since the last row is carried into the next step.
                sinceRow += polynomial[0].At(lane) - counted;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Expand(LaneStages stages, int column, Lanes length, ref Block terms)
    {
        ref StageRates rates = ref stages.Groups[column / FourColumns.Count].Rates;
        Lanes first = rates[0].Column(column), last = rates[Dop853.EndStage].Column(column);
        ref Lanes weights = ref Weights[0];
        Lanes whole = first * weights.At(0), third = first * weights.At(1), fourth = first * weights.At(2);
        Lanes fifth = first * weights.At(3), sixth = first * weights.At(4);
        for (int stage = Dop853.FirstWeighted; stage < Dop853.StageCount; stage++)
        {
            Lanes rate = rates[stage].Column(column);
            weights = ref Weights[stage];
            whole = whole.AddProduct(rate, weights.At(0));
            third = third.AddProduct(rate, weights.At(1));
            fourth = fourth.AddProduct(rate, weights.At(2));
            fifth = fifth.AddProduct(rate, weights.At(3));
            sixth = sixth.AddProduct(rate, weights.At(4));
        }

        (terms[0], terms[1], terms[2]) =
            (whole * length, (first - whole) * length, (whole + whole - first - last) * length);
        (terms[3], terms[4], terms[5], terms[6]) = (third * length, fourth * length, fifth * length, sixth * length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Change(ref Block terms, int lane, Lanes theta)
    {
        Lanes rest = Lanes.One - theta, sum = Vector512.Create(terms[5].At(lane)).AddProduct(theta, terms[6].At(lane));
        sum = Vector512.Create(terms[4].At(lane)).AddProduct(sum, rest);
        sum = Vector512.Create(terms[3].At(lane)).AddProduct(sum, theta);
        sum = Vector512.Create(terms[2].At(lane)).AddProduct(sum, rest);
        sum = Vector512.Create(terms[1].At(lane)).AddProduct(sum, theta);
        return Vector512.Create(terms[0].At(lane)).AddProduct(sum, rest) * theta;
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
