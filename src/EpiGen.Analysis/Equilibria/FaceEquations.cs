namespace EpiGen.Equilibria;

/// <summary>
/// The equilibria on a face, as ln(gain / loss) = 0 in the logarithms of the stocks. That is close to linear, the same
/// at any population size, and has neither the negative solutions nor those on a smaller face. Conserved totals take
/// the place of the balances that they make redundant. The parameter is the logarithm of a factor on new infections.
/// </summary>
internal sealed class FaceEquations : ICurveEquations
{
    // The share by which a stock's gain may differ from its loss at a state that is reported.
    const double Imbalance = 1e-6;

    // A stock that may be 0 is linear within this share of its usual size, and 0 within this share of that.
    const double LinearShare = 1e-4, RoundedZero = 1e-11;

    readonly (ConservedTotal Law, double Total)?[] laws;
    readonly List<(Arrow Arrow, double Sign)>[] terms;
    readonly double[] slopes;
    readonly HashSet<Arrow> scaled;

    /// <summary>Keeps the coordinates of <paramref name="like"/>, the same face at other parameter values.</summary>
    public FaceEquations(SteadyModel model, Face face, FaceEquations? like = null)
    {
        (Model, Face, slopes) = (model, face, new double[model.Count]);
        int[] places = face.Members.Places(model.Count);
        laws = new (ConservedTotal, double)?[Count];
        if (model.Structure.Laws(model, face.Support) is [_, ..] conserved)
        {
            double[] anchor = Face.Anchor(model, face.Support) ?? new double[model.Count];
            Array.ForEach(conserved, law => laws[places[law.Pivot]] = (law, law.Total(anchor)));
        }

        terms = Array.ConvertAll(face.Members, _ => new List<(Arrow, double)>());
        foreach (Arrow arrow in model.Arrows)
        {
            (arrow.From < 0 || places[arrow.From] < 0 ? null : terms[places[arrow.From]])?.Add((arrow, -1));
            (arrow.To < 0 || places[arrow.To] < 0 ? null : terms[places[arrow.To]])?.Add((arrow, 1));
        }

        Units = [.. face.Members.Select((stock, place) => UnitOf(model.Stocks[stock], place, like))];
        scaled = like is null ? Incidences() : [];
        Rates = like?.Rates ?? TypicalRates();
    }

    public SteadyModel Model { get; }

    public Face Face { get; }

    public int Count => Face.Members.Length;

    double[] Units { get; }

    // A usual turnover per head, which stands in for a gain or loss that vanishes.
    double[] Rates { get; }

    public double[] ToState(double[] point)
    {
        double[] state = new double[Model.Count];
        for (int place = 0; place < Count; place++)
        {
            int stock = Face.Members[place];
            state[stock] = Units[place] * (Face.IsSigned[stock] ? Math.Sinh(point[place]) : Math.Exp(point[place]));
        }

        return state;
    }

    public double[] ToPoint(double[] state, double parameter) =>
    [
        .. Face.Members.Select((stock, place) =>
            Face.IsSigned[stock] ? Math.Asinh(state[stock] / Units[place]) : Math.Log(state[stock] / Units[place])),
        parameter,
    ];

    /// <summary>The state at a solution, or null if the model would not stay there.</summary>
    public double[]? Accept(double[] point)
    {
        // Newton's method stops on a short step, which a steep slope can give far from any solution.
        double[] residuals = new double[Count];
        if (!Evaluate(point, 1, residuals, null) || residuals.Any(residual => Math.Abs(residual) > Imbalance))
        {
            return null;
        }

        double[] state = ToState([.. Face.Members.Select((stock, place) =>
            Face.IsSigned[stock] && Math.Abs(point[place]) < RoundedZero ? 0 : point[place])]);
        Model.Evaluate(state, Face.Switches);
        bool isValid = state.Take(Model.CompartmentCount).All(size => size >= 0)
            && (!Model.HasInfected || Model.Stocks.Any(stock => stock.IsInfected && state[stock.Index] > 0)
                || Model.Infections.Any(arrow => Model.Flux(arrow) > 0))
            && (Face.Switches ?? []).Index().All(held => held.Item != !Model.Comparison(held.Index))
            && !Model.Arrows.Any(arrow => arrow.To >= 0 && !Face.Support[arrow.To] && Model.Structure.Active[arrow.To]
                && Model.Stocks[arrow.To].IsContent && Model.Flux(arrow) != 0)
            && !Model.Arrows.Any(arrow => arrow.From >= 0 && !Face.Support[arrow.From] && Model.Flux(arrow) > 0)
            && Model.Layout.HasValidShares(Model.Values);
        return isValid && Enumerable.Range(0, Count).All(row => laws[row] is null || IsBalanced(row)) ? state : null;

        // A total that is conserved at one value of a parameter need not be at another.
        bool IsBalanced(int row) => Math.Abs(terms[row].Sum(term => term.Sign * Model.Flux(term.Arrow)))
            <= Imbalance * laws[row]!.Value.Law.Weights.Sum(weight => Math.Abs(weight.Value)
                * terms[Array.IndexOf(Face.Members, weight.By)].Sum(term => Math.Abs(Model.Flux(term.Arrow))));
    }

    public bool Evaluate(double[] point, double[] residuals, Lu<double> jacobian) =>
        Evaluate(point, Math.Exp(point[^1]), residuals, jacobian);

    /// <summary>With new infections multiplied by a factor. The Jacobian is optional.</summary>
    public bool Evaluate(double[] point, double factor, double[] residuals, Lu<double>? jacobian)
    {
        double[] state = ToState(point);
        Model.Evaluate(state, Face.Switches);
        if (jacobian is not null)
        {
            Model.Differentiate();
        }

        for (int row = 0; row < Count; row++)
        {
            Array.Clear(slopes);
            double byFactor = 0;
            residuals[row] = laws[row] is var (law, total)
                ? Conserve(law, total, state)
                : Balance(row, state, factor, jacobian is not null, out byFactor);
            if (!double.IsFinite(residuals[row]))
            {
                return false;
            }

            if (jacobian is not null)
            {
                jacobian[row, Count] = byFactor;
                for (int place = 0; place < Count; place++)
                {
                    int stock = Face.Members[place];
                    double scale = Face.IsSigned[stock] ? double.Hypot(Units[place], state[stock]) : state[stock];
                    jacobian[row, place] = slopes[stock] == 0 ? 0 : slopes[stock] * scale;
                }
            }
        }

        return true;
    }

    double Conserve(ConservedTotal law, double total, double[] state)
    {
        (double above, double below) = (Math.Max(-total, 0), Math.Max(total, 0));
        foreach ((int stock, double weight) in law.Weights)
        {
            (above, below) = weight * state[stock] > 0
                ? (above + weight * state[stock], below)
                : (above, below - weight * state[stock]);
        }

        Array.ForEach(law.Weights,
            weight => slopes[weight.By] = weight.Value / (weight.Value * state[weight.By] >= 0 ? above : below));
        return Math.Log(above / below);
    }

    // A stock that may be zero has asinh for ln. Otherwise a negative gain counts as a loss, and the reverse.
    double Balance(int row, double[] state, double factor, bool wantsSlopes, out double byFactor)
    {
        int stock = Face.Members[row];
        bool isSigned = Face.IsSigned[stock];
        double padding = isSigned || !Face.IsIrregular[stock] ? 0 : Rates[row], unit = Rates[row] * Units[row];
        (double gain, double loss) = (padding * state[stock], padding * state[stock]);
        foreach ((Arrow arrow, double sign) in terms[row])
        {
            double change = sign * Model.Flux(arrow) * (IsScaled(arrow) ? factor : 1);
            (gain, loss) = IsGain(change, sign) ? (gain + change, loss) : (gain, loss - change);
        }

        (double byGain, double byLoss) = isSigned
            ? (1 / double.Hypot(unit, gain), 1 / double.Hypot(unit, loss))
            : (1 / gain, 1 / loss);
        slopes[stock] = padding == 0 ? 0 : padding * (byGain - byLoss);
        byFactor = 0;
        if (wantsSlopes)
        {
            foreach ((Arrow arrow, double sign) in terms[row])
            {
                double flux = Model.Flux(arrow);
                double weight = sign * (IsScaled(arrow) ? factor : 1) * (IsGain(sign * flux, sign) ? byGain : byLoss);
                Model.AddSlopes(arrow.Slot, weight, slopes);
                byFactor += IsScaled(arrow) ? weight * flux : 0;
            }
        }

        return isSigned ? Math.Asinh(gain / unit) - Math.Asinh(loss / unit) : Math.Log(gain / loss);

        bool IsGain(double change, double sign) => isSigned || change == 0 ? sign > 0 : change > 0;
    }

    // An inflow's typical age may jump from one parameter value to the next, which its coordinate must not feel.
    double UnitOf(Stock stock, int place, FaceEquations? like) => like is null
        ? StructureProbe.Typical(Model, stock) * (Face.IsSigned[stock.Index] && stock.IsContent ? LinearShare : 1)
        : stock.Kind == StockKind.Inflow ? like.Units[place] * stock.Age / like.Model.Stocks[stock.Index].Age
        : like.Units[place];

    bool IsScaled(Arrow arrow) => arrow.IsInfection || (scaled.Count > 0 && scaled.Contains(arrow));

    // The signals of delays that are the incidence itself.
    HashSet<Arrow> Incidences()
    {
        Arrow[] signals = Array.FindAll(Model.Arrows, arrow => Model.Is(arrow.To, StockKind.Transit));
        return signals.Length == 0 || !StructureProbe.States(Model, Face.Support).Any()
            ? []
            : [.. signals.Where(signal => Model.Flux(signal) > 0
                && Model.Infections.Any(arrow => Model.Flux(arrow) == Model.Flux(signal)))];
    }

    // The largest flux per head, at an ordinary state.
    double[] TypicalRates()
    {
        double[]? state = StructureProbe.States(Model, Face.Support).FirstOrDefault();
        return [.. Face.Members.Select((stock, row) => terms[row]
            .Select(term => Math.Abs(Model.Flux(term.Arrow) / (state?[stock] ?? 0)))
            .Where(double.IsNormal).DefaultIfEmpty(1).Max())];
    }
}
