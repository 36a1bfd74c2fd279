namespace EpiGen.Equilibria;

/// <summary>
/// Seeks where a model settles with the infection switched off, by linearly implicit Euler steps of the steady model.
/// They follow its path roughly, keep its totals exactly, and grow into Newton's method.
/// </summary>
internal sealed class Settling
{
    /// <summary>A compartment that passes this multiple of the first population grows without bound.</summary>
    public const double Unbounded = 1e15;

    // The path need only be followed well enough to reach the right limit.
    const double Tolerance = 0.03;

    // Cycles never end, so after so many steps the rest stop following them and close in on the state that they circle.
    const int FollowedSteps = 400, MaxSteps = 520;

    // The share of a rate of change by which it may miss its linear forecast, or 0 at a stationary state.
    const double Rounding = 1e-9;

    // In units of the fastest time. Only after a step far longer than any process does a small change mean rest.
    const double FirstStep = 0.01, RestingStep = 1e11, LongestStep = 1e18;

    // Slopes that foretell each step are kept, until one fails or is long enough to feel a bend that rounding hides.
    const double LongStep = 100;

    // Shares: of a size, its change at rest; of its peak, what is taken for 0, and the floor of its relative error.
    const double RestingChange = 1e-11, Vanished = 1e-14, ErrorFloor = 1e-5;

    // A step aims a little short of the tolerance, lest it be rejected, and grows or retreats by these factors.
    const double Safety = 0.8, MostGrowth = 30, Retreat = 4;

    // Shares of a peak: a change that is rounding, and the least size by which a vanishing stock is judged.
    const double PeakRounding = 1e-17, LeastSize = 1e-4;

    // Shares of the population: a negative size that counts as an error of 1, and what cuts at 0 may invent in all.
    const double MostNegative = 1e-10, MostInvented = 1e-6;

    readonly SteadyModel model;
    readonly int[] moving;
    readonly int[] places;
    readonly double[] peaks;
    readonly (int Row, int Slot, double Sign)[] terms;
    double[] state;

    // The jumps as they stand at the start. The steps keep to that side, so a limit on the very edge is like any other.
    bool?[]? held;

    /// <summary>At a state, whose infected stocks are held.</summary>
    public Settling(SteadyModel model, double[] start)
    {
        (this.model, Start, state) = (model, start, [.. start]);
        model.SettleDiscounts(state);
        HasInfections = model.IsInfecting;
        moving = model.Mask(stock => !(stock.Owner ?? stock).IsInfected).Members();
        places = moving.Places(model.Count);
        peaks = Array.ConvertAll(state, Math.Abs);
        terms = [.. model.Arrows.Where(arrow => !arrow.IsInfection)
            .SelectMany(arrow =>
                new[] { (Stock: arrow.From, arrow.Slot, Sign: -1.0), (Stock: arrow.To, arrow.Slot, Sign: 1.0) })
            .Where(term => term.Stock >= 0 && places[term.Stock] >= 0)
            .Select(term => (places[term.Stock], term.Slot, term.Sign))];
    }

    public double[] Start { get; }

    /// <summary>Where the steps have got to.</summary>
    public double[] State => state;

    /// <summary>Whether there are new infections at the start.</summary>
    public bool HasInfections { get; }

    /// <summary>The time in which the fastest stock changes at the start.</summary>
    public double Unit { get; private set; } = 1;

    /// <summary>Whether the equations have shown that they are not linear.</summary>
    public bool IsBent { get; private set; }

    /// <summary>The first switch at which a step has passed a jump in the flows.</summary>
    public int? Jump { get; private set; }

    /// <summary>The switch, if any, on whose edge the limit lies, so that the steps reach it only at rest.</summary>
    public int[] Edges { get; private set; } = [];

    /// <summary>Goes to the limit and returns null, or returns a clause that says why it did not.</summary>
    /// <remarks><paramref name="givesWay"/> says whether to stop as soon as the equations bend.</remarks>
    public string? Follow(Func<bool> givesWay, CancellationToken cancellation)
    {
        double[] changes = Changes(state, held);
        if (changes.All(change => change == 0))
        {
            return null;
        }

        bool[] support = IndexSet.Where(model.Count, stock => places[stock] >= 0);
        (ConservedTotal[] laws, bool[] isFree, int[] jumps) =
            (model.Structure.Laws(model, support), model.Structure.IsAccumulating, model.Jumps);
        model.Evaluate(state);
        (Slope[][] jacobian, bool[] sides) = (Jacobian(), Array.ConvertAll(jumps, model.Comparison));
        held = Switches.Hold(model, order => sides[order]);
        double fastest = moving.Max(stock => IsAlgebraic(stock) ? 0 : Math.Max(
            Math.Abs(Array.Find(jacobian[places[stock]], slope => slope.By == places[stock]).Value),
            model.Is(stock, StockKind.Compartment) ? -changes[places[stock]] / model.Population : 0));
        Unit = fastest > 0 && double.IsFinite(fastest) ? 1 / fastest : 1;
        double step = FirstStep * Unit;
        SparseLu matrix = StepMatrix(jacobian, laws);
        bool hasFailed = false;
        for (int attempt = 0; attempt < MaxSteps && Jump is null && !(IsBent && givesWay()); attempt++)
        {
            cancellation.ThrowIfCancellationRequested();
            double error = Try(matrix, changes, laws, step, out double[] next, out double[] nextChanges);
            IsBent |= double.IsFinite(error) && !IsForecast(jacobian, changes, next, nextChanges);

            error = attempt > FollowedSteps && double.IsFinite(error) ? 0 : error;
            hasFailed |= !double.IsFinite(error);
            if (!(error <= Tolerance))
            {
                step /= Retreat;
                continue;
            }

            bool isAtRest = step > RestingStep * Unit && moving.All(stock => isFree[stock]
                || Math.Abs(next[stock] - state[stock])
                    <= RestingChange * Math.Abs(next[stock]) + PeakRounding * peaks[stock]);
            (state, changes) = (next, nextChanges);
            if (IsBent || hasFailed || step > LongStep * Unit)
            {
                matrix = StepMatrix(jacobian = Jacobian(), laws);
            }

            Jump = PassedJump(jumps, sides, changes);
            if (Jump is int edge && Switches.OnEdge(model, state).Contains(edge) && IsStationary())
            {
                (Jump, Edges) = (null, [edge]);
                return null;
            }

            IsBent |= Jump is not null;
            Array.ForEach(moving, stock => peaks[stock] = Math.Max(peaks[stock], Math.Abs(state[stock])));
            if (isAtRest)
            {
                Array.ForEach(moving, stock =>
                    state[stock] = Math.Abs(state[stock]) < Vanished * peaks[stock] ? 0 : state[stock]);
                return Array.TrueForAll(laws, IsKept) ? null : "without the disease, a compartment would go negative";
            }

            if (moving.FirstOrDefault(stock => !isFree[stock] && model.Is(stock, StockKind.Compartment)
                && state[stock] > Unbounded * model.Population, -1) is >= 0 and int growing)
            {
                return $"without the disease, {model.Layout.Shape.NameOf(growing)} grows without bound";
            }

            step = Math.Min(step * Math.Min(Safety * Math.Sqrt(Tolerance / error), MostGrowth), LongestStep * Unit);
        }

        return "the search for the state at which it settles without the disease did not converge";

        // A step that is cut off at 0 invents individuals.
        bool IsKept(ConservedTotal law) => Math.Abs(law.Total(state) - law.Total(Start))
            <= MostInvented * (model.Population + law.Weights.Sum(weight => Math.Abs(weight.Value) * peaks[weight.By]));
    }

    /// <summary>Leaves the model evaluated where the steps have got to, on the side that they came from.</summary>
    public void Evaluate() => model.Evaluate(state, held);

    /// <summary>Whether each stock gains what it loses, but for what only accumulates.</summary>
    public bool IsStationary()
    {
        double[] changes = Changes(state, held);
        if (changes.All(change => change == 0))
        {
            return true;
        }

        double[] scales = Turnover(Jacobian(), stock => Math.Abs(state[stock]) + LeastSize * peaks[stock]);
        return moving.All(stock => model.Structure.IsAccumulating[stock]
            || Math.Abs(changes[places[stock]]) <= Rounding * scales[places[stock]]);
    }

    // At the last evaluation. A comparison that flips without changing a flux of the healthy is none.
    int? PassedJump(int[] jumps, bool[] sides, double[] changes)
    {
        int flipped = Enumerable.Range(0, jumps.Length)
            .FirstOrDefault(order => model.Comparison(jumps[order]) != sides[order], -1);
        return flipped < 0 || Changes(state, null).SequenceEqual(changes) ? null : jumps[flipped];
    }

    // Whether the rates of change at the last evaluation are those that the slopes at the present state foretell.
    bool IsForecast(Slope[][] jacobian, double[] changes, double[] next, double[] nextChanges)
    {
        double[] scales = Turnover(jacobian, stock => Math.Abs(next[stock]) + peaks[stock]);
        for (int row = 0; row < moving.Length; row++)
        {
            double miss = changes[row] - nextChanges[row];
            foreach ((int place, double slope) in jacobian[row])
            {
                miss += slope * (next[moving[place]] - state[moving[place]]);
            }

            if (!(Math.Abs(miss) <= Rounding * scales[row]))
            {
                return false;
            }
        }

        return true;
    }

    // The size of the terms in each rate of change at the last evaluation, those within a net flow included.
    double[] Turnover(Slope[][] jacobian, Func<int, double> size)
    {
        double[] sizes = [.. moving.Select(size)], scales = new double[moving.Length];
        for (int row = 0; row < moving.Length; row++)
        {
            foreach ((int place, double slope) in jacobian[row])
            {
                scales[row] += double.IsFinite(slope) ? Math.Abs(slope) * sizes[place] : 0;
            }
        }

        foreach ((int row, int slot, _) in terms)
        {
            scales[row] += Math.Abs(model.Values[slot]);
        }

        return scales;
    }

    // Returns the estimated relative error of the step.
    double Try(SparseLu matrix, double[] changes, ConservedTotal[] laws, double step,
        out double[] next, out double[] nextChanges)
    {
        (next, nextChanges) = ([.. state], changes);
        double[] diagonal = Array.ConvertAll(moving, stock => IsAlgebraic(stock) ? 0 : 1 / step);
        Array.ForEach(laws, law => diagonal[places[law.Pivot]] = 0);

        // A negative determinant means a step so long that it would run towards a state that repels.
        if (!matrix.Factor(diagonal) || matrix.IsNegative)
        {
            return double.NaN;
        }

        double[] moves = Solve(changes);
        double error = 0;
        foreach (int stock in moving)
        {
            next[stock] += moves[places[stock]];
            if (next[stock] < 0 && model.Is(stock, StockKind.Compartment))
            {
                error = Math.Max(error, -next[stock] / (MostNegative * (peaks[stock] + model.Population)));
                next[stock] = 0;
            }
        }

        nextChanges = Changes(next, held);
        double[] errors = Solve([.. nextChanges.Zip(changes, (after, before) => (after - before) / 2)]);
        foreach (int stock in moving.Where(stock => !IsAlgebraic(stock) && !model.Structure.IsAccumulating[stock]))
        {
            double floor = ErrorFloor * (peaks[stock] > 0 ? peaks[stock] : model.Population);
            error = Math.Max(error, Math.Abs(errors[places[stock]]) / (Math.Abs(next[stock]) + floor));
        }

        return error;

        double[] Solve(double[] side)
        {
            double[] solution = [.. side];
            Array.ForEach(laws, law => solution[places[law.Pivot]] = 0);
            matrix.Solve(solution);
            return solution;
        }
    }

    bool IsAlgebraic(int stock) => model.Is(stock, StockKind.Discount);

    double[] Changes(double[] at, bool?[]? switches)
    {
        double[] changes = new double[moving.Length];
        model.Evaluate(at, switches);
        foreach ((int row, int slot, double sign) in terms)
        {
            changes[row] += sign * model.Values[slot];
        }

        return changes;
    }

    // At the last evaluation, by places.
    Slope[][] Jacobian()
    {
        Slope[][] jacobian = [.. moving.Select(_ => Array.Empty<Slope>())];
        double[] slopes = new double[model.Count];
        model.Differentiate();
        foreach (IGrouping<int, (int Row, int Slot, double Sign)> row in terms.GroupBy(term => term.Row))
        {
            row.ForEach(term => model.AddSlopes(term.Slot, term.Sign, slopes));
            List<Slope> entries = [];
            for (int stock = 0; slopes.AsSpan(stock).IndexOfAnyExcept(0) is >= 0 and int skipped; slopes[stock] = 0)
            {
                stock += skipped;
                if (places[stock] >= 0)
                {
                    entries.Add(new(places[stock], slopes[stock]));
                }
            }

            jacobian[row.Key] = [.. entries];
        }

        return jacobian;
    }

    // Minus the Jacobian, with each law in the place of its pivot's row.
    SparseLu StepMatrix(Slope[][] jacobian, ConservedTotal[] laws)
    {
        Slope[][] rows = Array.ConvertAll(jacobian, row => Array.ConvertAll(row, at => at with { Value = -at.Value }));
        Array.ForEach(laws, law =>
            rows[places[law.Pivot]] = Array.ConvertAll(law.Weights, weight => weight with { By = places[weight.By] }));
        return new(rows);
    }
}
