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
    const int MaxSteps = 600;

    // Logarithms: of the infection at which a curve starts, of the factor at which it has gone far enough, and of a
    // stock that has vanished or exploded.
    const double Faint = -28;
    const double Overwhelming = 12;
    const double Extreme = 50;

    // Beside a lasting infection, a stock that few ever reach may be as small as numbers allow.
    const double Rarest = 600;

    // Newton's method gets this many steps from a scattered start, and more from the one that a whole curve hangs on.
    const int Iterations = 40, FirstIterations = 60;

    // In logarithms, far above the error of Newton's method: solutions that lie closer are one.
    const double SameSolution = 1e-5;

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
                other.Members.Length < face.Members.Length
                    && Array.TrueForAll(other.Members, stock => face.Support[stock])));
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
            isTraced =
                curve.Correct(Guess(equations, diseaseFree!, _ => 0, _ => Faint), normal, FirstIterations) is { } start
                    && Follow(start);
        }

        IEnumerable<double[]> backgrounds =
            [diseaseFree ?? InitialState.Of(model), .. Solutions.Take(4).Select(other => other.State)];
        int rounds = equations.Count == 0 ? 1 : equations.Count > 100 ? 2 : isTraced ? 8 : 16;
        foreach (var (background, round) in backgrounds
            .SelectMany(_ => Enumerable.Range(0, rounds), (state, round) => (state, round)))
        {
            cancellation.ThrowIfCancellationRequested();
            double depth = -1 - 11 * StructureProbe.Jitter(0, round) * Math.Min(round, 1);
            double[] guess = Guess(
                equations,
                background,
                stock => round == 0 ? 0 : (model.HasInfected ? 0.5 : 3) - 6 * StructureProbe.Jitter(stock + 1, round),
                stock => depth - 2 * StructureProbe.Jitter(stock + 1, round));
            if (curve.Solve(guess, Iterations) is { } point && Keep(point) && model.HasInfected
                && curve.Start(point) is { } start)
            {
                isTraced |= Follow(start) & Follow(start.Reversed);
            }
        }

        // A face with several strains usually has no equilibrium, and no curve to follow either.
        if (!isTraced && isSmallest && model.HasInfected && found.Count == 0 && equations.Face.Switches is null
            && !((double[])[3, -3, 8]).Any(FollowFrom) && !NeverBalances(equations))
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
            if (found.Exists(other => CurveFollower.Distance(other, point) < SameSolution)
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
            double step = 0.5, end = Math.Max(start.Parameter, 0) + Overwhelming;
            CurvePoint last = start;
            for (int count = 0; count < MaxSteps; count++)
            {
                cancellation.ThrowIfCancellationRequested();
                step = Math.Min(step, Math.Abs(last.Slope) < 1e-3 * Math.Abs(last.Parameter) ? 4 : 1.5);
                if (curve.Advance(last, ref step) is not { } next)
                {
                    return last.Parameter > end - Overwhelming / 2;
                }

                // Two crossings may lie within one step, on either side of a fold.
                CurvePoint? fold = last.Slope * next.Slope < 0 && Math.Abs(last.Slope - next.Slope) > 1e-9
                    ? curve.Locate(last, next, point => point.Slope)
                    : null;
                Cross(last, fold ?? next);
                Cross(fold ?? next, next);
                if (next.Parameter > end || next.Parameter < Math.Min(start.Parameter, 0) - 2 * Overwhelming
                    || Extremes(next.Place, Extreme - 10).Any(index => next.Place[index] * next.Tangent[index] > 0)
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
            if (from.Parameter * to.Parameter < 0 && Math.Abs(from.Parameter - to.Parameter) > 1e-12)
            {
                if (curve.Locate(from, to, point => point.Parameter) is { } crossing)
                {
                    Keep(curve.Solve([.. crossing.Place[..^1], 0], 4) ?? crossing.Place);
                }
                else
                {
                    Doubt ??= "the search did not converge";
                }
            }
        }
    }

    // Whether the population shrinks at every one of many states, whatever its size and make-up, or grows at every one.
    bool NeverBalances(FaceEquations equations) => Enumerable.Range(0, 200).Select(round =>
    {
        double size = 30 * StructureProbe.Jitter(0, round) - 20;
        _ = Guess(equations, new double[model.Count], _ => 0,
            stock => size - 12 * StructureProbe.Jitter(stock + 1, round));
        return Math.Sign(model.Arrows.Sum(arrow =>
            (Counts(arrow.To) - Counts(arrow.From)) * model.Flux(arrow)) is var change
            && double.IsNaN(change) ? 0 : change);

        int Counts(int stock) =>
            stock >= 0 && stock < model.CompartmentCount && equations.Face.Support[stock] ? 1 : 0;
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
