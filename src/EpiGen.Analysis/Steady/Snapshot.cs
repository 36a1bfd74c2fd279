namespace EpiGen.Steady;

/// <summary>A state at rest, copied out of the model that was evaluated at it.</summary>
internal sealed class Snapshot
{
    readonly FixedState state;

    /// <summary>Leaves the model evaluated at the state. What is left out holds its initial value.</summary>
    public Snapshot(SteadyModel model, double[] stocks, bool[] isLeftOut, bool?[]? switches = null)
    {
        ModelLayout layout = model.Layout;
        Stocks = [.. model.Stocks.Select(stock => isLeftOut[stock.Index] ? stock.Initial : stocks[stock.Index])];
        model.Evaluate(Stocks, switches);
        Slots = model.Values[..layout.SlotCount];
        layout.DelayedHistories.Where(delay => delay.OutputOnly && !delay.Sojourn.IsNever)
            .ForEach(delay => Slots[delay.Slot] = Slots[delay.SignalSlot]);

        model.Bound.Observe(layout.StartTime, Slots);
        (state, IsLeftOut) = (new(layout, Slots), isLeftOut);
        Measured = [.. Enumerable.Range(0, layout.CompartmentCount)
            .Where(stock => !isLeftOut[stock] && (model.Stocks[stock].IsInfected || !model.HasInfected))
            .Take(model.HasInfected ? int.MaxValue : 1)];
    }

    public double[] Stocks { get; }

    public double[] Slots { get; }

    public bool[] IsLeftOut { get; }

    /// <summary>The infected compartments; in a model that has none, the first compartment.</summary>
    public int[] Measured { get; }

    public double Infected => Measured.Sum(stock => Stocks[stock]);

    /// <summary>What <see cref="Infected"/> is called.</summary>
    public string Measure =>
        Shape.Info.Members.Any(member => member.IsInfected) ? "infected" : Shape.NameOf(Measured.FirstOrDefault());

    public ModelShape Shape => state.Shape;

    /// <summary>The compartments by name, in order of declaration.</summary>
    public IReadOnlyDictionary<string, double> Sizes => field ??= new OrderedDictionary<string, double>(
        from stock in Enumerable.Range(0, Shape.FirstOutputColumn)
        where !IsLeftOut[stock]
        select KeyValuePair.Create(Shape.NameOf(stock), Stocks[stock]));

    public TState As<TState>()
        where TState : struct, IModelState<TState> => TState.Create(new StateView(state));
}
