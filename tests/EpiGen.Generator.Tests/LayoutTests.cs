using EpiGen.Binding;
using EpiGen.Contract;
using EpiGen.Generator.Tests.Models;
using Gallery;

namespace EpiGen.Generator.Tests;

public sealed class LayoutTests
{
    [Fact]
    public void A_flow_exists_where_both_its_ends_exist_and_differ()
    {
        Point chains = new(new Chains());
        Assert.Equal(
            [(0, 1), (1, 2), (2, 3)], chains.Channels("Forward").Select(channel => (channel.From, channel.To)));
        Assert.Equal([5, 6, 7, 4], chains.Channels("Around").Select(channel => channel.To));
        Assert.Empty(chains.Channels("Absent"));
        Assert.Equal(2 * 3 * 2, new Point(new Regions()).Channels("Migration").Length);
    }

    [Fact]
    public void A_comparison_that_repeats_along_a_flattened_axis_is_one_switch_for_each_region() =>
        Assert.Equal(3, new Point(new Flattened()).Layout.Switches.Count);

    [Fact]
    public void A_region_that_no_cell_lies_in_is_not_read() =>
        Assert.Equal(2, new Point(new Flattened { Cell = Axis.Of(2), Beds = [1, 6] }).Channels("Care").Length);

    [Fact]
    public void Shares_split_by_element_and_the_end_without_one_takes_the_rest()
    {
        Point point = new(new Splits());
        point.Layout.Exits.ForEach(exit => point.Values[exit.Slot] = 10);
        point.Update();
        Assert.Equal([5, 3, 2], point.Channels("Release").Select(channel => point.Values[channel.Slot]));
        Assert.Equal(
            [2.5, 10 / 11.0, 7.5 - 10 / 11.0],
            point.Channels("Outcome").Where(channel => channel.Element == 0)
                .Select(channel => point.Values[channel.Slot]),
            (left, right) => Math.Abs(left - right) < 1e-12);
        Assert.Equal([10, 11, 12],
            point.Layout.Pulses.Where(pulse => pulse.Member == point.Place("Seeding")).Select(pulse => pulse.Time));
    }

    [Fact]
    public void Bad_shares_and_subscripts_are_refused_by_name()
    {
        static string Refusal(IModel model) => Assert.Throws<ModelException>(() => new BoundModel(model)).Message;

        Assert.Contains(
            "Release must sum to 1", Refusal(new Splits { Weights = [0.5, 0.3, 0.1] }), StringComparison.Ordinal);
        Assert.Contains("I is read at index 4", Refusal(new Chains { Target = 4 }), StringComparison.Ordinal);
        Assert.Contains("Gamma has 1 values", Refusal(new Chains { Gamma = [1] }), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(0)]
    public void An_extinct_population_has_no_flows_and_no_NaN(double tau)
    {
        Point point = new(new Quotients { Tau = tau });
        Assert.All(point.Layout.Channels, channel => Assert.Equal(0, point.Values[channel.Slot]));
        Assert.False(double.IsNaN(point.Values[point.Layout.TimedCompartments[0].DiscountSlot]));
        Assert.Equal((0, double.PositiveInfinity), (point.Output("Prevalence"), point.Output("Odds")));
        Assert.All(point.Inputs, input =>
            Assert.All(point.Slopes(input)[3..6], slope => Assert.True(double.IsFinite(slope))));
        Oracle.LanesMatchScalars([point]);
    }

    [Fact]
    public void An_empty_group_spoils_no_derivative_of_the_others()
    {
        Point point = new(new AgeGroups { S = [100, 0, 50], E = [0, 0, 0] });
        int infection = point.Channels("Infection")[0].Slot;
        Assert.Equal(
            [0.32, 0, 0.048], Enumerable.Range(6, 3).Select(slot => Math.Round(point.Slopes(slot)[infection], 12)));
    }

    [Fact]
    public void Lanes_may_hold_instances_that_read_different_elements() =>
        Oracle.LanesMatchScalars(
            [.. Enumerable.Range(0, 4).Select(k => new Point(new Chains { Target = k, Reach = k }))]);

    [Fact]
    public void Models_whose_rates_read_no_history_have_series()
    {
        IModel[] models = [new Seir(), new Dengue(), new AgeGroups(), new InfectionAgeSis()];
        Assert.Equal([true, true, true, false], models.Select(model => SeriesCheck.Holds(new(model))));
    }

    [Fact]
    public void Work_follows_the_terms_of_a_model_with_many_regions()
    {
        const int Ages = 16, Places = 100;
        Point point = new(new Regions
        {
            Age = Axis.Of(Ages),
            Region = Axis.Of(Places),
            S = new double[Ages, Places],
            I = new double[Ages, Places],
            Dead = new double[Ages],
            Fatality = new double[Ages],
            Contacts = new double[Ages, Ages],
            Travel = new double[Places, Places],
        });
        Partials partials = new();
        point.Bound.Differentiate(point.Values, partials);
        Assert.InRange(point.Layout.SlotCount, 0, 1.2 * Ages * Places * Places);
        Assert.InRange(partials.Entries.Length, 0, 5 * Ages * Places * Places);
    }

    [Fact]
    public void Nothing_allocates_once_warm()
    {
        foreach (IModel model in (IModel[])[new Interventions(), new AgeGroups(), new Weights(),
            new Clocks { Form = "for" }])
        {
            (Point point, Partials partials) = (new(model), new());
            long Allocated()
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                point.Bound.Bind(model);
                point.Update();
                point.Bound.Differentiate(point.Values, partials);
                point.Bound.System.NextStop(0, point.Layout.Constants);
                return GC.GetAllocatedBytesForCurrentThread() - before;
            }

            Allocated();
            Assert.Equal(0, Allocated());
        }
    }

    [Fact]
    public void A_copy_with_one_new_value_keeps_all_else()
    {
        IModel original = new Branches { Doses = 5 };
        Branches copy = (Branches)original.WithValue(2, 0.9);
        Assert.Equal((0.9, 5, 0.3), (copy.Beta, copy.Doses, ((Branches)original).Beta));

        IModel awkward = new global::Sis();
        Assert.All(Enumerable.Range(0, 6), member =>
            Assert.Equal(7.0, awkward.WithValue(member, 7.0).GetValue(member)));
    }

    [Fact]
    public void The_description_has_names_and_plain_summaries()
    {
        ModelInfo info = ((IModel)new global::Sis()).Info;
        Assert.Equal(
            "β State Times class Time Start event λ", string.Join(' ', info.Members.Select(member => member.Name)));
        Assert.Equal("Those who are not yet infected, unlike Time & others.", info.Members[1].Summary);
        Assert.False(((IModel)new Seir()).Info.Members[0].IsSettable);
    }

    [Fact]
    public void Typed_results_take_no_name_from_the_user()
    {
        global::Sis model = new();
        global::Sis.ModelRun run = model.Simulate(until: 1, every: 1, null, TestContext.Current.CancellationToken);
        Assert.Equal((1, 2), (run.Times[0], model.Start().State.@class));
    }
}
