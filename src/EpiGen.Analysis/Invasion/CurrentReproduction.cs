using EpiGen.Algebra;
using EpiGen.Contract;
using EpiGen.Roots;
using EpiGen.Solving;
using EpiGen.Steady;

namespace EpiGen.Invasion;

/// <summary>
/// The effective reproduction number: what one infection would cause if the susceptibles, the rates and the contacts
/// per infected stayed as they now are.
/// </summary>
internal sealed class CurrentReproduction
{
    readonly SteadyModel model;
    readonly bool[] carriers;
    readonly int[] infectedInputs;

    CurrentReproduction(SteadyModel model)
    {
        this.model = model;
        if (!model.Arrows.Any(arrow => arrow.IsInfection))
        {
            throw new ModelException(
                $"{model.Layout.Info.Name} has no new infections. Mark its infected compartments with Infected = true.");
        }

        // The uninfected stocks that exist only through infection and lead back to it, such as a delay, are carriers too.
        double[] start = InitialState.Within(model, Masks.Of(model.Count, stock => !model.Stocks[stock].IsInfected));
        bool[] reached = Linearisation.At(model, start).Carriers(_ => true);
        carriers = Masks.Of(model.Count, stock => model.Stocks[stock] switch
        {
            { IsInfected: true } => reached[stock] || !model.Structure.IsSink[stock],
            _ => reached[stock] && start[stock] == 0,
        });
        infectedInputs = [.. model.Stocks.Where(stock => stock.IsInfected || carriers[stock.Index])
            .SelectMany(stock => stock.Readings.Select(reading => reading.Slot).Prepend(stock.Slot))];
    }

    public static ReproductionSeries Along(IModel model, double[] times, SolverOptions? options,
        CancellationToken cancellation)
    {
        CurrentReproduction reproduction = new(new SteadyModel(model));
        Integrator integrator = new(model, options);
        integrator.EndAt(times.LastOrDefault(double.PositiveInfinity));
        return new(times, Array.ConvertAll(times, time =>
        {
            integrator.AdvanceTo(time, cancellation);
            return reproduction.At(integrator.Slots(), out string? reason)
                ?? throw new ComputationException(Text.Of($"There is no reproduction number at time {time}: {reason}."));
        }));
    }

    // The number asks how much each infected transmits, not how one more would crowd or deplete the rest. So partials
    // that vanish without the infected are dropped, and each term that does is made the sum of what its causes give.
    double? At(ReadOnlySpan<double> slots, out string? reason)
    {
        Load(slots);
        Array.ForEach(infectedInputs, slot => model.Values[slot] = 0);
        model.Bound.Evaluate(model.Values);
        model.Differentiate();
        (double[] bareValues, Partial[] barePartials) = ([.. model.Values], model.Partials.ToArray());
        Load(slots);
        model.Differentiate();
        Partial[] partials = [.. model.Partials.ToArray().Zip(barePartials, (now, bare) => bare.Value == 0 ? bare : now)];
        double[] sums = new double[bareValues.Length];
        Array.ForEach(partials, partial => sums[partial.Slot] += partial.Value * model.Values[partial.By]);
        model.Differentiate([.. partials.Select(partial =>
            bareValues[partial.Slot] == 0
                && model.Values[partial.Slot] / sums[partial.Slot] is > 0 and < 1e12 and double factor
                ? partial with { Value = partial.Value * factor }
                : partial)]);
        NextGeneration generation = new(new(model, new double[model.Count]), carriers);
        return generation.Matrix(out reason) is { } matrix ? Eigenvalues.Radius(matrix) : null;
    }

    void Load(ReadOnlySpan<double> slots) => slots[..model.Layout.SlotCount].CopyTo(model.Values);
}
