namespace EpiGen.Steady;

/// <summary>
/// A bound model as stocks joined by arrows. The compartments come first, in their own order. A state is steady where
/// each stock gains what it loses.
/// </summary>
internal sealed class StockNetwork
{
    /// <summary>The most stocks that the dense linear algebra is allowed.</summary>
    public const int MaxStocks = 2000;

    readonly KernelStore kernels;

    public StockNetwork(IModel instance, BoundModel bound, KernelStore kernels)
    {
        this.kernels = kernels;
        ModelLayout layout = bound.Layout;
        SlotCount = layout.SlotCount;
        int count = layout.CompartmentCount + layout.TimedCompartments.Count(timed => timed.DiscountSlot >= 0)
            + layout.DelayedHistories.Count;
        if (count > MaxStocks)
        {
            throw new ModelException($"{layout.Info.Name} has {count} unknowns, and the limit for analysis is "
                + $"{MaxStocks}. Use smaller axes.");
        }

        AddCompartments(layout);
        ILookup<int, SojournExit> exits = layout.Exits.ToLookup(exit => exit.Compartment);
        ILookup<int, WeightedHistory> weights = layout.WeightedHistories.ToLookup(history => history.Compartment);
        foreach (TimedCompartment timed in layout.TimedCompartments)
        {
            Stock stock = Stocks[timed.Compartment];
            AddWaits(stock, [.. exits[stock.Index].Select(exit => (exit.Sojourn, exit.Slot))]);
            foreach (WeightedHistory history in weights[stock.Index])
            {
                (Kernel kernel, double level) = kernels.Weighted(
                    stock.Race!,
                    new(bound.System, history.Weight, history.Name),
                    MemberPath.SojournsOf(instance).Select(wait => wait.Sojourn));
                stock.Readings.Add(new(history.Slot, level, kernel));
            }

            AddAuxiliaries(stock, timed.DiscountSlot);
        }

        layout.DelayedHistories.Where(delay => !delay.OutputOnly && !delay.Sojourn.IsNever).ForEach(AddDelay);
    }

    public List<Stock> Stocks { get; } = [];

    public List<Arrow> Arrows { get; } = [];

    /// <summary>The model's slots, and one more for each stock that is not a compartment.</summary>
    public int SlotCount { get; private set; }

    void AddCompartments(ModelLayout layout)
    {
        ModelShape shape = layout.Shape;
        foreach (int member in shape.MembersOf(MemberKind.Compartment))
        {
            Stocks.AddRange(shape.ColumnsOf(member).Select(slot => new Stock(slot, StockKind.Compartment, slot)
            {
                IsInfected = shape.Member(member).IsInfected,
                Initial = layout.Initial[slot],
            }));
        }

        foreach ((int member, _, int from, int to, int slot, int source) in layout.Channels)
        {
            if (shape.Member(member).Kind != MemberKind.Pulse)
            {
                Arrows.Add(new(from, to, slot, IsInfected(to) && !IsInfected(from), IsDiscounted: source < 0));
            }
        }

        bool IsInfected(int stock) => stock >= 0 && Stocks[stock].IsInfected;
    }

    void AddWaits(Stock stock, (Sojourn Sojourn, int Slot)[] exits)
    {
        stock.Race = new(exits.Select(exit => exit.Sojourn));
        stock.Survival = stock.Race.IsFinite ? kernels.Survival(stock.Race) : null;
        int runner = 0;
        foreach (((_, int slot), double? rate) in exits.Zip(stock.Race.Rates))
        {
            stock.Readings.Add(new(slot, rate ?? 0, rate is null ? kernels.Exit(stock.Race, runner++) : null));
        }
    }

    // Without a kernel, a timed compartment is an ordinary one.
    void AddAuxiliaries(Stock stock, int discountSlot)
    {
        if (stock.Kernels.FirstOrDefault() is not { } kernel)
        {
            return;
        }

        stock.Inflow = stock;
        if (stock.Survival is null)
        {
            Stock inflow = stock.Inflow = new(Stocks.Count, StockKind.Inflow, SlotCount++)
            {
                Owner = stock,
                IsInfected = stock.IsInfected,
                Age = kernel.Scale,
            };
            Stocks.Add(inflow);
            inflow.Readings.Add(new(SlotCount++, 1 / inflow.Age, null));
            Arrows.AddRange(Arrows.FindAll(arrow => arrow.To == stock.Index)
                .Select(arrow => arrow with { From = -1, To = inflow.Index }));
            Arrows.Add(new(inflow.Index, -1, inflow.Readings[0].Slot));
        }

        if (discountSlot >= 0)
        {
            Stock discount = stock.Discount =
                new(Stocks.Count, StockKind.Discount, SlotCount++) { Owner = stock, Age = kernel.Scale };
            Stocks.Add(discount);
            Arrows.Add(new(-1, discount.Index, discountSlot));
            Arrows.Add(new(discount.Index, -1, discount.Slot));
        }
    }

    void AddDelay(DelayedHistory delay)
    {
        if (!double.IsFinite(delay.Sojourn.Mean))
        {
            throw new ModelException($"The delay in {delay.Name} has no finite mean, so it has no steady state.");
        }

        Stock transit =
            new(Stocks.Count, StockKind.Transit, SlotCount++) { Initial = delay.Before * delay.Sojourn.Mean };
        Stocks.Add(transit);
        AddWaits(transit, [(delay.Sojourn, delay.Slot)]);
        Arrows.Add(new(-1, transit.Index, delay.SignalSlot));
        Arrows.Add(new(transit.Index, -1, delay.Slot));
        AddAuxiliaries(transit, -1);
    }
}
