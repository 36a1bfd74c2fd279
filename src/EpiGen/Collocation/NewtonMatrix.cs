using static EpiGen.Collocation.CollocationTuning;

namespace EpiGen.Collocation;

/// <summary>
/// The matrix I − Φ′F′ of a step's equations, with an 8 × 8 block for each pair of unknowns that interact.
/// </summary>
internal sealed class NewtonMatrix(RunState state, ErrorFloors floors, CollocationStep step, NodeEquations equations)
{
    readonly NodeJacobian jacobian = new(state, step);
    readonly SparseBlockLu factors = new();
    readonly List<int> unknowns = [];
    readonly List<Term> terms = [];
    readonly List<(int Slot, Lanes Slope)> slopes = [];
    readonly IndexLists termsOf = new();
    double[] sizes = [], turnovers = [];
    int[] degrees = [], keys = [], positions = [];
    Lanes[] vector = [];

    /// <summary>The slots of the unknowns, in the order of elimination.</summary>
    public ReadOnlySpan<int> Unknowns => unknowns.Span();

    /// <summary>The step times the fastest rate at which a compartment acts on itself.</summary>
    public double Turnover { get; private set; }

    bool IsExact => unknowns.Count <= Iteration.MostExact;

    /// <summary>Linearises at the nodes as they stand. False if the matrix is singular or too full.</summary>
    public bool Factor()
    {
        unknowns.Clear();
        unknowns.AddRange(state.Integrated);
        unknowns.AddRange(state.Remembered);
        Span<double> sized = Buffers.Cleared(ref sizes, state.Layout.SlotCount);
        foreach (int slot in unknowns)
        {
            sized[slot] = step.Nodes[slot].Abs().Largest() + floors[slot];
        }

        jacobian.Update(sized);
        CollectTerms();
        MeasureTurnover();
        Order();
        factors.Reset(unknowns.Count);
        for (int row = 0; row < unknowns.Count; row++)
        {
            factors.Entry(row) = Block.Identity;
            for (int index = termsOf.First(unknowns[row]); index >= 0; index = termsOf.Next(index))
            {
                Subtract(terms.Span()[index]);
            }

            if (!factors.FinishRow())
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The corrections, in the order of <see cref="Unknowns"/>, from the images Φ(F(U)) by slot.</summary>
    public ReadOnlySpan<Lanes> Solve(ReadOnlySpan<Lanes> images)
    {
        Span<Lanes> residuals = Buffers.Cleared(ref vector, unknowns.Count);
        for (int row = 0; row < residuals.Length; row++)
        {
            residuals[row] = images[unknowns[row]] - step.Nodes[unknowns[row]];
        }

        factors.Solve(residuals);
        return residuals;
    }

    void CollectTerms()
    {
        terms.Clear();
        slopes.Clear();
        double length = step.Length;
        Block integral = default;
        for (int node = 0; node < Block.Size; node++)
        {
            integral[node] = Radau.Integral[node] * length;
        }

        foreach (int compartment in state.Integrated)
        {
            AddTerm(compartment, state.Size + compartment, integral);
        }

        foreach (StepConvolution convolution in equations.Convolutions)
        {
            for (int place = 0; place < convolution.History.Slots.Count; place++)
            {
                int slot = convolution.History.Slots[place];
                convolution.Linearize(place, length, step.Nodes[slot], out Block byFeed, out Block byDiscount);
                AddTerm(slot, convolution.FeedSlot, byFeed);
                if (convolution.DiscountSlot >= 0)
                {
                    AddTerm(slot, convolution.DiscountSlot, byDiscount);
                }
            }
        }
    }

    void AddTerm(int unknown, int source, in Block response)
    {
        Lanes rowSums = Lanes.Zero;
        foreach (Lanes column in response)
        {
            rowSums += column.Abs();
        }

        int first = slopes.Count;
        jacobian.AppendRow(source, IsExact ? 0 : Iteration.WeakCoupling * sizes[unknown] / rowSums.Largest(), slopes);
        terms.Add(new(response, unknown, first, slopes.Count));
    }

    void MeasureTurnover()
    {
        Buffers.Cleared(ref turnovers, state.Layout.SlotCount);
        Turnover = 0;
        foreach (ref readonly Term term in terms.Span()[..state.Integrated.Length])
        {
            foreach ((int slot, Lanes slope) in slopes.Span()[term.First..term.End])
            {
                turnovers[term.Unknown] += slot == term.Unknown ? step.Length * slope.Abs().Largest() : 0;
            }

            Turnover = Math.Max(Turnover, turnovers[term.Unknown]);
        }
    }

    /// <summary>
    /// A fast compartment follows the slow ones that feed it, and acts back on them only at their own pace. Plain
    /// iteration copes with that, so a large matrix leaves it out: dense mixing would otherwise fill it.
    /// </summary>
    bool IsKept(int unknown, int by) => IsExact || by >= state.Size
        || turnovers[unknown] <= Iteration.FastTurnover || turnovers[by] > Iteration.FastTurnover;

    /// <summary>Eliminates the unknowns with the fewest couplings first, which limits fill.</summary>
    void Order()
    {
        Buffers.Cleared(ref degrees, state.Layout.SlotCount);
        termsOf.Reset(state.Layout.SlotCount, terms.Count);
        for (int index = 0; index < terms.Count; index++)
        {
            ref readonly Term term = ref terms.Span()[index];
            termsOf.Prepend(term.Unknown, index);
            foreach ((int slot, _) in slopes.Span()[term.First..term.End])
            {
                int kept = IsKept(term.Unknown, slot) ? 1 : 0;
                degrees[slot] += kept;
                degrees[term.Unknown] += kept;
            }
        }

        Span<int> sorted = Buffers.Cleared(ref keys, unknowns.Count);
        for (int row = 0; row < sorted.Length; row++)
        {
            sorted[row] = degrees[unknowns[row]];
        }

        sorted.Sort(unknowns.Span());
        Buffers.Grow(ref positions, state.Layout.SlotCount);
        for (int row = 0; row < sorted.Length; row++)
        {
            positions[unknowns[row]] = row;
        }
    }

    void Subtract(in Term term)
    {
        foreach ((int slot, Lanes slope) in slopes.Span()[term.First..term.End])
        {
            if (!IsKept(term.Unknown, slot))
            {
                continue;
            }

            ref Block block = ref factors.Entry(positions[slot]);
            for (int node = 0; node < Block.Size; node++)
            {
                block[node] = block[node].AddProduct(term.Response[node], -slope[node]);
            }
        }
    }

    /// <summary>How an unknown responds to one slot of the right-hand side, and where its slopes are listed.</summary>
    readonly struct Term(in Block response, int unknown, int first, int end)
    {
        public readonly Block Response = response;
        public readonly int Unknown = unknown, First = first, End = end;
    }
}
