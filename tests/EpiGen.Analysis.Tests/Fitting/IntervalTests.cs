namespace EpiGen.Analysis.Tests.Fitting;

public class IntervalTests
{
    const double Loss = 1.9207294;

    // The limit is from SciPy's odeint and Brent's methods.
    [Theory]
    [InlineData(0.3)]
    [InlineData(0)]
    [InlineData(1e-12)]
    public void An_estimate_that_makes_counts_impossible_has_room_above_its_bound(double guess)
    {
        Observations cases = Counts.Daily(
            "Infection", 1, [5, 4, 11, 17, 15, 17, 22, 36, 48, 50, 69, 80, 133, 158, 215, .. new double[25]]);
        var fit = new Forced { Start = 15, Factor = guess }.Fit([cases], ["Beta", "Factor"], null, Cancel);
        Assert.Equal((0, 0), (fit["Factor"].Value, fit["Factor"].Lower));
        Near(0.0020961, fit["Factor"].Upper, 1e-3);
    }

    [Fact]
    public void A_number_on_its_bound_leaves_it_when_another_is_profiled()
    {
        Observations cases = Counts.Of(new Forced(), "Infection", rows: 25, every: 1);
        var fit = new Forced().Fit([cases], ["Beta", "Amplitude"], null, Cancel);
        Assert.Equal(0, fit["Amplitude"].Lower);
        var atLimit =
            new Forced { Beta = fit["Beta"].Lower, Amplitude = 0.5 }.Fit([cases], ["Amplitude"], null, Cancel);
        Assert.Equal(Loss, fit.LogLikelihood - atLimit.LogLikelihood, 0.01);
    }

    [Fact]
    public void The_effect_of_a_lockdown_that_may_lie_after_the_data_is_free()
    {
        Observations cases = Counts.Of(new Forced(), "Infection", rows: 60, every: 1, seed: 1);
        var fit = new Forced { Start = 10 }.Fit([cases], ["Start", "Factor"], null, Cancel);
        Assert.Equal((0, 1, double.PositiveInfinity), (fit["Factor"].Lower, fit["Factor"].Upper, fit["Start"].Upper));
        Assert.True(fit.Warns("do not determine Factor") && fit.Warns("do not determine Start"));
    }

    [Fact]
    public void An_importation_at_zero_leaves_R0_the_interval_of_the_contacts()
    {
        Observations cases = Counts.Of(new Tropical { I = 9 }, "Infection", rows: 25, every: 1);
        var fit = new Tropical().Fit([cases], ["Beta", "Imports"], null, Cancel);
        Assert.Equal(0, fit.Model.Imports);
        Near([fit["Beta"].Lower / 0.2, fit["Beta"].Upper / 0.2], [fit.R0!.Lower, fit.R0.Upper], 1e-5);
    }

    [Fact]
    public void The_interval_of_R0_ends_where_R0_ceases_to_exist()
    {
        Tropical model = new() { Imports = 1e-3, ImportsFromBeta = 0.502 };
        var fit = model.Fit([Counts.Of(model, "Infection", rows: 12, every: 1)], ["Beta"], null, Cancel);
        Assert.True(fit["Beta"].Upper > 0.505);
        Near([fit["Beta"].Lower / 0.2, 0.502 / 0.2], [fit.R0!.Lower, fit.R0.Upper], 1e-4);
    }

    // However large their ratio, rates that are slow enough give no case within the data.
    [Fact]
    public void No_cases_do_not_bound_R0_when_recovery_is_unknown()
    {
        var fit = new Forced().Fit([Counts.Daily("Infection", 1, new double[10])], ["Beta", "Gamma"], null, Cancel);
        Assert.Equal((0, double.PositiveInfinity), (fit.R0!.Lower, fit.R0.Upper));
        Assert.True(fit.Warns("do not determine R0"));
    }

    // R0 is taken at the start, so it sees the contacts before a cut that comes a moment later.
    [Fact]
    public void R0_is_unbounded_if_a_lockdown_may_begin_just_after_the_start()
    {
        Observations cases = Counts.Of(new Forced(), "Infection", rows: 12, every: 1);
        var fit = new Forced().Fit([cases], ["Beta", "Factor", new("Start", Min: 0)], null, Cancel);
        Assert.Equal((double.PositiveInfinity, double.PositiveInfinity), (fit["Beta"].Upper, fit.R0!.Upper));
    }

    [Fact]
    public void R0_is_unbounded_along_a_ridge_on_which_it_grows_without_end()
    {
        Observations cases = Counts.Of(new Waterborne { Drinking = 500, Turnover = 1e-5 }, "Infection", 23, every: 7);
        var fit = new Waterborne().Fit([cases], ["Drinking", "Turnover"], null, Cancel);
        Assert.Equal((double.PositiveInfinity, 0), (fit.R0!.Upper, fit["Turnover"].Lower));
        Assert.True(fit.Warns("do not determine R0") && fit.Warns("do not determine Drinking"));

        // R0 = (0.35 + Drinking) / 0.25, and both limits are where the best Turnover loses 1.92.
        Near((0.35 + fit["Drinking"].Lower) / 0.25, fit.R0.Lower, 2e-3);
        var atLimit = new Waterborne { Drinking = fit["Drinking"].Lower }.Fit([cases], ["Turnover"], null, Cancel);
        Assert.Equal(Loss, fit.LogLikelihood - atLimit.LogLikelihood, 0.01);
    }
}
