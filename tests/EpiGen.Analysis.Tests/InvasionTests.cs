using EpiGen.Analysis.Tests.Models;
using Gallery;

namespace EpiGen.Analysis.Tests;

public class InvasionTests
{
    [Fact]
    public void A_closed_SIR_has_the_textbook_threshold_peak_and_final_size()
    {
        var analysis = new KermackMcKendrick().Analyze(Cancel);

        Near(0.0005 * 1000 * 5, analysis.R0);
        Near(5, analysis.GenerationTime);
        Near(0.4, analysis.CriticalSusceptibleShare);
        Assert.Equal(new Dictionary<string, double> { ["Beta"] = 1, ["Tau"] = 1 }, analysis.Elasticities);
        Near(1000 - 400 + 400 * Math.Log(400 / 990.0), analysis.Outbreak!.Peak, 1e-7);
        Near(990 - analysis.FinalState!.Value.S, analysis.Outbreak.FinalSize, 1e-7);
        Near(400, new KermackMcKendrick()
            .Simulate(at: [analysis.Outbreak.PeakTime!.Value], cancellationToken: Cancel).S[^1], 1e-5);
    }

    [Fact]
    public void The_attack_rates_are_those_of_the_finalsize_package()
    {
        double[,] contacts =
        {
            { 4.51457468029531, 1.60007063496972, 0.89657699073971 },
            { 1.60007063496972, 2.48959539400342, 1.34605069125793 },
            { 0.89657699073971, 1.34605069125793, 1.46476293228438 },
        };
        for (int pair = 0; pair < 9; pair++)
        {
            contacts[pair / 3, pair % 3] *= 1.5e-8 * (pair < 3 ? 1 : 0.5);
        }

        Groups model = new() { Beta = contacts, I = [1e-3, 1e-3, 1e-3] };
        var analysis = model.Analyze(Cancel);

        Near(1.171758, analysis.R0, 1e-6);
        Assert.All(new[] { 0.32849966, 0.10532481, 0.06995193 }.Index(), rate =>
            Assert.Equal(rate.Item, analysis.FinalState!.Value.R[rate.Index] / model.S[rate.Index], 1e-6));
    }

    [Fact]
    public void A_vector_must_outlive_its_incubation()
    {
        var analysis = new Malaria().Analyze(Cancel);
        (double toHost, double toVector) = (0.1 * Math.Exp(-1.2) / 0.12, 0.1 * 20 * 50);

        Assert.Equal(["I", "L"], analysis.NextGeneration!.Names);
        Near(toHost, analysis.NextGeneration[0, 1]);
        Near(toVector, analysis.NextGeneration[1, 0]);
        Near(Math.Sqrt(toHost * toVector), analysis.R0);
        Near(-0.6, analysis.Elasticities["Incubation.Mean"], 1e-6);
        Near(1000 * (toHost * toVector - 1) / (toHost * toVector + 0.1 / 0.12),
            Assert.Single(analysis.Endemic).State.I);
    }

    [Fact]
    public void Vaccination_and_waning_shape_the_disease_free_state()
    {
        var analysis = new Vaccination().Analyze(Cancel);
        double stay = (1 - Math.Pow(1 + 0.01 * 40 / 3, -3)) / 0.01, susceptible = 1000 / (1 + 0.3 * stay);

        Near(susceptible, analysis.DiseaseFree!.State.S);
        Near(4 * (susceptible + 0.1 * (1000 - susceptible)) / 1000 / 1.01, analysis.R0);
        Assert.Equal(["S", "V", "I"], analysis.DiseaseFree.Sizes.Keys);
        Assert.True(analysis.DiseaseFree.IsStable);
        Near(0.3 * susceptible * Math.Exp(-0.2) * Sojourn.Gamma(40, 3).Survival(20),
            analysis.DiseaseFree.AgeDensity("V", 20));
    }

    [Fact]
    public void A_closed_population_may_all_end_up_vaccinated()
    {
        var analysis = new Vaccination { Mu = 0, Protection = Sojourn.Never }.Analyze(Cancel);

        Assert.Equal(0, analysis.DiseaseFree!.State.S);
        Near(1000, analysis.DiseaseFree.State.V);
        Near(0.4, analysis.R0);
    }

    [Fact]
    public void A_delay_in_the_force_of_infection_slows_growth_but_leaves_R0()
    {
        var analysis = new Lagging().Analyze(Cancel);

        Near(3, analysis.R0);
        Near(3, analysis.GenerationTime);
        Near(analysis.GrowthRate!.Value + 1, 3 * Math.Exp(-2 * analysis.GrowthRate.Value));
        Near(2 / 3.0, Assert.Single(analysis.Endemic).State.I);
    }

    [Theory, InlineData(2), InlineData(0.5)]
    public void A_renewal_equation_meets_Euler_and_Lotka(double contacts)
    {
        var analysis = new Renewal { Contacts = contacts }.Analyze(Cancel);

        Near(contacts, analysis.R0);
        Near(6, analysis.GenerationTime);
        Near((Math.Cbrt(contacts) - 1) / 2, analysis.GrowthRate);
        Assert.Equal(contacts < 1, analysis.DiseaseFree!.IsStable);
        Assert.Empty(analysis.Endemic);
        double left = analysis.FinalState!.Value.S;
        Near(contacts * (1 - left / 1e6), Math.Log(999_990 / left), 1e-6);
    }

    [Theory, InlineData(0), InlineData(0.1)]
    public void Immunity_does_not_lessen_shedding_or_infected_births(double births)
    {
        double share = new Shedders { InfectedBirths = births }.Analyze(Cancel).CriticalSusceptibleShare!.Value;

        // A case causes 4 through the water, and 5 × births by birth.
        Near((1 - 5 * births) / 4, share);
    }

    [Fact]
    public void No_immunity_stops_a_disease_that_births_alone_sustain() =>
        Assert.Null(new Shedders { InfectedBirths = 0.3 }.Analyze(Cancel).CriticalSusceptibleShare);

    [Fact]
    public void A_reservoir_that_is_not_marked_infected_still_counts()
    {
        var analysis = new Cholera().Analyze(Cancel);

        Near(10_000 / 1e6 * 20 / 0.4 / 0.2, analysis.R0);
        Assert.Contains(analysis.Notes, note => note.Contains("Water", StringComparison.Ordinal));
        Assert.True(Assert.Single(analysis.Endemic).IsStable);
    }

    [Fact]
    public void A_latent_period_may_be_written_as_a_delayed_flow()
    {
        var analysis = new DelayedOnset().Analyze(Cancel);

        Near(3, analysis.R0);
        Near(analysis.GrowthRate!.Value + 1, 3 * Math.Exp(-2 * analysis.GrowthRate.Value));
        Near(2 / 9.0, Assert.Single(analysis.Endemic).State.I);
        Assert.True(analysis.Endemic[0].IsStable);
    }

    [Fact]
    public void Importation_leaves_no_R0_but_an_endemic_state()
    {
        var analysis = new Cholera { Imports = 0.5 }.Analyze(Cancel);

        Assert.Null(analysis.R0);
        Assert.Null(analysis.DiseaseFree);
        Assert.Contains("even when nobody is infected", analysis.Notes[0], StringComparison.Ordinal);
        Near(10_500, Assert.Single(analysis.Endemic).State.S + analysis.Endemic[0].State.I * 200);
    }

    [Fact]
    public void A_population_that_only_the_disease_holds_has_no_disease_free_state()
    {
        var growing = new Malthus().Analyze(Cancel);
        var dying = new Malthus { Birth = 0.05 }.Analyze(Cancel);

        Assert.Contains("S grows without bound", growing.Notes[0], StringComparison.Ordinal);
        Near(20 / 0.7, Assert.Single(growing.Endemic).State.I);
        Assert.Contains("dies out", dying.Notes[0], StringComparison.Ordinal);
        Assert.Null(dying.R0);
        Assert.Empty(dying.Endemic);
    }

    [Fact]
    public void A_model_that_follows_the_clock_gets_only_its_R0_at_the_start()
    {
        var seasonal = new Interventions().Analyze(Cancel);
        var constant = new Interventions { Seasonality = 0, LockdownLength = 0, CampaignDays = [] }.Analyze(Cancel);

        Near(2.4, seasonal.R0AtStart);
        Assert.Null(seasonal.R0);
        Assert.False(seasonal.IsEndemicComplete);
        Assert.Contains("clock", Assert.Single(seasonal.Notes), StringComparison.Ordinal);
        Near(2, constant.R0);
        Assert.Single(constant.Endemic);
    }

    [Fact]
    public void The_effective_number_follows_the_susceptibles_the_seasons_and_caution()
    {
        Interventions model = new() { NewsDelay = Sojourn.Fixed(10) };
        ReproductionSeries effective = model.EffectiveReproduction(until: 90, every: 10, cancellationToken: Cancel);
        var run = model.Simulate(until: 90, every: 10, cancellationToken: Cancel);

        for (int row = 2; row < run.S.Length; row++)
        {
            double season = 1 + 0.2 * Math.Cos(2 * Math.PI * effective.Times[row] / 365);
            Near(2 * season / (1 + run.I[row - 1] / 2000) * run.S[row] / 100_000, effective.Values[row], 1e-4);
        }
    }

    [Fact]
    public void The_effective_number_of_age_groups_scales_each_row_by_its_susceptibles()
    {
        AgeGroups model = new() { Fatality = [0, 0, 0] };
        NextGenerationMatrix matrix = model.Analyze(Cancel).NextGeneration!;
        var run = model.Simulate(at: [90], cancellationToken: Cancel);
        double[] sizes = [240_000, 580_000, 180_000];
        double[,] scaled = new double[3, 3];
        for (int pair = 0; pair < 9; pair++)
        {
            scaled[pair / 3, pair % 3] = matrix[pair / 3, pair % 3] * run.S[pair / 3][^1] / sizes[pair / 3];
        }

        Near(Algebra.Eigenvalues.Radius(scaled),
            model.EffectiveReproduction(90, 90, cancellationToken: Cancel).Values[^1], 1e-5);
    }

    [Fact]
    public void The_effective_number_of_a_renewal_equation_is_R0_times_the_susceptible_share()
    {
        Renewal model = new();
        double left = model.Simulate(at: [90], cancellationToken: Cancel).S[^1];

        Near(2 * left / 1e6, model.EffectiveReproduction(90, 45, cancellationToken: Cancel).Values[^1], 1e-5);
    }
}
