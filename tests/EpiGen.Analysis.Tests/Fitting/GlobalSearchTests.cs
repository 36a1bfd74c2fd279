namespace EpiGen.Analysis.Tests.Fitting;

public class GlobalSearchTests
{
    static readonly Forced Endemic = new() { S = 50_000, I = 500, R = 49_500, Waning = 1.0 / 365 };

    // The values are from SciPy: DOP853 at 1e-11, and Brent's methods over the growth rate and Gamma.
    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-17)]
    public void The_fit_does_not_depend_on_the_scale_of_the_guess(double beta)
    {
        Observations ill = Counts.Daily("I", 0, 45, 62, 121, 198, 291, 440, 571, 830, 1287, 1975, 2744, 4515);
        var fit = new Country { Beta = beta }.Fit([ill], ["Beta", "Gamma"], null, Cancel);
        Assert.Equal(-73.721555, fit.LogLikelihood, 1e-4);
        Near(2.975853e-10, fit["Beta"].Lower, 1e-4);
        Near(86.8845, fit["Gamma"].Upper, 1e-3);
        Assert.Equal((0, double.PositiveInfinity), (fit["Gamma"].Lower, fit.R0!.Upper));
    }

    [Fact]
    public void A_narrow_peak_between_extinction_and_explosion_is_found()
    {
        Observations ill = Counts.Of(new Country { Beta = 20.4 / 1.4e9, Gamma = 20 }, "I", rows: 12, every: 1);
        var fit = new Country { Beta = 1e-12, Gamma = 20 }.Fit([ill], ["Beta"], new() { Noise = Noise.Normal }, Cancel);
        Near(20.4 / 1.4e9, fit.Model.Beta, 1e-6);
    }

    [Theory]
    [InlineData(365, 200, "Beta")]
    [InlineData(90, 60, "Period")]
    public void A_season_is_found_without_a_guess_of_its_timing(double period, double phase, string third)
    {
        Forced truth = Endemic.With("Amplitude", 0.25).With("Period", period).With("Phase", phase);
        Observations cases = Counts.Of(truth, "Infection", rows: 104, every: 7, seed: 1);
        var fit = Endemic.With("Amplitude", 0.1).Fit([cases], ["Amplitude", "Phase", third], null, Cancel);
        Assert.Equal(0.25, fit.Model.Amplitude, 0.005);
        Assert.Equal(period, fit.Model.Period, 0.2);
        Assert.Equal(0, Math.IEEERemainder(fit.Model.Phase - phase, fit.Model.Period), 2.0);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void A_date_is_found_from_a_guess_that_has_no_effect()
    {
        Observations cases = Counts.Of(new Forced { Start = 23.4, Factor = 0.4 }, "Infection", rows: 60, every: 1);
        var fit = new Forced { Beta = 0.1 }.Fit([cases], ["Beta", "Start", "Factor"], null, Cancel);
        Near([0.5, 23.4, 0.4], [.. fit.Estimates.Select(estimate => estimate.Value)], 1e-4);
    }

    [Fact]
    public void A_second_optimum_is_named()
    {
        Observations exits = Counts.Of(new TwoStages(), "Exit", rows: 30, every: 1, seed: 2);
        var fit = new TwoStages().Fit([exits], ["First", "Second"], null, Cancel);
        Assert.InRange(0.1, fit["First"].Lower, fit["First"].Upper);
        Assert.True(fit.Warns(FormattableString.Invariant($"with First = {fit.Model.Second:G6}")[..^3]));
    }

    [Fact]
    public void A_mirror_image_in_one_unknown_is_named()
    {
        Tropical cool = new() { Temperature = 20 };
        Observations cases = Counts.Of(cool, "Infection", rows: 25, every: 1);
        var fit = cool.Fit([cases], [new("Temperature", 0, 50)], new() { Starts = 32 }, Cancel);
        Near(20, fit.Model.Temperature, 1e-5);
        Assert.True(fit.Warns("with Temperature = 30") || fit.Warns("with Temperature = 29.99"));
    }

    [Theory]
    [InlineData(Noise.Poisson)]
    [InlineData(Noise.NegativeBinomial)]
    [InlineData(Noise.Normal)]
    public void A_model_that_cannot_follow_the_data_is_said_not_to_fit(Noise noise)
    {
        Observations waves = Counts.Of(Endemic.With("Amplitude", 0.3).With("Period", 90), "I", 52, every: 7, seed: 3);
        Assert.True(Endemic.Fit([waves], ["Beta"], new() { Noise = noise }, Cancel).Warns("does not fit I"));
    }

    [Fact]
    public void Four_values_are_enough_to_show_a_curve_that_is_far_off()
    {
        Observations few = Counts.Daily("X", 1, 9000, 9100, 8900, 9050);
        Assert.True(new TwoStages().Fit([few], ["First"], null, Cancel).Warns("less well than a constant"));
    }

    [Fact]
    public void Level_data_that_are_all_noise_are_no_misfit()
    {
        Forced level = new() { S = 50_000, I = 5000, R = 45_000, Waning = 1.0 / 36 };
        Assert.Empty(level.Fit([Counts.Of(level, "I", rows: 50, every: 7, seed: 4)], ["Beta"], null, Cancel).Warnings);
    }

    [Fact]
    public void The_warnings_of_the_fitted_run_are_passed_on()
    {
        // The infection sinks past the least double while contacts are low, and should come back when they rise.
        Forced deep = new() { Beta = 10, Gamma = 10, Amplitude = 1, Phase = 300, Period = 400, Waning = 1 };
        Observations well = new("S", [1, 500], [99_990, 100_000]);
        var fit = deep.Fit([well], [new("Waning", 0.5, 2)], new() { Starts = 1 }, Cancel);
        Trajectory run = fit.Model.Simulate(at: [1, 500], Within(1e-8), Cancel);
        Assert.True(fit.Warns(Assert.Single(run.Warnings)[..20]));
    }

    [Fact]
    public void A_fit_reports_its_progress()
    {
        System.Collections.Concurrent.ConcurrentBag<double> shares = [];
        Observations waiting = Counts.Of(new TwoStages(), "Y", rows: 10, every: 1);
        new TwoStages().Fit([waiting], ["First"], new() { Progress = shares.Add }, Cancel);
        Assert.InRange(shares.Min(), 0.001, 0.1);
        Assert.InRange(shares.Max(), 0.8, 1);
    }

    [Fact]
    public void An_output_below_zero_is_not_taken_for_a_count()
    {
        Observations change = Counts.Of(new TwoStages(), "Change", rows: 20, every: 1);
        var fit = new TwoStages { First = 1 }.Fit([change], ["First"], new() { Noise = Noise.Normal }, Cancel);
        Near(0.1, fit.Model.First, 1e-5);
        Assert.Empty(fit.Warnings);

        Observations cut = new("Change", change.Times, change.Values.Select(value => Math.Max(Math.Round(value), 0)));
        Mentions(
            Assert.Throws<ModelException>(() => new TwoStages().Fit([cut], ["First"], null, Cancel)),
            "not a count", "normal noise");
    }
}
