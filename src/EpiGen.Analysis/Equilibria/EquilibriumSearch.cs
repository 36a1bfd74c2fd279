namespace EpiGen.Equilibria;

/// <summary>An equilibrium, with the equations that it solves.</summary>
internal sealed record FaceSolution(FaceEquations Equations, double[] State);

/// <summary>
/// Seeks every equilibrium with infection. On each face it multiplies new infections by a factor, follows the curve of
/// equilibria from a vanishing infection to an overwhelming one, and notes where the factor is 1; so both states of a
/// backward bifurcation are met. Newton's method from scattered starts looks for curves detached from that one.
/// </summary>
internal sealed class EquilibriumSearch
{
    // Enough to cross the whole range of the logarithms several times.
    const int MaxSteps = 600;

    // Steps in logarithms. Where the factor hardly moves and is far from 1, nothing is near, and they may be longer.
    const double FirstStep = 0.5, LongestStep = 1.5, LongestFlatStep = 4, FlatSlope = 1e-3;

    // Logarithms: of the infection at which a curve starts, of the factor at which it has gone far enough, and of a
    // stock that has vanished or exploded, or is on its way there.
    const double Faint = -28, Overwhelming = 12, Extreme = 50, NearlyExtreme = 40;

    // Beside a lasting infection, a stock that few ever reach may be as small as numbers allow.
    const double Rarest = 600;

    // Newton's method gets this many steps from a scattered start, and more from the one that a whole curve hangs on.
    // A crossing that has been located only needs polishing.
    const int Iterations = 40, FirstIterations = 60, PolishIterations = 4;

    // Scattered starts: fewer once a curve has been traced, and fewest where many stocks make each dear.
    const int Starts = 16, StartsBesideCurve = 8, FewStarts = 2, ManyStocks = 100;

    // Starts are also scattered about this many solutions found so far; and so many states show a one-way population.
    const int MaxBackgrounds = 4, BalanceProbes = 200;

    // In logarithms, how widely starts scatter: the infection's depth, each infected stock about it, and the others.
    // Those reach a little above their background, and further where they have no infection to deplete them.
    const double DepthScatter = 11, InfectedScatter = 2, HealthyScatter = 6, HealthyTop = 0.5, UninfectedTop = 3;

    // The same for those states: their least size, its range, and each stock about it.
    const double LeastProbe = -20, ProbeRange = 30, ProbeScatter = 12;

    // Logarithms of the factors at which a curve is sought as a last resort.
    static readonly double[] OtherFactors = [3, -3, 8];

    readonly SteadyModel model;
    readonly double[]? diseaseFree;
    readonly CancellationToken cancellation;

    public EquilibriumSearch(
        SteadyModel model, double[]? diseaseFree, CancellationToken cancellation, Action<double>? progress = null)
    {
        (this.model, this.diseaseFree, this.cancellation) = (model, diseaseFree, cancellation);
        FaceFinder finder = new(model, diseaseFree);
        Face[] faces = [.. finder.Faces];
        Doubt = finder.IsComplete
            ? null
            : "there are too many strains, separate populations or switches to try every combination";
        IsRuledOut = faces.Length == 0;
        foreach ((int index, Face face) in faces.Index())
        {
            progress?.Invoke((double)index / faces.Length);
            Search(new(model, face), isSmallest: !faces.Any(other =>
                other.Members.Length < face.Members.Length && other.Members.All(stock => face.Support[stock])));
        }
    }

    public List<FaceSolution> Solutions { get; } = [];

    /// <summary>Whether the model's graph alone shows that there is none.</summary>
    public bool IsRuledOut { get; }

    /// <summary>A clause that says why some may have been missed, or null.</summary>
    public string? Doubt { get; private set; }

    void Search(FaceEquations equations, bool isSmallest)
    {
        CurveFollower curve = new(equations);
        List<double[]> found = [];
        int before = Solutions.Count;
        bool[] isInvader = Array.ConvertAll(equations.Face.Members, stock =>
            diseaseFree?[stock] == 0 && !equations.Face.IsSigned[stock]);
        bool isTraced = false;
        if (model.HasInfected && isInvader.Contains(true))
        {
            double[] normal = [.. isInvader.Select(invades => invades ? 1.0 : 0), 0];
            double[] faint = Guess(equations, diseaseFree!, _ => 0, _ => Faint);
            isTraced = curve.Correct(faint, normal, FirstIterations) is { } start && Follow(start);
        }

        IEnumerable<double[]> backgrounds =
            [diseaseFree ?? InitialState.Of(model), .. Solutions.Take(MaxBackgrounds).Select(other => other.State)];
        int rounds =
            equations.Count switch { 0 => 1, > ManyStocks => FewStarts, _ => isTraced ? StartsBesideCurve : Starts };
        foreach (var (background, round) in backgrounds
            .SelectMany(_ => Enumerable.Range(0, rounds), (state, round) => (state, round)))
        {
            cancellation.ThrowIfCancellationRequested();
            double Jitter(int stock) => StructureProbe.Jitter(stock + 1, round);
            double depth = round == 0 ? -1 : -1 - DepthScatter * Jitter(-1);
            double top = model.HasInfected ? HealthyTop : UninfectedTop;
            double[] guess = Guess(equations, background,
                stock => round == 0 ? 0 : top - HealthyScatter * Jitter(stock),
                stock => depth - InfectedScatter * Jitter(stock));
            if (curve.Solve(guess, Iterations) is { } point && Keep(point) && model.HasInfected
                && curve.Start(point) is { } start)
            {
                isTraced |= Follow(start) & Follow(start.Reversed);
            }
        }

        // A face with several strains usually has no equilibrium, and no curve to follow either.
        if (!isTraced && isSmallest && model.HasInfected && found.Count == 0 && equations.Face.Switches is null
            && !OtherFactors.Any(FollowFrom) && !NeverBalances(equations))
        {
            Doubt ??= "the search did not converge";
        }

        bool FollowFrom(double factor) =>
            curve.Solve([.. Guess(equations, backgrounds.First(), _ => -factor, _ => -1 - factor)[..^1], factor],
                Iterations) is { } point
            && curve.Start(point) is { } start && Follow(start) & Follow(start.Reversed);

        // The places in a point at which a stock has vanished or exploded.
        IEnumerable<int> Extremes(double[] point, double bound)
        {
            int[] members = equations.Face.Members;
            bool lasts = members.Where((stock, place) => model.Stocks[stock].IsInfected && point[place] > Faint).Any();
            return Enumerable.Range(0, point.Length).Where(place => point[place] > bound || point[place]
                < -(lasts && place < members.Length && !equations.Face.IsSigned[members[place]] ? Rarest : bound));
        }

        bool Keep(double[] point)
        {
            if (found.Exists(other => CurveFollower.Distance(other, point) < CurveFollower.SameSolution)
                || Extremes(point, Extreme).Any())
            {
                return false;
            }

            found.Add(point);
            if (equations.Accept(point) is { } state
                && !Solutions.Skip(before).Any(other => other.State.SequenceEqual(state)))
            {
                Solutions.Add(new(equations, state));
            }

            return true;
        }

        bool Follow(CurvePoint start)
        {
            double step = FirstStep, end = Math.Max(start.Parameter, 0) + Overwhelming;
            CurvePoint last = start;
            for (int count = 0; count < MaxSteps; count++)
            {
                cancellation.ThrowIfCancellationRequested();
                bool isFlat = Math.Abs(last.Slope) < FlatSlope * Math.Abs(last.Parameter);
                step = Math.Min(step, isFlat ? LongestFlatStep : LongestStep);
                if (curve.Advance(last, ref step) is not { } next)
                {
                    return last.Parameter > end - Overwhelming / 2;
                }

                // Two crossings may lie within one step, on either side of a fold.
                CurvePoint? fold = CurveFollower.Folds(last, next) ? curve.Locate(last, next, at => at.Slope) : null;
                Cross(last, fold ?? next);
                Cross(fold ?? next, next);
                if (next.Parameter > end || next.Parameter < Math.Min(start.Parameter, 0) - 2 * Overwhelming
                    || Extremes(next.Place, NearlyExtreme).Any(index => next.Place[index] * next.Tangent[index] > 0)
                    || (count > 2 && curve.Passes(last, next, start.Place)))
                {
                    return true;
                }

                last = next;
            }

            return false;
        }

        void Cross(CurvePoint from, CurvePoint to)
        {
            if (from.Parameter * to.Parameter < 0 && Math.Abs(from.Parameter - to.Parameter) > SumRow.Rounding)
            {
                if (curve.Locate(from, to, point => point.Parameter) is { } crossing)
                {
                    Keep(curve.Solve([.. crossing.Place[..^1], 0], PolishIterations) ?? crossing.Place);
                }
                else
                {
                    Doubt ??= "the search did not converge";
                }
            }
        }
    }

    // Whether the population shrinks at every one of many states, whatever its size and make-up, or grows at every one.
    bool NeverBalances(FaceEquations equations) => Enumerable.Range(0, BalanceProbes).Select(round =>
    {
        double size = ProbeRange * StructureProbe.Jitter(0, round) + LeastProbe;
        _ = Guess(equations, new double[model.Count], _ => 0,
            stock => size - ProbeScatter * StructureProbe.Jitter(stock + 1, round));
        double change = model.Arrows.Sum(arrow => (Counts(arrow.To) - Counts(arrow.From)) * model.Flux(arrow));
        return double.IsNaN(change) ? 0 : Math.Sign(change);

        int Counts(int stock) => stock >= 0 && stock < model.CompartmentCount && equations.Face.Support[stock] ? 1 : 0;
    }).Distinct().ToArray() is [not 0];

    // Stocks of the background move by a logarithmic shift; the others are set to a logarithmic share of the usual.
    double[] Guess(FaceEquations equations, double[] background, Func<int, double> shift, Func<int, double> share)
    {
        double[] state = new double[model.Count];
        foreach (int stock in equations.Face.Members)
        {
            state[stock] = background[stock] > 0 && !(diseaseFree is null && model.Stocks[stock].IsInfected)
                ? background[stock] * Math.Exp(shift(stock))
                : StructureProbe.Typical(model, model.Stocks[stock]) * Math.Exp(share(stock));
        }

        model.SettleDiscounts(state, equations.Face.Switches);
        return equations.ToPoint(state, 0);
    }
}
