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
