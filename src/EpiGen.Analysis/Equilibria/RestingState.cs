namespace EpiGen.Equilibria;

/// <summary>
/// Where a model comes to rest without infection. Linear equations have one limit, which rough steps find exactly. Any
/// other may depend on the path, or be held at a threshold, so there the solver itself is followed.
/// </summary>
/// <param name="State">The stocks.</param>
/// <param name="IsFilling">The compartments that go on filling, while all else is at rest.</param>
/// <param name="Held">The switches that hold it on their edge, by flipping back and forth.</param>
internal sealed record RestingState(double[] State, bool[] IsFilling, int[] Held)
{
    /// <summary>The limit from a state, whose infected stocks are held. Null, with a clause, if none.</summary>
    /// <remarks>
    /// The state has either the model's initial ages or settled ones. <paramref name="mayRun"/> is false where the
    /// limit is known not to depend on the path, so that rough steps do.
    /// </remarks>
    public static RestingState? From(SteadyModel model, double[] start, bool hasInitialAges,
        CancellationToken cancellation, out string? reason, bool mayRun = true)
    {
        Settling path = new(model, start);
        bool agesMatter = hasInitialAges && model.Stocks.Any(stock => stock is { IsInfected: false, Initial: > 0 }
            && stock.Inflow is not null && (stock.Survival is null || model.Layout.HasInitialAges));

        // A run can neither hold the clock nor keep imported cases out.
        Lazy<bool> canRun = new(() => mayRun && !path.HasInfections && !ClockDependence.Exists(model.Bound));
        reason = path.Follow(givesWay: () => canRun.Value, cancellation);
        if (!((path.IsBent || agesMatter) && canRun.Value))
        {
            return Of(model, path, ref reason);
        }

        var run = HealthyRun.Follow(model, start, hasInitialAges, path.Unit, cancellation);
        path = new(model, run.State);
        if (run.IsAtRest && Switches.OnEdge(model, run.State) is [_, ..] edges)
        {
            reason = null;
            return new(path.State, run.IsFilling, path.IsStationary() ? [] : edges);
        }

        reason = path.Follow(givesWay: () => false, cancellation);
        RestingState? rest = Of(model, path, ref reason);
        reason = rest is null && run.Failure is { } failure
            ? $"a run without the disease fails ({failure.Message.TrimEnd('.')})"
            : reason;
        return rest;
    }

    static RestingState? Of(SteadyModel model, Settling path, ref string? reason)
    {
        // Rough steps overshoot a threshold, so nothing beyond one can be trusted.
        reason = path.Jump is int jump
            ? $"without the disease, no run was seen to come to rest beyond {model.Layout.Switches[jump].Name}"
            : reason ?? (path.IsStationary() ? null : "without the disease, the state that was found is not at rest");
        if (reason is not null)
        {
            return null;
        }

        bool[] isFilling = new bool[model.Count];
        path.Evaluate();
        foreach (Arrow arrow in model.Arrows.Where(arrow => arrow.To >= 0 && model.Flux(arrow) > 0).ToArray())
        {
            isFilling[arrow.To] = model.Structure.IsAccumulating[arrow.To];
        }

        return new([.. path.State.Select((size, stock) => isFilling[stock] ? path.Start[stock] : size)], isFilling,
            path.Edges);
    }
}
