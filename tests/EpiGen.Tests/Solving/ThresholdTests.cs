using CsCheck;
using EpiGen.Tests.Models;

namespace EpiGen.Tests.Solving;

public class ThresholdTests
{
    public static TheoryData<int> Wordings => [0, 1, 2, 3, 4, 5];

    [Theory, MemberData(nameof(Wordings))]
    public void An_infinite_capacity_turns_the_limit_off(int wording)
    {
        foreach (double capacity in new[] { double.PositiveInfinity, double.MaxValue })
        {
            foreach (Sojourn stay in new[] { Sojourn.Never, Sojourn.Fixed(1000) })
            {
                var run = new Limited { Wording = wording, Capacity = capacity, Stay = stay }
                    .Simulate([20], Tight, Cancel);
                Near([412.18645, 149.69898], [run.S[0], run.I[0]], 1e-7);
            }
        }
    }

    [Fact]
    public void Outputs_agree_with_the_flows_that_hold_a_threshold()
    {
        // Infection must equal the 10 who recover: 23.75 · weekend · (1 − 0.8 · locked). Rows 54 and 56 are on a jump.
        double[] times = [50.5, 54, 55.5, 56];
        double[] locked = [.. new[] { 1, 0.9, 0.9, 1 }.Select(weekend => (1 - 10 / (23.75 * weekend)) / 0.8)];
        var run = new Capped { Weekend = 0.9 }.Simulate(times, Within(1e-8), Cancel);
        Near([10, 10, 10, 10], run.Incidence, 1e-7);
        Near(locked, run.Locked, 1e-7);
        Near(locked, run.LockedByShare, 1e-7);
        Near(locked, run.LockedByRest, 1e-7);
        Assert.Equal([1, 1, 1, 1], run.NearlyFull.ToArray());
    }

    [Theory, MemberData(nameof(Wordings))]
    public void One_threshold_worded_twice_is_one_threshold(int wording)
    {
        Near(389.326, new Ward { Wording = wording }.Simulate([100], cancellationToken: Cancel).Over[0], 1e-5);

        // Whoever is not admitted is turned away, so the ill leave at one rate throughout.
        var timed = new Ward { Wording = wording, Stay = Sojourn.Gamma(10, 2.5) }
            .Simulate([10, 100], cancellationToken: Cancel);
        Near([1000 * Math.Exp(-0.5), 1000 * Math.Exp(-5)], timed.Ill, 1e-4);
    }

    [Theory]
    [InlineData("exponential(5)")]
    [InlineData("gamma(5,2)")]
    public void Changing_to_the_same_rates_every_hour_leaves_a_held_threshold_alone(string period)
    {
        Lockdown model = new() { Threshold = 50, Remaining = 0.2, Period = Sojourn.Parse(period) };
        var simulation = model.Start();
        for (int hour = 1; hour <= 98 * 24; hour++)
        {
            simulation.AdvanceTo(hour / 24.0, Cancel);
            simulation.Change(model);
        }

        Near(period == "exponential(5)" ? 239.2563 : model.Simulate([98], Tight, Cancel).S[0],
            simulation.State.S, 3e-6);
    }

    [Fact]
    public void A_change_moves_a_held_threshold_or_its_share_at_once()
    {
        var simulation = new Capped().Start(Within(1e-8));
        simulation.AdvanceTo(5004.5, Cancel);
        simulation.Change(new() { Weekend = 0.5 });
        Near([10, (1 - 10 / 11.875) / 0.8], [simulation.State.Incidence, simulation.State.Locked], 1e-6);
        simulation.Change(new() { Limit = 50.001 });
        simulation.AdvanceTo(5010, Cancel);
        Near(50.001, simulation.State.I, 1e-7);
    }

    [Fact]
    public void A_pulse_of_size_0_is_no_pulse()
    {
        var (without, with) = (new Capped().Simulate(30, 1, cancellationToken: Cancel),
            new Capped { Days = [0, 2.5, 20] }.Simulate(30, 1, cancellationToken: Cancel));
        Assert.Equal(without.I.ToArray(), with.I.ToArray());
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(1e-4, 1e-4, 1e-4)]
    [InlineData(1e-3, 0, 0.02)]
    [InlineData(0, 0.01, 0)]
    public void Doses_go_to_the_oldest_group_first(double young, double adult, double old)
    {
        var run = new OldestFirst { Wane = [young, adult, old] }.Simulate([10, 50, 90, 400], Within(1e-8), Cancel);
        double back = 240 * young + 579 * adult + 180 * old;
        Near([10, 10, 10, back], run.Given, 1e-6, 1e-9);
        Near([240, 579, 180], [run.V[0][3], run.V[1][3], run.V[2][3]], 1e-7);
        Near([0, 180], [run.V[0][1], run.V[2][1]], 1e-7);
        Near(900, run.Doses[0][..3].ToArray().Concat(run.Doses[1][..3].ToArray()).Concat(run.Doses[2][..3].ToArray())
            .Sum(), 1e-7);
    }

    [Fact]
    public void No_dose_is_lost_or_given_twice_whatever_the_groups_and_their_waning()
    {
        Random random = new(1);
        for (int trial = 0; trial < 150; trial++)
        {
            int count = random.Next(2, 7);
            double[] Each(double most) =>
                [.. Enumerable.Range(0, count).Select(_ => random.Next(3) == 0 ? 0 : most * random.NextDouble())];
            OldestFirst model = new()
            {
                Age = Axis.Of(count),
                S = Each(300),
                V = Each(
                100),
                Wane = Each(Math.Pow(10, -random.Next(1, 4)))
            };
            var run = model.Simulate([3000], Within(Math.Pow(10, -random.Next(5, 10))), Cancel);

            // From the oldest down, each group takes what makes up for its waning, for as long as there is any.
            double left = 10;
            for (int age = count - 1; age >= 0; age--)
            {
                double all = model.S[age] + model.V[age], taken = Math.Min(left, all * model.Wane[age]);
                left -= taken;
                Assert.InRange(run.S[age][0], 0, left > 0.5 ? 1e-9 : double.PositiveInfinity);
                Near(all, run.S[age][0] + run.V[age][0], 1e-6);
            }

            Near(10 - left, run.Given[0], 1e-5, 1e-9);
        }
    }

    [Fact]
    public void The_doses_reach_as_far_down_as_waning_leaves_any()
    {
        // Sixteen groups of 50 lose 0.8 a day each, so 12 are kept full and the thirteenth half full.
        OldestFirst model = new()
        {
            Age = Axis.Of(
            16),
            S = [.. Enumerable.Repeat(50.0, 16)],
            V = new double[16],
            Wane = [.. Enumerable.Repeat(0.016, 16)]
        };
        var run = model.Simulate([2000], cancellationToken: Cancel);
        Near([0, 0, 0, 25, .. Enumerable.Repeat(50.0, 12)],
            [.. Enumerable.Range(0, 16).Select(age => run.V[age][0])], 1e-5);
    }

    [Fact]
    public void A_threshold_that_is_read_through_another_is_held() =>
        Near([200, 200, 200], new Alerted().Simulate([20, 60, 100], cancellationToken: Cancel).I, 1e-6);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Queues_that_meet_in_any_order_are_served_at_the_full_rate(int wording) => Seeded.ForEach(
        Gen.Select(Gen.Int[0, 59].ArrayUnique[3], Gen.Int[0, 24].ArrayUnique[3], Gen.Int[4, 9]), 60, each =>
        {
            (double[] waiting, double[] joining, double tolerance) = (
                [.. each.Item1.Select(more => 200.0 + more)], [.. each.Item2.Select(tenths => 0.1 * tenths)],
                Math.Pow(10, -each.Item3));
            Queues model = new() { Wording = wording, Waiting = waiting, Joining = joining };
            Near(400, model.Simulate([40], Within(tolerance), Cancel).Done[0], 30 * tolerance);
        });

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Serving_the_longest_queue_keeps_all_level(int wording)
    {
        foreach (double tolerance in new[] { 1e-4, 1e-6, 1e-7, 1e-9 })
        {
            Queues model = new() { Wording = wording };
            var simulation = model.Start(Within(tolerance));
            for (int day = 1; day <= 24; day++)
            {
                simulation.AdvanceTo(day, Cancel);
                simulation.Change(model);
            }

            var (run, state) = (model.Simulate([24], Within(tolerance), Cancel), simulation.State);
            Near([22 / 3.0, 22 / 3.0, 240, 22 / 3.0, 240],
                [run.Waiting[0][0], run.Waiting[2][0], run.Done[0], state.Waiting[1], state.Done], 10 * tolerance);
        }
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-6)]
    public void A_moving_threshold_is_held_without_drift_and_its_share_is_as_accurate(double tolerance)
    {
        // Admissions make up for the leavers and for the new beds.
        var run = new MovingWard()
            .Simulate([.. Enumerable.Range(20, 980).Select(day => (double)day)], Within(tolerance), Cancel);
        Near(run.Beds, run.Inside, 3 * tolerance);
        Near([.. run.Times.ToArray().Select(time => 10 + 2 * Math.Sin(time / 5) + 2 * Math.Cos(time / 5))],
            run.Admitted, 100 * tolerance);
    }

    [Theory]
    [InlineData("fixed(5)")]
    [InlineData("gamma(5,0.5)")]
    public void It_is_held_at_tight_tolerances_whatever_the_stay(string stay)
    {
        MovingWard model = new() { Stay = Sojourn.Parse(stay) };
        double away = model.Simulate([100], cancellationToken: Cancel).Away[0];
        Assert.All([1e-7, 1e-8, 1e-10], tolerance =>
            Near(away, model.Simulate([100], Within(tolerance) with { MaxSteps = 5000 }, Cancel).Away[0], 1e-5));
    }

    [Fact]
    public void A_threshold_is_held_beside_a_flow_between_all_pairs()
    {
        var run = new LinkedTowns().Simulate([50, 60], cancellationToken: Cancel);
        Near([30, 30, 60, 60], [run.I[0][1], run.I[1][1], run.Infection[0][1], run.Infection[1][1]], 1e-6);
    }

    [Fact]
    public void Thresholds_that_act_on_each_other_are_both_held()
    {
        var run = new TwoTowns().Simulate([50, 60], cancellationToken: Cancel);
        Near([50, 30, 100, 60], [run.I[0][1], run.I[1][1], run.Infection[0][1], run.Infection[1][1]], 1e-6);
    }
}
