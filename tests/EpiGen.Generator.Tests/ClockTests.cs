using EpiGen.Binding;
using EpiGen.Contract;
using EpiGen.Generator.Tests.Models;

namespace EpiGen.Generator.Tests;

public sealed class ClockTests
{
    [Theory]
    [InlineData("window", new[] { 10.1, 10.11 })]
    [InlineData("absolute", new[] { 10.09, 10.1, 10.11 })]
    [InlineData("weekly", new[] { 5.0, 7, 12, 14 })]
    [InlineData("weekday", new[] { 5.0, 10, 15 })]
    [InlineData("floor", new[] { 2.0, 6, 10, 14 })]
    [InlineData("reversed", new[] { 6.0, 12 })]
    [InlineData("ramp", new[] { 10.1, 12.1 })]
    [InlineData("pattern", new[] { 3, 4.5 })]
    [InlineData("table", new[] { 1.0, 2, 3 })]
    [InlineData("groups", new[] { 3, 3.01, 8, 8.01 })]
    [InlineData("steps", new[] { 1.5, 4.5 })]
    [InlineData("line", new[] { 2.0, 3, 6 })]
    [InlineData("any", new[] { 2, 2.001, 5, 6 })]
    [InlineData("search", new[] { 3.0, 8 })]
    [InlineData("calendar", new[] { 6.0, 12 })]
    [InlineData("rounded", new[] { 6.0, 12 })]
    [InlineData("foreach", new[] { 1, 2.5 })]
    [InlineData("for", new[] { 3.01, 8.01 })]
    [InlineData("while", new[] { 4.0 })]
    [InlineData("smooth", new double[0])]
    public void The_stops_are_where_the_clock_flips_a_comparison(string form, double[] expected)
    {
        Clocks model = new() { Form = form };
        Assert.Equal(expected, new Point(model).Stops(0, 15), (left, right) => Math.Abs(left - right) < 1e-12);
        Oracle.Holds(model);
    }

    [Fact]
    public void Rounding_neither_skips_nor_repeats_a_stop()
    {
        Point point = new(new Build("""
            [Model] partial class Tenths
            {
                [Time] double T => 0;
                [Compartment] double S => 1;
                [Flow(To = nameof(S))] double Entry => (T - 0.3) % 0.1 < 0.07 ? 1 : 0;
            }
            """).Load()[0]);
        Assert.Equal(20_000, point.Stops(0.35, 1000.35).Count);
        Assert.Equal(10, point.Stops(-1.05, -0.05).Count);
        foreach (double stop in point.Stops(0.35, 50))
        {
            Assert.Equal(stop, point.Bound.System.NextStop(Math.BitDecrement(stop), point.Layout.Constants));
        }
    }

    [Fact]
    public void A_comparison_that_cannot_be_solved_is_a_switch_with_a_name() => Assert.Equal(
        ["Math.Max(0, Math.Cos(T)) in Unsolvable", "Math.Sin(T) > 0.5 in Unsolvable", "S > T in Protected"],
        new Point(new Seasons()).Layout.Switches.Select(comparison => comparison.Name).Order(StringComparer.Ordinal));

    [Fact]
    public void Opaque_code_sees_the_clock_while_computed_inputs_keep_the_start_time()
    {
        Point point = new(new ComputedClock(), time: 8);
        Assert.Equal((3, 3, 5), (point.Layout.StartTime, point.Values[0], point.Flux("Entry")));
    }

    [Fact]
    public void Objects_that_depend_only_on_parameters_are_made_once()
    {
        MadeObjects model = new();
        Point point = new(model, time: 5);
        Array.Clear(model.Levels);
        AgeFunction weight = Assert.Single(point.Layout.WeightedHistories).Weight;
        long before = GC.GetAllocatedBytesForCurrentThread();
        point.Update();
        double survival = point.Bound.System.AtAge(weight, 1.5);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal((0.25, 2 * (2.5 + 3)), (survival, point.Flux("Infection")));
    }

    [Fact]
    public void Later_changes_to_an_instance_do_not_reach_its_equations()
    {
        Seasons seasons = new();
        Point point = new(seasons, time: 1.5);
        double[] before = [.. point.Values];
        Array.Clear(seasons.Harmonics);
        Array.Clear(seasons.Table);
        point.Update();
        Assert.Equal(before, point.Values);

        Weights weights = new();
        BoundModel bound = new(weights);
        double[] Sample() =>
            [.. bound.Layout.WeightedHistories.Select(history => bound.System.AtAge(history.Weight, 1.5))];
        before = Sample();
        Array.Clear(weights.Peak);
        Array.Clear(weights.Daily);
        Assert.Equal(before, Sample());
    }
}
