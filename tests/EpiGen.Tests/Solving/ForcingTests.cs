using EpiGen.Tests.Models;

namespace EpiGen.Tests.Solving;

public class ForcingTests
{
    [Theory]
    [InlineData("bell", 1)]
    [InlineData("bell", 1e-4)]
    [InlineData("window", 1e-4)]
    [InlineData("fading", 1e-4)]
    [InlineData("list", 1e-4)]
    [InlineData("unread", 0.25)]
    public void A_narrow_campaign_is_seen_in_a_run_of_years(string form, double width)
    {
        Drive plain = new() { Form = form, Width = width };
        Drive[] models =
            [plain, plain with { Routine = 1e-4 }, plain with { V = 0, Protection = Sojourn.Gamma(300, 2) }];
        double[] left = [.. models.Select(model => 1000 * Math.Exp(-1 - 3650 * model.Routine))];
        Near(left, [.. models.Select(model => model.Simulate([3650], cancellationToken: Cancel).S[0])], 1e-5);

        List<double> each = [], advanced = [];
        models.SimulateEach(3650, 365, (_, run) => each.Add(run.S[^1]), cancellationToken: Cancel);
        foreach (var simulation in models.Select(model => model.Start()))
        {
            simulation.AdvanceTo(3650, Cancel);
            advanced.Add(simulation.State.S);
        }

        Near([.. left, .. left], [.. each, .. advanced], 1e-5);
    }

    [Theory]
    [InlineData(0.3, true)]
    [InlineData(0.003, true)]
    [InlineData(1e-4, true)]
    [InlineData(0.03, false)]
    public void So_is_a_narrow_bell_of_age(double width, bool isReadable)
    {
        foreach (double level in new[] { 0, 0.05 })
        {
            AgeBell model = new() { Width = width, Level = level };
            model = isReadable ? model : model with { Unread = age => Math.Exp(-Math.Pow((age - 5.3) / width, 2)) };
            var run = model.Simulate([10, 30], cancellationToken: Cancel);
            double all = 1 + 20 * level;
            Near([all, all, (1 + 10 * level) / all], [run.ByBell[1], run.ByDensity[1], run.Aged[0]], 1e-5);
        }
    }

    [Fact]
    public void So_is_a_bell_whose_width_reads_the_state() =>
        Near(1000 / Math.E, new Sparing().Simulate([3650], cancellationToken: Cancel).S[0], 1e-5);

    [Fact]
    public void A_table_of_a_pulse_or_of_ages_need_only_have_what_is_used()
    {
        Near([4.5, 7.5, 11.5], new Sparing().Simulate([5, 15, 25], cancellationToken: Cancel).Brought, 1e-6);
        Sparing longer = new() { Stay = Sojourn.Fixed(4) };
        Mentions(Assert.Throws<ModelException>(() => longer.Simulate([5], cancellationToken: Cancel)), "age 3",
            "Shed", "threw");
    }

    [Fact]
    public void A_steep_sigmoid_is_seen_without_a_search_and_its_slope_with_one()
    {
        Assert.True(((IModel)new Ramped()).CreateSystem().HasPlainForcing);
        List<double> ends = [new Ramped().Simulate([3650], cancellationToken: Cancel).X[0]];
        new[] { new Ramped() }.SimulateEach(3650, 3650, (_, run) => ends.Add(run.X[1]), cancellationToken: Cancel);
        new[] { new RampSlope() }.SimulateEach(3650, 3650, (_, run) => ends.Add(run.X[1]), cancellationToken: Cancel);
        Near([5399.7, 5399.7, 3850], [.. ends], 1e-5);
    }

    [Fact]
    public void The_unit_of_time_does_not_hide_one() => Near(1000 / Math.E,
        new Drive { Form = "unread", T = 2020, Day = 2027.4, Width = 0.25 / 365 }
            .Simulate([2030], cancellationToken: Cancel).S[0], 1e-5);

    [Theory]
    [InlineData(3)]
    [InlineData(4.9)]
    public void Code_is_not_asked_about_times_outside_the_run(double until)
    {
        List<double> asked = [];
        Tabled model = new() { T = 1, Note = asked.Add };
        model.Simulate(until, 1, cancellationToken: Cancel);
        new[] { model }.SimulateEach(until, 1, (_, _) => { }, cancellationToken: Cancel);
        Assert.All(asked, time => Assert.InRange(time, 1, until));
        Assert.NotEmpty(asked);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(7)]
    public void A_table_that_lasts_just_as_long_serves_an_ensemble(double until)
    {
        List<double> ends = [];
        new Stepwise[] { new(), new() { Weekly = [3] } }
            .SimulateEach(until, 1, (_, run) => ends.Add(run.X[^1]), cancellationToken: Cancel);
        Near([2 * until, 3 * until], [.. ends], 1e-12);
    }

    [Fact]
    public void A_share_serves_for_as_long_as_it_is_one()
    {
        var simulation = new Tabled { Weekly = new double[20] }.Start();
        simulation.AdvanceTo(99, Cancel);
        Near(260.562, simulation.State.Treated, 1e-5);
        simulation.AdvanceTo(100, Cancel);
        Mentions(Assert.Throws<ComputationException>(() => simulation.AdvanceTo(101, Cancel)), "time 100.", "Leaving");
    }

    [Fact]
    public void What_the_code_throws_names_the_member_and_the_time()
    {
        Mentions(Assert.Throws<ComputationException>(() => new Tabled().Start().AdvanceTo(36, Cancel)),
            "Arrival", "time 35");
        Mentions(Assert.Throws<ComputationException>(() => new Tabled().Simulate([6], cancellationToken: Cancel)),
            "Latest", "time 6");
        Mentions(Assert.Throws<ModelException>(() => new Tabled { Starts = [] }.Start()), "Referral");
        Tabled throwing = new() { Note = time => ArgumentOutOfRangeException.ThrowIfGreaterThan(time, 2) };
        Mentions(Assert.Throws<ComputationException>(() => throwing.Simulate([3], cancellationToken: Cancel)),
            "Leaving", "time 2");
    }
}
