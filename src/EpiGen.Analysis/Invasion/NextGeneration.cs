namespace EpiGen.Invasion;

/// <summary>
/// The next-generation matrix K(λ), from the linearised model with its loops cut at the new infections: one is put in,
/// and those that come out are counted, each weighted by exp(−λ × its delay).
/// </summary>
internal sealed class NextGeneration
{
    /// <summary>The reason that is given where a model has no such matrix at all.</summary>
    public const string NoInfections = "no flow enters an infected compartment from elsewhere";

    // A step in λ, as a share of the pace. A second-order difference then loses little to rounding or to bend.
    const double Step = 1e-5;

    // A radius that grows by more than this factor when the step is halved has a pole at 0, not a limit.
    const double Diverging = 1.01;

    // A negative entry within this share of the largest is rounding.
    const double Rounding = 1e-9;

    // A mean that changes by this share when the step does is not finite.
    const double Unsettled = 0.5;

    readonly CharacteristicMatrix transitions;
    readonly CharacteristicMatrix infections;
    readonly double[][] injections;
    readonly bool isLinear;
    readonly bool isContinuous;

    /// <param name="linear">The model's linearisation, just made.</param>
    /// <param name="carriers">The stocks through which infection leads to infection.</param>
    /// <param name="isCounted">Which of the new infections that come out are counted; by default, all.</param>
    public NextGeneration(Linearisation linear, bool[] carriers, Func<Arrow, bool>? isCounted = null)
    {
        SteadyModel model = linear.Model;
        (Carriers, isContinuous) = (carriers.Members(), linear.IsContinuous);
        Arrow[] arrows = [.. NewInfections(model)];
        ILookup<int, int> slots = arrows.ToLookup(arrow => arrow.To, arrow => arrow.Slot);
        Entries = [.. slots.Select(entry => entry.Key).Order()];
        Dictionary<int, int> cuts = Origins(model, slots.SelectMany(entry => entry));
        Gradients cut = new(model.Values.Length);
        cut.Reset(model.Partials, [.. model.Inputs, .. cuts.Values.Distinct()]);

        // A carrier that is not marked as infected, such as one that relapses, still loses those whom it sends.
        LinearEquation[] equations = [.. model.Stocks.Select(stock => carriers[stock.Index]
            ? linear.EquationOf(stock, arrow => IsLoss(arrow, stock) ? model.Gradients : cut)
            : new(false, []))];
        transitions = linear.Matrix(equations).Restrict(Carriers);
        injections = [.. Entries.Select(_ => new double[Carriers.Length])];
        ILookup<int, double[]> injectedAt =
            Entries.Index().ToLookup(entry => cuts[slots[entry.Item].First()], entry => injections[entry.Index]);
        foreach ((int carrier, Stock stock) in Carriers.Select(stock => model.Stocks[stock]).Index())
        {
            foreach ((Arrow arrow, double sign) in linear.Balance(stock).Where(term => !IsLoss(term.Arrow, stock)))
            {
                foreach (Slope slope in cut.Of(arrow.Slot))
                {
                    injectedAt[slope.By].ForEach(amounts => amounts[carrier] += sign * slope.Value);
                }
            }
        }

        // The counts are further unknowns, after the stocks, so that one matrix gives their terms.
        ILookup<int, Arrow> counted = arrows.Where(isCounted ?? (_ => true)).ToLookup(arrow => arrow.To);
        LinearEquation[] counts = [.. Entries.Select(entry =>
            new LinearEquation(false, linear.Expand(counted[entry])))];
        infections = linear.Matrix([.. equations.Select(_ => new LinearEquation(false, [])), .. counts])
            .Restrict([.. Carriers, .. Enumerable.Range(model.Count, Entries.Length)]);
        isLinear = Carriers.Select(stock => model.Stocks[stock]).Where(stock => stock.Inflow is not null).All(stock =>
            model.OutOf[stock.Index].Where(arrow => arrow.IsDiscounted).All(arrow =>
                model.Gradients.Of(arrow.Slot).ToArray().All(slope => slope.By == stock.Slot)));

        static bool IsLoss(Arrow arrow, Stock stock) => arrow.IsInfection && arrow.From == stock.Index;
    }

    /// <summary>The compartments that new infections enter: the rows and columns of the matrix.</summary>
    public int[] Entries { get; }

    public int[] Carriers { get; }

    /// <summary>At a disease-free state.</summary>
    public static NextGeneration Of(Linearisation linear, Func<Arrow, bool>? isCounted = null) =>
        new(linear, linear.Carriers(_ => true), isCounted);

    /// <summary>The arrows by which new infections enter compartments.</summary>
    public static IEnumerable<Arrow> NewInfections(SteadyModel model) =>
        model.Infections.Where(arrow => arrow.To < model.CompartmentCount);

    /// <summary>
    /// K(0): the new infections in each row's compartment from one in the column's. Null, with a clause, if there is
    /// none.
    /// </summary>
    public double[,]? Matrix(out string? reason)
    {
        double[,]? matrix = transitions.IsFinite && infections.IsFinite && isLinear ? At(0) ?? Limit() : null;
        reason = !transitions.IsFinite || !infections.IsFinite ? "a rate has no finite slope where nobody is infected"
            : !isContinuous ? "a flow out of the infected jumps as soon as there are any"
            : !isLinear ? "a plain flow out of a timed infected compartment is not in proportion to its size"
            : matrix is null ? "the mean infectious time is infinite, or lies in too long a tail to be computed"
            : HasNegative(matrix) ? "the number of new infections comes out negative"
            : null;
        return reason is null ? matrix : null;
    }

    /// <summary>The mean time between generations, −d ln ρ(K(λ))/dλ at 0; null if it is not finite.</summary>
    public double? GenerationTime(double radius)
    {
        double? rough = Estimate(Step * transitions.Pace), fine = rough is > 0 ? Estimate(Step / rough.Value) : null;
        return fine is > 0 && Math.Abs(fine.Value - rough!.Value) < Unsettled * fine ? fine : null;

        double LogRatio(double[,] matrix) => Math.Log(Eigenvalues.Radius(matrix) / radius);

        // One-sided, as a heavy tail has no transform to the left.
        double? Estimate(double step) => At(step) is { } near && At(2 * step) is { } far
            ? (LogRatio(far) - 4 * LogRatio(near)) / (2 * step)
            : null;
    }

    static bool HasNegative(double[,] matrix)
    {
        (double least, double greatest) = (0, 0);
        foreach (double entry in matrix)
        {
            (least, greatest) = (Math.Min(least, entry), Math.Max(greatest, entry));
        }

        return least < -Rounding * greatest;
    }

    // A channel may be a plain copy of the member's value, which a delay reads as well. The cut must come before both.
    static Dictionary<int, int> Origins(SteadyModel model, IEnumerable<int> slots)
    {
        Dictionary<int, int> origins = slots.Distinct().ToDictionary(slot => slot);
        if (Array.Exists(model.Stocks, stock => stock.Kind == StockKind.Transit))
        {
            ILookup<int, Partial> partials = model.Partials.ToArray().ToLookup(partial => partial.Slot);
            foreach (int slot in origins.Keys.ToArray())
            {
                while (partials[origins[slot]].ToArray() is [{ Value: 1 } copy] && !model.Inputs.Contains(copy.By))
                {
                    origins[slot] = copy.By;
                }
            }
        }

        return origins;
    }

    double[,]? At(double lambda)
    {
        SparseLu? stages = transitions.RowsAt(lambda) is { } rows ? new(rows) : null;
        if (stages?.Factor() != true || infections.RowsAt(lambda)?[Carriers.Length..] is not { } counts)
        {
            return null;
        }

        // One infection reaches few carriers, so for each carrier only those that reach it are listed.
        List<Slope>[] reaching = [.. Carriers.Select(_ => new List<Slope>())];
        for (int column = 0; column < Entries.Length; column++)
        {
            double[] amounts = [.. injections[column]];
            stages.Solve(amounts);
            for (int carrier = 0; carrier < amounts.Length; carrier++)
            {
                if (amounts[carrier] != 0)
                {
                    reaching[carrier].Add(new(column, amounts[carrier]));
                }
            }
        }

        double[,] matrix = new double[Entries.Length, Entries.Length];
        bool isFinite = true;
        for (int row = 0; row < Entries.Length; row++)
        {
            // The last entry is the count's own.
            foreach ((int carrier, double weight) in counts[row].AsSpan(..^1))
            {
                foreach ((int column, double amount) in reaching[carrier])
                {
                    isFinite &= double.IsFinite(matrix[row, column] -= weight * amount);
                }
            }
        }

        return isFinite ? matrix : null;
    }

    // A stay that is written as inflow less delayed inflow has no value at 0, but a limit.
    double[,]? Limit() =>
        At(Step * transitions.Pace) is not { } near || At(2 * Step * transitions.Pace) is not { } far
        || Eigenvalues.Radius(near) > Diverging * Eigenvalues.Radius(far)
            ? null
            : Eigenvalues.Square(Entries.Length, (row, column) => 2 * near[row, column] - far[row, column]);
}
