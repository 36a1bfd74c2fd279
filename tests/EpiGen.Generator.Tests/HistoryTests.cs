using EpiGen.Binding;
using EpiGen.Contract;
using EpiGen.Generator.Tests.Models;

namespace EpiGen.Generator.Tests;

public sealed class HistoryTests
{
    readonly BoundModel weights = new(new Weights());

    [Theory]
    [InlineData("Renewal", 2, 0.5, new[] { 1.0, 3 })]
    [InlineData("Shifted", 2.25, 0.5, new[] { 0.25, 1.25, 3.25 })]
    [InlineData("Window", 2, 1, new[] { 1.99975, 2, 2.00025 })]
    [InlineData("Tabled", 1.5, 4, new[] { 1.0, 2, 3 })]
    [InlineData("Looped", 3, 5, new[] { 2.25, 5.25 })]
    [InlineData("Reported", 0, 1, new double[0])]
    public void A_weight_has_its_value_and_its_edges(string member, double age, double expected, double[] edges)
    {
        AgeFunction weight = weights.Layout.WeightedHistories.Single(history => history.Name == member).Weight;
        List<double> found = [];
        weights.System.AddEdges(weight, found);
        Oracle.Near(expected, weights.System.AtAge(weight, age));
        Assert.Equal(edges, found, (left, right) => Math.Abs(left - right) < 1e-12);
    }

    [Fact]
    public void Equal_calls_share_a_slot_and_a_guard_keeps_a_missing_element_out()
    {
        ILookup<string, WeightedHistory> byName = weights.Layout.WeightedHistories.Where(history => !history.OutputOnly)
            .ToLookup(history => history.Name);
        Assert.Equal(
            [Math.Exp(-0.5), Math.Exp(-0.2)], byName["Infectious"].Select(one => weights.System.AtAge(one.Weight, 1)));
        Assert.Equal(
            (0, 2), byName["Earlier"].Select(one => (one.Compartment, weights.System.AtAge(one.Weight, 1))).Single());
        Assert.Equal(["Reported", "Infectious"],
            weights.Layout.WeightedHistories.Where(one => one.OutputOnly).Select(one => one.Name));
    }

    [Fact]
    public void Initial_ages_are_given_for_each_timed_element() => Assert.Equal(
        [(0, 0), (1, 1), (2, Math.Exp(-3))],
        weights.Layout.InitialAgeShapes.Select(ages => (ages.Compartment, weights.System.AtAge(ages.Shape, 3))));

    [Fact]
    public void Delays_nest_and_only_the_outermost_of_an_output_is_left_out_of_the_equations()
    {
        Point point = new(new Delays(), time: 2);
        DelayedHistory[] twice = [.. point.Layout.DelayedHistories.Where(history => history.Name == "Twice")];
        (DelayedHistory outer, DelayedHistory inner) =
            (twice.Single(one => one.OutputOnly), twice.Single(one => !one.OutputOnly));
        (point.Values[inner.Slot], point.Values[outer.Slot]) = (7, 9);
        point.Update();
        Assert.Equal(
            (10, 7, 9), (point.Values[inner.SignalSlot], point.Values[outer.SignalSlot], point.Output("Twice")));
        Assert.Equal(
            [(15, 0.5), (20, 0.5)],
            point.Layout.DelayedHistories.Where(one => one.Name == "Seen")
                .Select(one => (point.Values[one.SignalSlot], one.Before)));
    }

    [Fact]
    public void Flow_Of_reads_an_element_or_the_total_of_any_flow()
    {
        Point point = new(new Delays());
        (point.Values[point.Layout.Exits[0].Slot], point.Values[point.Layout.Exits[1].Slot]) = (10, 20);
        point.Update();
        Oracle.Near(30 + 2 * 0.4, point.Flux("Follows"));
        Oracle.Near(0.3 + 0.4, point.Flux("Infection"));
        Assert.Equal(20, point.Output("Onsets", 1));
    }
}
