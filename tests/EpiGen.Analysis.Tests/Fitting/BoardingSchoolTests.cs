using BoardingSchool;

namespace EpiGen.Analysis.Tests.Fitting;

public class BoardingSchoolTests
{
    static readonly double[] InBed = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4];

    [Theory]
    [InlineData(1.66, 1 / 2.2)]
    [InlineData(0.002, 30)]
    [InlineData(500, 0.001)]
    [InlineData(0, 0)]
    public void Least_squares_gives_the_published_digits_from_any_guess(double beta, double gamma)
    {
        FitResult<Influenza> fit = Fit(Noise.Normal, new() { Beta = beta, Gamma = gamma });
        Assert.Equal(
            (1.6998, 0.4469, true), (Math.Round(fit.Model.Beta, 4), Math.Round(fit.Model.Gamma, 4), fit.Converged));
        Assert.Empty(fit.Warnings);
    }

    // From a separate program: fixed Runge–Kutta steps, the textbook likelihoods, golden sections and bisection.
    [Theory]
    [InlineData(Noise.Normal, -59.226683, 3, 1.64373, 1.75802, 3.56789, 4.05442)]
    [InlineData(Noise.Poisson, -73.826285, 2, 1.68424, 1.75769, 3.44787, 3.78919)]
    [InlineData(Noise.NegativeBinomial, -60.436625, 3, 1.65342, 1.87800, 2.80637, 3.86931)]
    public void Likelihood_and_intervals_match_an_independent_calculation(
        Noise noise, double logLikelihood, int parameters, double betaLower, double betaUpper, double r0Lower,
        double r0Upper)
    {
        FitResult<Influenza> fit = Fit(noise, new());
        Assert.Equal(logLikelihood, fit.LogLikelihood, 1e-4);
        Assert.Equal(2 * parameters - 2 * logLikelihood, fit.Aic, 2e-4);
        Assert.Equal(betaLower, fit["beta"].Lower, 5e-5);
        Assert.Equal(betaUpper, fit["beta"].Upper, 5e-5);
        Assert.Equal(r0Lower, fit.R0!.Lower, 2e-4);
        Assert.Equal(r0Upper, fit.R0.Upper, 2e-4);
        Assert.Equal(
            noise == Noise.Poisson,
            fit.Warnings.Any(warning => warning.Contains("overdispersed", StringComparison.Ordinal)));
    }

    [Fact]
    public void An_estimate_on_a_bound_is_exact_and_warned_of()
    {
        FitResult<Influenza> fit = Fit(Noise.Normal, new(), new("Beta", Max: 1.5), "Gamma");
        Assert.Equal((1.5, 1.5, true), (fit["Beta"].Value, fit["Beta"].Upper, fit.Converged));
        Assert.InRange(fit["Beta"].Lower, 1.4, 1.499);
        Assert.Equal(Fit(Noise.Normal, new() { Beta = 1.5 }, "Gamma").Model.Gamma, fit.Model.Gamma, 1e-5);
        Assert.Contains("upper bound", Assert.Single(fit.Warnings));
    }

    [Fact]
    public void A_number_without_effect_is_reported_as_undetermined()
    {
        FitResult<Influenza> fit = Fit(Noise.Normal, new(), "Beta", "Gamma", "R");
        Assert.Equal((0, double.PositiveInfinity), (fit["R"].Lower, fit["R"].Upper));
        Assert.Equal(1.6998, fit.Model.Beta, 1e-4);
        Assert.Contains(fit.Warnings, warning => warning.Contains("do not determine R", StringComparison.Ordinal));
    }

    [Fact]
    public void With_one_unknown_the_band_is_the_curves_at_the_ends_of_its_interval()
    {
        FitResult<Influenza> fit = Fit(Noise.Poisson, new(), "Beta");
        double At(double beta, double time) => fit.Model.With("Beta", beta).Simulate(at: [time]).I[^1];
        IReadOnlyList<Prediction> band = fit.Series[0].Predict([20, 2], Cancel);
        Assert.Equal(1, band[0].Lower / At(fit["Beta"].Upper, 20), 1e-3);
        Assert.Equal(1, band[1].Upper / At(fit["Beta"].Upper, 2), 1e-3);
        Assert.Equal(1, band[1].Lower / At(fit["Beta"].Lower, 2), 1e-3);
        Assert.Equal(fit.Series[0].Fitted[2], band[1].Value, 1e-5);
    }

    [Fact]
    public void A_fit_is_repeatable() =>
        Assert.Equal(Fit(Noise.Poisson, new() { Beta = 40 }).Estimates,
            Fit(Noise.Poisson, new() { Beta = 40 }).Estimates);

    [Fact]
    public void A_fit_can_be_cancelled() => Assert.ThrowsAny<OperationCanceledException>(
        () => new Influenza().Fit([Data], ["Beta"], null, new CancellationToken(canceled: true)));

    static Observations Data => new("I", InBed.Select((_, day) => (double)day), InBed);

    static FitResult<Influenza> Fit(Noise noise, Influenza guess, params Unknown[] estimate) => guess.Fit(
        [Data], estimate.Length > 0
            ? estimate
            : ["Beta", "Gamma"], new() { Noise = noise }, Cancel);
}
