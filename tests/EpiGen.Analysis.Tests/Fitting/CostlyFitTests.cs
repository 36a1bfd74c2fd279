namespace EpiGen.Analysis.Tests.Fitting;

public class CostlyFitTests
{
    static readonly Observations Cases = Counts.Of(new Crowd(), "Infection", rows: 12, every: 7, seed: 3);
    static readonly FitOptions Sparing = new() { CostlyWork = 0 };

    // Idle groups change the cost of a run and nothing else.
    [Theory]
    [InlineData(Noise.Poisson)]
    [InlineData(Noise.NegativeBinomial)]
    public void A_costly_model_gets_the_intervals_of_a_cheap_one_in_few_runs(Noise noise)
    {
        var (cheap, cheapRuns) = Fit(new() { Beta = 0.3, I = 3 }, new() { Noise = noise });
        var (costly, costlyRuns) = Fit(new() { Beta = 0.3, I = 3, Idle = 50_000 }, new() { Noise = noise });

        Assert.All(cheap.Estimates.Append(cheap.R0!).Zip([.. costly.Estimates, costly.R0!]), pair =>
        {
            double width = pair.First.Upper - pair.First.Lower;
            Near(pair.First.Value, pair.Second.Value, 0, width / 200);
            Near([pair.First.Lower, pair.First.Upper], [pair.Second.Lower, pair.Second.Upper], 0, width / 1000);
        });
        Assert.True(costly.Converged && costly.Warns("only one search") && !cheap.Warns("only one search"));
        Assert.InRange(costlyRuns, 1, 200);
        Assert.InRange(cheapRuns, 500, int.MaxValue);
    }

    [Fact]
    public void A_guess_that_leads_nowhere_gets_the_whole_search()
    {
        var (fit, _) = Fit(new() { Beta = 1e-9 }, Sparing);
        Near(0.4, fit["Beta"].Value, 0.01);
    }

    [Theory]
    [InlineData(Noise.NegativeBinomial)]
    [InlineData(Noise.Normal)]
    public void So_does_one_whose_misfit_an_estimated_noise_would_hide(Noise noise)
    {
        Observations counts = Counts.Of(new Ripple { Period = 3.5 }, "Cases", rows: 60, every: 1, seed: 1);
        var fit = new Ripple().Fit(
            [counts], [new("Height", 0, 1), new("Period", 3, 8)], Sparing with { Noise = noise }, Cancel);
        Near(3.5, fit["Period"].Value, 0.01);
    }

    [Fact]
    public void A_number_of_starts_that_is_given_is_kept()
    {
        int alone = Fit(new(), Sparing).Runs;
        Assert.InRange(Fit(new(), Sparing with { Starts = 8 }).Runs, 3 * alone, int.MaxValue);
    }

    static (FitResult<Crowd> Fit, int Runs) Fit(Crowd guess, FitOptions options)
    {
        int before = Crowd.Bindings;
        return (guess.Fit([Cases], ["Beta", "I"], options, Cancel), Crowd.Bindings - before);
    }
}
