namespace EpiGen.Steady;

/// <summary>
/// A model whose ages have settled. With inflow b and discount m, a convolution with a kernel K is then b K̂(m), so all
/// inputs follow from the stocks. It has the model's equilibria and conserved totals, but not its stability.
/// </summary>
/// <remarks>Holds the last evaluation, so it is for one thread at a time.</remarks>
internal sealed class SteadyModel
{
    readonly Partials partials = new();
    readonly Dictionary<Kernel, (double Discount, double Value, double Drop)> transforms = [];
    readonly (int Stock, double ByStock, int Other, double ByOther, int Discount, double ByDiscount)[] chain;
    SteadyStructure? structure;

    /// <remarks>Any instances may share kernels. Those with zeros in the same parameters may share structure.</remarks>
    public SteadyModel(IModel instance, KernelStore? kernels = null, SteadyStructure? structure = null)
    {
        (Instance, Kernels, Bound) = (instance, kernels ?? new(), new(instance));
        StockNetwork network = new(instance, Bound, Kernels);
        (Stocks, Arrows) = ([.. network.Stocks], [.. network.Arrows]);
        this.structure = structure?.Suits(this) == true ? structure : null;
        Values = new double[network.SlotCount];
        chain = new (int, double, int, double, int, double)[network.SlotCount];
        Gradients = new(network.SlotCount);
        Inputs = [.. Stocks.SelectMany(stock => stock.Inputs)];
        Population = Layout.Initial.Sum() is > 0 and double total ? total : 1;
        Bound.Force(Layout.StartTime, Values);
        Layout.DelayedHistories.ForEach(delay => Values[delay.Slot] = delay.Before);
    }

    public IModel Instance { get; }

    public KernelStore Kernels { get; }

    public BoundModel Bound { get; }

    public ModelLayout Layout => Bound.Layout;

    public Stock[] Stocks { get; }

    public Arrow[] Arrows { get; }

    /// <summary>The arrows into each stock.</summary>
    public ILookup<int, Arrow> Into => field ??= Arrows.ToLookup(arrow => arrow.To);

    public ILookup<int, Arrow> OutOf => field ??= Arrows.ToLookup(arrow => arrow.From);

    /// <summary>The arrows that are made of new infections.</summary>
    public Arrow[] Infections => field ??= Array.FindAll(Arrows, arrow => arrow.IsInfection);

    public int Count => Stocks.Length;

    /// <summary>The compartments are the first stocks.</summary>
    public int CompartmentCount => Layout.CompartmentCount;

    /// <summary>The slots that follow from the stocks.</summary>
    public int[] Inputs { get; }

    /// <summary>The total at the start, or 1 if that is 0.</summary>
    public double Population { get; }

    public bool HasInfected => Array.Exists(Stocks, stock => stock.IsInfected);

    public bool HasMemory =>
        Array.Exists(Stocks, stock => stock.Kind != StockKind.Compartment || stock.Inflow is not null);

    public SteadyStructure Structure => structure ??= new(this);

    /// <summary>The switches at which a flux may jump.</summary>
    public int[] Jumps => field ??= structure?.Jumps ?? Switches.Jumps(this);

    /// <summary>The slots at the last evaluation.</summary>
    public double[] Values { get; }

    /// <summary>The slots' derivatives by the inputs, after <see cref="Differentiate()"/>.</summary>
    public Gradients Gradients { get; }

    public ReadOnlySpan<Partial> Partials => partials.Entries;

    /// <summary>Whether there are new infections at the last evaluation.</summary>
    public bool IsInfecting => Array.Exists(Infections, arrow => Flux(arrow) != 0);

    /// <summary>The individuals in the compartments that do not only accumulate.</summary>
    public double ActiveTotal(double[] state) =>
        state.Take(CompartmentCount).Where((_, stock) => Structure.Active[stock]).Sum();

    /// <summary>At the last evaluation.</summary>
    public double Flux(Arrow arrow) => Values[arrow.Slot];

    public bool[] Mask(Converter<Stock, bool> test) => Array.ConvertAll(Stocks, test);

    public bool Is(int stock, StockKind kind) => stock >= 0 && Stocks[stock].Kind == kind;

    public static double DiscountOf(Stock stock, double[] state) =>
        stock.Discount is { } discount ? Math.Max(state[discount.Index], 0) : 0;

    /// <summary>The individuals per time that enter a stock with a kernel.</summary>
    public double InflowOf(Stock stock, double[] state) =>
        state[stock.Inflow!.Index] / (stock.Survival is null
            ? stock.Inflow.Age
            : Transform(stock.Survival, DiscountOf(stock, state)).Value);

    /// <summary>Evaluates with the given switches held in position, and the others as their comparisons say.</summary>
    public void Evaluate(double[] state, bool?[]? switches = null)
    {
        foreach (Stock stock in Stocks)
        {
            Fill(stock, state);
        }

        Bound.Settle(Values, switches);
    }

    /// <summary>What a comparison said at the last evaluation.</summary>
    public bool Comparison(int index) => Layout.Switches[index].IsOn(Values[Layout.Switches[index].GapSlot]);

    /// <summary>Takes the derivatives at the last evaluation.</summary>
    public void Differentiate()
    {
        Bound.Differentiate(Values, partials);
        Gradients.Reset(Partials, Inputs);
    }

    /// <summary>Evaluates, and takes the derivatives there.</summary>
    public void DifferentiateAt(double[] state, bool?[]? switches = null)
    {
        Evaluate(state, switches);
        Differentiate();
    }

    /// <summary>Takes the derivatives from partials that the caller has altered.</summary>
    public void Differentiate(ReadOnlySpan<Partial> altered)
    {
        partials.Clear();
        foreach ((int slot, int by, double value) in altered)
        {
            partials.Add(slot, by, value);
        }

        Gradients.Reset(Partials, Inputs);
    }

    /// <summary>Adds a multiple of a slot's derivatives by the stocks to a row of a Jacobian.</summary>
    public void AddSlopes(int slot, double factor, Span<double> row)
    {
        foreach (Slope slope in Gradients.Of(slot))
        {
            (int stock, double byStock, int other, double byOther, int discount, double byDiscount) = chain[slope.By];
            row[stock] += factor * slope.Value * byStock;
            row[other] += factor * slope.Value * byOther;
            row[discount] += factor * slope.Value * byDiscount;
        }
    }

    /// <summary>The derivatives of a sum of slots by the stocks.</summary>
    public double[] SlopesOf(params IEnumerable<int> slots)
    {
        double[] row = new double[Count];
        slots.ForEach(slot => AddSlopes(slot, 1, row));
        return row;
    }

    /// <summary>Sets the discounts to what the rest of a state implies, and leaves the model evaluated there.</summary>
    /// <remarks>None is set above <paramref name="most"/> per typical age.</remarks>
    public void SettleDiscounts(double[] state, bool?[]? switches = null, double most = double.PositiveInfinity)
    {
        Evaluate(state, switches);
        if (Array.Exists(Stocks, stock => stock.Discount is not null))
        {
            foreach (Arrow arrow in Arrows.Where(arrow => Is(arrow.To, StockKind.Discount)))
            {
                state[arrow.To] = Math.Min(Flux(arrow), most / Stocks[arrow.To].Age);
            }

            Evaluate(state, switches);
        }
    }

    void Fill(Stock stock, double[] state)
    {
        int own = stock.Index;
        Values[stock.Slot] = state[own];
        chain[stock.Slot] = (own, 1, own, 0, own, 0);
        foreach ((int slot, double perHead, Kernel? kernel) in stock.Readings)
        {
            (int source, double share, double slope) = (own, 0, 0);
            if (kernel is not null)
            {
                double discount = DiscountOf(stock, state);
                (double value, double drop) = Transform(kernel, discount);
                (double stay, double stayDrop) = stock.Survival is null
                    ? (stock.Inflow!.Age, 0)
                    : Transform(stock.Survival, discount);
                (source, share) = (stock.Inflow!.Index, value / stay);
                slope = state[source] == 0 || stock.Discount is null
                    ? 0
                    : state[source] * (share * stayDrop - drop) / stay;
            }

            Values[slot] = perHead * state[own] + (state[source] == 0 ? 0 : share * state[source]);
            chain[slot] = (own, perHead, source, share, stock.Discount?.Index ?? own, slope);
        }
    }

    (double Value, double Drop) Transform(Kernel kernel, double discount)
    {
        if (!transforms.TryGetValue(kernel, out (double Discount, double Value, double Drop) known)
            || known.Discount != discount)
        {
            known = transforms[kernel] = (discount, kernel.At(discount), kernel.Drop(discount, 0).Real);
        }

        return (known.Value, known.Drop);
    }
}
