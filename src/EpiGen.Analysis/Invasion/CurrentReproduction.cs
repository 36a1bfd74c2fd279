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
    readonly int[] infectionSlots;
    readonly int[] infectedInputs;

    CurrentReproduction(SteadyModel model)
    {
        this.model = model;
        infectionSlots = [.. model.Arrows.Where(arrow => arrow.IsInfection).Select(arrow => arrow.Slot).Distinct()];
        if (infectionSlots.Length == 0)
        {
            throw new ModelException($"{model.Layout.Info.Name} has no new infections. Mark its infected compartments with Infected = true.");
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

    public static ReproductionSeries Along(IModel model, double[] times, SolverOptions? options, CancellationToken cancellation)
    {
        CurrentReproduction reproduction = new(new SteadyModel(model));
        Integrator integrator = new(model, options);
        return new(times, Array.ConvertAll(times, time =>
        {
            integrator.AdvanceTo(time, cancellation);
            return reproduction.At(integrator.Slots(), out string? reason)
                ?? throw new ComputationException(Text.Of($"There is no reproduction number at time {time}: {reason}."));
        }));
    }

    double? At(ReadOnlySpan<double> slots, out string? reason)
    {
        // A partial that vanishes without the infected tells how they crowd or deplete, not how they transmit.
        double[] state = new double[model.Count];
        Load(slots);
        Array.ForEach(infectedInputs, slot => model.Values[slot] = 0);
        model.Bound.Evaluate(model.Values);
        model.Differentiate();
        Partial[] without = model.Partials.ToArray();
        Load(slots);
        model.Differentiate();
        Partial[] partials = [.. model.Partials.ToArray().Zip(without, (now, bare) => bare.Value == 0 ? bare : now)];
        model.Differentiate(partials);

        // What is left of that within one partial is undone by making each flux the sum of what its causes give.
        Dictionary<int, double> corrections = infectionSlots.ToDictionary(slot => slot, slot =>
            model.Values[slot] / infectedInputs.Sum(input => model.Gradients.Slope(slot, input) * model.Values[input]));
        bool IsSound(int slot) => corrections.TryGetValue(slot, out double factor) && factor is > 0 and < 1e3 && !Imports(slot);
        HashSet<int> sound = [.. infectionSlots.Where(IsSound)];
        model.Differentiate([.. partials.Select(partial =>
            sound.Contains(partial.Slot) ? partial with { Value = partial.Value * corrections[partial.Slot] } : partial)]);
        return new NextGeneration(new(model, state), carriers).Matrix(out reason) is { } matrix ? Eigenvalues.Radius(matrix) : null;

        bool Imports(int slot) => model.Gradients.Of(slot).ToArray().Any(slope => !infectedInputs.Contains(slope.By));
    }

    void Load(ReadOnlySpan<double> slots) => slots[..model.Layout.SlotCount].CopyTo(model.Values);
}
