using Gallery;
using MathNet.Numerics.Distributions;

namespace EpiGen.Analysis.Tests.Fitting;

public class SyntheticDataTests
{
    static readonly Seir Truth = new() { Population = 20_000 };
    [Fact]
    public void Weekly_counts_with_a_week_missing_give_back_a_rate_and_a_mean()
    {
        Seir guess = Truth.With("Beta", 3).With("Infectious.Mean", 20);
        var fit = guess.Fit([WeeklyOnsets(mean => mean)], ["Beta", "Infectious.Mean"], null, Cancel);
        Assert.Equal(0.5, fit.Model.Beta, 1e-5);
        Assert.Equal(5, fit.Model.Infectious.Mean, 1e-4);
        Assert.Equal((7, true), (fit.Series[0].Period, fit.Converged));
    }

    [Fact]
    public void Intervals_cover_the_truth_at_about_their_stated_rate()
    {
        const int Trials = 100;
        Random random = new(2024);
        int[] covered = [0, 0, 0];
        for (int trial = 0; trial < Trials; trial++)
        {
            var fit = Truth.Fit(
                [WeeklyOnsets(mean => Poisson.Sample(random, mean))],
                ["Beta", "Infectious.Mean"],
                new() { Starts = 1 },
                Cancel);
            foreach ((int index, (Estimate estimate, double truth)) in fit.Estimates.Append(fit.R0!).Zip([0.5, 5, 2.5])
                .Index())
            {
                covered[index] += estimate.Lower <= truth && truth <= estimate.Upper ? 1 : 0;
            }
        }

        // Three standard deviations below 95, and short of all.
        Assert.All(covered, count => Assert.InRange(count, 89, Trials - 1));
    }

    [Fact]
    public void Early_growth_in_a_large_population_cannot_separate_transmission_from_recovery()
    {
        Random random = new(5);
        KermackMcKendrick country = new() { S = 1.4e9, I = 10, Beta = 0.5 / 1.4e9, Tau = 5 };
        var run = country.Simulate(until: 25, every: 1, Tight, Cancel);
        Observations ill =
            new("I", run.Times.ToArray(), run.I.ToArray().Select(mean => (double)Poisson.Sample(random, mean)));
        var fit = country.With("Beta", 1e-9).Fit([ill], ["Beta", "Tau"], null, Cancel);
        Assert.Equal(0.3, fit.Model.Beta * 1.4e9 - 1 / fit.Model.Tau, 0.002);
        Assert.Contains(
            fit.Warnings, warning => warning.Contains("cannot tell Beta and Tau apart", StringComparison.Ordinal));
        Assert.True(fit.R0!.Upper > 10 * fit.R0.Lower);
    }

    [Fact]
    public void A_start_time_is_found_from_flows_and_running_totals_together()
    {
        var truth = new Interventions { T = -12.5 };
        double[] times = [-5, 2, 9, 16, 23, 30];
        var run = truth.Simulate(at: [-12, .. times], Tight, Cancel);
        double[] recoveries = [.. run.Recovery];
        Observations cases = new("Infection", times, run.Infection[1..].ToArray());
        Observations recovered =
            new("Recovery", times, times.Select((_, row) => recoveries[..(row + 2)].Sum())) { IsCumulative = true };
        var fit = new Interventions { Beta = 0.3 }.Fit([cases, recovered], ["T", "Beta"], null, Cancel);
        Assert.Equal(-12.5, fit.Model.T, 1e-3);
        Assert.Equal(0.4, fit.Model.Beta, 1e-5);
    }

    [Fact]
    public void An_estimate_of_zero_keeps_its_upper_limit()
    {
        var run = new Interventions { Seasonality = 0, Beta = 0.39 }.Simulate(until: 20, every: 2, Tight, Cancel);
        var fit = new Interventions()
            .Fit([new("I", run.Times.ToArray(), run.I.ToArray())], ["Seasonality"], null, Cancel);
        Assert.Equal((0, 0, true), (fit["Seasonality"].Value, fit["Seasonality"].Lower, fit.Converged));
        Assert.InRange(fit["Seasonality"].Upper, 1e-5, 0.01);
        Assert.Contains("lower bound", fit.Warnings[0]);
    }

    [Theory]
    [InlineData(new[] { 14.0, 21, 35, 42 }, null, new[] { 7.0, 14, 28, 35 })]
    [InlineData(new[] { 31.0, 59, 90, 151, 181 }, null, new[] { 1.0, 31, 59, 121, 151 })]
    [InlineData(new[] { 3.0, 10, 12, 30 }, double.PositiveInfinity, new[] { 0.0, 3, 10, 12 })]
    [InlineData(new[] { 7.0, 14 }, 1.0, new[] { 6.0, 13 })]
    public void A_count_covers_its_reporting_period_not_the_gap(double[] ends, double? period, double[] starts)
    {
        double Susceptible(double time) => Truth.Simulate(at: [time], Tight, Cancel).S[^1];
        double[] counts = [.. starts.Zip(ends, (start, end) => Susceptible(start) - Susceptible(end))];
        var fit = Truth.Fit(
            [new("Infection", ends, counts) { Period = period }], ["Beta"], new() { Starts = 1 }, Cancel);
        Assert.All(counts.Zip(fit.Series[0].Fitted), pair => Assert.Equal(1, pair.First / pair.Second, 1e-6));
    }

    [Fact]
    public void Bad_requests_are_refused()
    {
        static string Refusal(Func<Observations> data, params Unknown[] estimate) =>
            Assert.Throws<ModelException>(() => Truth.Fit([data()], estimate, null, Cancel)).Message;
        Assert.Contains("'Beta'", Refusal(() => new("I", [1, 2], [3, 4]), "Betta"));
        Assert.Contains("'Onset'", Refusal(() => new("Onsets", [1, 2], [3, 4]), "Beta"));
        Assert.Contains("twice", Refusal(() => new("I", [1, 2], [3, 4]), "Beta", "beta"));
        Assert.Contains("empty", Refusal(() => new("I", [1, 2], [3, 4]), new Unknown("Beta", 2, 1)));
        Assert.Contains("beyond", Refusal(() => new("I", [1, 2], [3, 4]), new Unknown("Ascertainment", 0, 2)));
        Assert.Contains("negative", Refusal(() => new("I", [1, 2], [3, -4]), "Beta"));
        Assert.Contains("repeat", Refusal(() => new("I", [1, 1], [3, 4]), "Beta"));
        Assert.Contains("before the model starts", Refusal(() => new("I", [-1, 2], [3, 4]), "Beta"));
        Assert.Contains("Estimate fewer", Refusal(() => new("I", [1, 2], [3, double.NaN]), "Beta", "E"));
    }

    static Observations WeeklyOnsets(Func<double, double> draw)
    {
        var run = Truth.Simulate(until: 140, every: 7, Tight, Cancel);
        return new(
            "Onset",
            run.Times[1..].ToArray(),
            run.Onset[1..].ToArray().Select((mean, week) => week == 7 ? double.NaN : draw(mean)));
    }
}
