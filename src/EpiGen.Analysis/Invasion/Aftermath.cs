namespace EpiGen.Invasion;

/// <summary>What follows once the infection in a run is all but gone.</summary>
internal static class Aftermath
{
    /// <summary>Below this share of its height, an infection is gone unless it can grow again.</summary>
    public const double Gone = 1e-10;

    /// <summary>The stocks at these slots, without the presently infected.</summary>
    public static double[] Survivors(SteadyModel model, double[] slots) => InitialState.At(model, slots,
        [.. model.Stocks.Select(stock =>
            stock.Kind == StockKind.Compartment && model.Structure.IsSink[stock.Index] ? slots[stock.Slot] : 0)]);

    /// <summary>Whether the few who are left would start another wave at a state.</summary>
    public static bool Returns(SteadyModel model, RestingState rest, CancellationToken cancellation) =>
        Growth.Rate(Linearisation.At(model, rest.State).Split().Absent, cancellation) > 0;
}
