using EpiGen.Algebra;
using EpiGen.Steady;

namespace EpiGen.Equilibria;

/// <summary>
/// Finds where a model settles with the infection switched off, by linearly implicit Euler steps of the steady model.
/// They follow its path roughly, keep its totals exactly, and grow into Newton's method.
/// </summary>
internal sealed class Settling
{
    const double Tolerance = 0.03;
    const int FollowedSteps = 400;
    const int MaxSteps = 520;

    readonly SteadyModel model;
    readonly int[] moving;
    readonly int[] places;
    readonly double[] peaks;
    double[] state;

    Settling(SteadyModel model, double[] start)
    {
        (this.model, state) = (model, start);
        moving = Masks.Of(model.Count, stock => !(model.Stocks[stock].Owner ?? model.Stocks[stock]).IsInfected).Members();
        places = moving.Places(model.Count);
        peaks = Array.ConvertAll(start, Math.Abs);
    }

    /// <summary>The limit from a state, whose infected stocks are held. Null, with the reason, if there is none.</summary>
    public static double[]? From(SteadyModel model, double[] start, CancellationToken cancellation, out string? reason)
    {
        double[] state = [.. start];
        model.SettleDiscounts(state);
        Settling settling = new(model, state);
        reason = settling.Changes(state).All(change => change == 0) ? null : settling.Run(cancellation);
        return reason is null ? settling.state : null;
    }

    /// <summary>Which compartments go on filling at a state where all else is at rest.</summary>
    public static bool[] Filling(SteadyModel model, double[] state)
    {
        bool[] filling = new bool[model.Count];
        model.Evaluate(state);
        int[] fed = [.. model.Arrows.Where(arrow => arrow.To >= 0 && model.Values[arrow.Slot] > 0)
            .Select(arrow => arrow.To)];
        Array.ForEach(fed, stock => filling[stock] = model.Structure.IsAccumulating[stock]);
        return filling;
    }

    string? Run(CancellationToken cancellation)
    {
        bool[] support = Masks.Of(model.Count, stock => places[stock] >= 0);
        (Law[] laws, bool[] isFree) = (model.Structure.Laws(model, support), model.Structure.IsAccumulating);
        double[] start = state, changes = Changes(state), jacobian = Jacobian();
        double fastest =
            moving.Max(stock => IsAlgebraic(stock) ? 0 : Math.Abs(jacobian[places[stock] * (moving.Length + 1)]));
        double unit = fastest > 0 && double.IsFinite(fastest) ? 1 / fastest : 1, step = 0.01 * unit;
        Lu<double> matrix = new(moving.Length);
        for (int attempt = 0; attempt < MaxSteps; attempt++)
        {
            cancellation.ThrowIfCancellationRequested();
            double error = Try(matrix, jacobian, changes, laws, step, out double[] next, out double[] nextChanges);

            // Cycles never end, so after a while the steps stop following them and close in on the state that they circle.
            error = attempt > FollowedSteps && double.IsFinite(error) ? 0 : error;
            if (!(error <= Tolerance))
            {
                step /= 4;
                continue;
            }

            bool isAtRest = step > 1e11 * unit && moving.All(stock =>
                isFree[stock]
                    || Math.Abs(next[stock] - state[stock]) <= 1e-11 * Math.Abs(next[stock]) + 1e-17 * peaks[stock]);
            (state, changes, jacobian) = (next, nextChanges, Jacobian());
            Array.ForEach(moving, stock => peaks[stock] = Math.Max(peaks[stock], Math.Abs(state[stock])));
            if (isAtRest)
            {
                Finish(start);
                return null;
            }

            if (moving.FirstOrDefault(stock => !isFree[stock] && model.Stocks[stock].Kind == StockKind.Compartment
                && state[stock] > 1e15 * model.Population, -1) is >= 0 and int growing)
            {
                return $"without the disease, {model.Layout.Shape.NameOf(growing)} grows without bound";
            }

            step = Math.Min(step * Math.Min(0.8 * Math.Sqrt(Tolerance / error), 30), 1e18 * unit);
        }

        return "the search for the state at which it settles without the disease did not converge";
    }

    // Returns the estimated relative error of the step.
    double Try(Lu<double> matrix, double[] jacobian, double[] changes, Law[] laws, double step, out double[] next,
        out double[] nextChanges)
    {
        (next, nextChanges) = ([.. state], changes);
        for (int entry = 0; entry < jacobian.Length; entry++)
        {
            matrix.Matrix[entry] = -jacobian[entry];
        }

        Array.ForEach(moving, stock => matrix[places[stock], places[stock]] += IsAlgebraic(stock) ? 0 : 1 / step);
        foreach (Law law in laws)
        {
            Array.Clear(matrix.Matrix, places[law.Pivot] * moving.Length, moving.Length);
            Array.ForEach(law.Weights, weight => matrix[places[law.Pivot], places[weight.By]] = weight.Value);
        }

        // A negative determinant means a step so long that it would run towards a state that repels.
        if (!matrix.Factor() || matrix.LogDeterminant().Imaginary != 0)
        {
            return double.NaN;
        }

        double[] moves = Solve(changes);
        double error = 0;
        foreach (int stock in moving)
        {
            next[stock] += moves[places[stock]];
            if (next[stock] < 0 && model.Stocks[stock].Kind == StockKind.Compartment)
            {
                (error, next[stock]) = (Math.Max(error, -next[stock] / (1e-10 * (peaks[stock] + model.Population))), 0);
            }
        }

        nextChanges = Changes(next);
        double[] errors = Solve([.. nextChanges.Zip(changes, (after, before) => (after - before) / 2)]);
        foreach (int stock in moving.Where(stock => !IsAlgebraic(stock) && !model.Structure.IsAccumulating[stock]))
        {
            double floor = peaks[stock] > 0 ? 1e-5 * peaks[stock] : 1e-5 * model.Population;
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

    void Finish(double[] start)
    {
        foreach (int stock in moving.Where(stock => Math.Abs(state[stock]) < 1e-14 * peaks[stock]))
        {
            state[stock] = 0;
        }

        Array.ForEach(Filling(model, state).Members(), stock => state[stock] = start[stock]);
    }

    bool IsAlgebraic(int stock) => model.Stocks[stock].Kind == StockKind.Discount;

    IEnumerable<(int Row, int Slot, double Sign)> Terms() => model.Arrows.Where(arrow => !arrow.IsInfection)
        .SelectMany(arrow =>
            new[] { (Stock: arrow.From, arrow.Slot, Sign: -1.0), (Stock: arrow.To, arrow.Slot, Sign: 1.0) })
        .Where(term => term.Stock >= 0 && places[term.Stock] >= 0)
        .Select(term => (places[term.Stock], term.Slot, term.Sign));

    double[] Changes(double[] at)
    {
        double[] changes = new double[moving.Length];
        model.Evaluate(at);
        foreach ((int row, int slot, double sign) in Terms())
        {
            changes[row] += sign * model.Values[slot];
        }

        return changes;
    }

    // At the last evaluation.
    double[] Jacobian()
    {
        double[] jacobian = new double[moving.Length * moving.Length], slopes = new double[model.Count];
        model.Differentiate();
        foreach (IGrouping<int, (int Row, int Slot, double Sign)> terms in Terms().GroupBy(term => term.Row))
        {
            Array.Clear(slopes);
            foreach ((_, int slot, double sign) in terms)
            {
                model.AddSlopes(slot, sign, slopes);
            }

            Array.ForEach(moving, stock => jacobian[terms.Key * moving.Length + places[stock]] = slopes[stock]);
        }

        return jacobian;
    }
}
