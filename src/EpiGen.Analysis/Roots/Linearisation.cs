namespace EpiGen.Roots;

/// <summary>
/// A model's equations for small changes exp(λt) about a state. A timed stock's unknown is the change δb of its inflow;
/// a convolution with a kernel K then changes by K̂(m + λ) δb − b (K̂(m) − K̂(m + λ))/λ δm.
/// </summary>
/// <remarks>
/// It reads the model's last derivatives, so what is wanted of it must be taken before the next evaluation.
/// </remarks>
internal sealed class Linearisation
{
    /// <summary>A share of the population that comparisons see, but that moves no rate.</summary>
    public const double Trace = 1e-30;

    // A sum that is this share of its last term has cancelled to 0.
    const double Cancelled = 1e-15;

    readonly List<KernelResponse> responses = [];
    readonly List<int> touched = [];
    readonly List<Term> terms = [];
    readonly Term[]?[] inputs;
    readonly double[] sums;

    /// <summary>At the model's present slots and derivatives.</summary>
    public Linearisation(SteadyModel model, double[] state)
    {
        (Model, State) = (model, state);
        (inputs, sums) = (new Term[]?[model.Values.Length], new double[model.Values.Length]);
        Array.ForEach(model.Stocks, AddInputs);
        Equations = [.. model.Stocks.Select(stock => EquationOf(stock, _ => model.Gradients))];
    }

    public SteadyModel Model { get; }

    public double[] State { get; }

    /// <summary>False if a flow out of an empty stock jumps once anyone is there, which no slope can tell.</summary>
    public bool IsContinuous { get; private init; } = true;

    /// <summary>One for each stock, without conservation laws.</summary>
    public LinearEquation[] Equations { get; }

    /// <summary>At an equilibrium. A comparison such as I > 0 is taken as with a little infection present.</summary>
    public static Linearisation At(SteadyModel model, double[] state, bool?[]? switches = null)
    {
        if (model.Layout.Switches.Count > 0)
        {
            model.Evaluate(Seeded(model, state), switches);
            switches = [.. model.Layout.Switches.Select(comparison => (bool?)(model.Values[comparison.Slot] == 1))];
        }

        model.DifferentiateAt(state, switches);
        bool jumps = model.Arrows.Any(arrow => arrow.From >= 0 && state[arrow.From] == 0 && model.Flux(arrow) > 0);
        return new(model, state) { IsContinuous = !jumps };
    }

    /// <summary>A state with a trace of each absent infection.</summary>
    public static double[] Seeded(SteadyModel model, double[] state) => [.. model.Stocks.Select(stock =>
        stock.IsInfected && state[stock.Index] == 0 ? Trace * model.Population : state[stock.Index])];

    public CharacteristicMatrix Matrix(LinearEquation[] equations) => new(equations, [.. responses]);

    /// <summary>The loss per head by rates and flows. In an empty stock it is the slope of that loss.</summary>
    public double DiscountOf(Stock stock) => State[stock.Index] > 0 ? SteadyModel.DiscountOf(stock, State)
        : Model.OutOf[stock.Index].Where(arrow => arrow.IsDiscounted)
            .Sum(arrow => Model.Gradients.Slope(arrow.Slot, stock.Slot));

    /// <summary>The stocks that the rates of infection into some stocks read, at once or in the end.</summary>
    public bool[] Carriers(Func<int, bool> isTarget) => Matrix(Equations).Reads()
        .Reach(Expand(Model.Infections.Where(arrow => isTarget(arrow.To))).Select(term => term.Column));

    /// <summary>The empty stocks that an absent infection would pass through.</summary>
    public bool[] Absent()
    {
        bool[] carriers = Carriers(IsEmpty);
        return Model.Mask(stock => Model.Structure.Active[stock.Index] && IsEmpty(stock.Index)
            && stock.Kind != StockKind.Discount
            && (carriers[stock.Index] || (stock.IsInfected && !Model.Structure.IsSink[stock.Index])));

        bool IsEmpty(int stock) => State[stock] == 0 && State[Model.Stocks[stock].Inflow?.Index ?? stock] == 0;
    }

    /// <summary>The matrices of the absent infections and of the rest, without conservation's roots at 0.</summary>
    /// <remarks>This evaluates the model elsewhere.</remarks>
    public (CharacteristicMatrix Absent, CharacteristicMatrix Present) Split()
    {
        bool[] absent = Absent();
        bool[] present = IndexSet.Where(Model.Count, stock => Model.Structure.Active[stock] && !absent[stock]);
        IEnumerable<ConservedTotal> laws = Model.Structure.Laws(Model, present);
        if (Model.Stocks.Any(stock => absent[stock.Index] && !stock.IsInfected))
        {
            laws = laws.Concat(Model.Structure.Laws(Model, Model.Structure.Active)
                .Where(law => Array.TrueForAll(law.Weights, weight => absent[weight.By])));
        }

        CharacteristicMatrix whole = Matrix(IsContinuous ? With(laws) : [.. With(laws).Select((equation, stock) =>
            absent[stock] ? equation with { Terms = [new(stock, double.NaN)] } : equation)]);
        return (whole.Restrict(absent.Members()), whole.Restrict(present.Members()));
    }

    /// <summary>Both matrices of <see cref="Split"/>.</summary>
    public CharacteristicMatrix[] Parts() => Split() switch { var (absent, present) => [absent, present] };

    /// <summary>The equations, with each law in the place of its pivot's.</summary>
    public LinearEquation[] With(IEnumerable<ConservedTotal> laws)
    {
        LinearEquation[] equations = [.. Equations];
        foreach (ConservedTotal law in laws)
        {
            equations[law.Pivot] = equations[law.Pivot] with
            {
                Law = [.. law.Weights.SelectMany(weight => Scale(inputs[Model.Stocks[weight.By].Slot]!, weight.Value))],
            };
        }

        return equations;
    }

    /// <summary>The arrows in a stock's equation, with their signs. A timed stock's is for its inflow alone.</summary>
    public IEnumerable<(Arrow Arrow, double Sign)> Balance(Stock stock) =>
        Model.Into[stock.Index].Select(arrow => (arrow, 1.0))
            .Concat(HasRate(stock) ? Model.OutOf[stock.Index].Select(arrow => (arrow, -1.0)) : []);

    public LinearEquation EquationOf(Stock stock, Func<Arrow, Gradients> gradients) =>
        new(HasRate(stock), Expand(Balance(stock).Select(term => (term.Arrow.Slot, term.Sign, gradients(term.Arrow)))));

    /// <summary>The change of a sum of fluxes, in terms of the unknowns.</summary>
    public Term[] Expand(IEnumerable<Arrow> arrows) => Expand(arrows.Select(each => (each.Slot, 1.0, Model.Gradients)));

    Term[] Expand(IEnumerable<(int Slot, double Factor, Gradients Gradients)> parts)
    {
        touched.Clear();
        foreach ((int slot, double factor, Gradients gradients) in parts)
        {
            foreach (Slope slope in gradients.Of(slot))
            {
                double term = factor * slope.Value, sum = sums[slope.By] + term;
                sums[slope.By] = Math.Abs(sum) < Cancelled * Math.Abs(term) ? 0 : sum;
                touched.Add(slope.By);
            }
        }

        terms.Clear();
        foreach (int input in touched)
        {
            if (sums[input] != 0 && inputs[input] is { } known)
            {
                foreach (Term term in known)
                {
                    terms.Add(term with { Coefficient = sums[input] * term.Coefficient });
                }
            }

            sums[input] = 0;
        }

        return [.. terms];
    }

    static bool HasRate(Stock stock) => stock.IsContent && stock.Survival is null;

    static IEnumerable<Term> Scale(Term[] terms, double factor) =>
        factor == 0 ? [] : terms.Select(term => term with { Coefficient = factor * term.Coefficient });

    void AddInputs(Stock stock)
    {
        (double discount, double inflow) = stock.Inflow is null
            ? (0, 0)
            : (DiscountOf(stock), Model.InflowOf(stock, State));
        Term[] size = inputs[stock.Slot] = stock.Survival is null ? [new(stock.Index, 1)] : Convolution(stock.Survival);
        foreach ((int slot, double perHead, Kernel? kernel) in stock.Readings)
        {
            inputs[slot] = [.. Scale(size, perHead), .. kernel is null ? [] : Convolution(kernel)];
        }

        Term[] Convolution(Kernel kernel) => inflow == 0 || stock.Discount is null
            ? [new(stock.Inflow!.Index, 1, Number(new(kernel, discount, false)))]
            : [new(stock.Inflow!.Index, 1, Number(new(kernel, discount, false))),
                new(stock.Discount.Index, -inflow, Number(new(kernel, discount, true)))];
    }

    int Number(KernelResponse response)
    {
        if (!responses.Contains(response))
        {
            responses.Add(response);
        }

        return responses.IndexOf(response);
    }
}
