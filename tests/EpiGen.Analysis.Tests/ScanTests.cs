using EpiGen.Analysis.Tests.Models;
using Gallery;
using static EpiGen.BifurcationKind;

namespace EpiGen.Analysis.Tests;

public class ScanTests
{
    static readonly ScanOptions Quick = new() { Attractors = 0 };

    [Theory, InlineData("Rate", 0.1, 3), InlineData("Lag.Mean", 0, 3)]
    public void Hutchinson_s_equation_starts_to_cycle_at_a_quarter_turn(string parameter, double from, double to)
    {
        var scan = new Hutchinson().Bifurcate(parameter, from, to, Quick, Cancel);

        Assert.True(scan.IsComplete);
        Assert.Equal(Hopf, Assert.Single(scan.Points).Kind);
        Near(Math.PI / 2, scan.Points[0].Value);
        Near(parameter == "Rate" ? Math.PI / 2 : 1, scan.Points[0].Frequency);
    }

    [Fact]
    public void Hopf_points_on_a_branch_that_is_already_unstable_are_all_found()
    {
        var points = new Hutchinson().Bifurcate("Rate", 1, 40, Quick, Cancel).Points;

        Assert.Equal(7, points.Count);
        Assert.All(points.Index(), point => Near(Math.PI / 2 + 2 * Math.PI * point.Index, point.Item.Value));
    }

    [Fact]
    public void A_branch_is_followed_round_its_fold()
    {
        var scan = new Vaccination { Protection = Sojourn.Exponential(40) }.Bifurcate("Beta", 1, 10, Quick, Cancel);

        // With x = βI/N the equilibria solve a x² + b x + c = 0, whose roots meet at the fold.
        double beta = scan.Points[0].Value, a = 0.1, b = 0.035 + 0.03 + 0.1 * (1.01 - beta),
            c = 1.01 * 0.335 - beta * 0.065;
        Assert.Equal([Fold, Transcritical], scan.Points.Select(point => point.Kind));
        Near(b * b, 4 * a * c * 1);
        Near(1.01 * 0.335 / 0.065, scan.Points[1].Value);
        Assert.Equal(2, scan.Branches.Count);
        Assert.True(scan.IsComplete);
    }

    [Fact]
    public void The_backward_branch_of_a_fatal_disease_has_its_fold_below_threshold()
    {
        var scan = EquilibriumTests.Backward.Bifurcate("Lambda", 1, 2, Quick, Cancel);

        Assert.True(scan.IsComplete);
        Near(1.414 / 0.94993, scan.Points.Single(point => point.Kind == Transcritical).Value, 1e-5);
        double fold = scan.Points.Single(point => point.Kind == Fold).Value;
        Assert.Empty(EquilibriumTests.Backward.With("Lambda", fold * (1 - 1e-6)).Analyze(Cancel).Endemic);
        Assert.Equal(2, EquilibriumTests.Backward.With("Lambda", fold * (1 + 1e-6)).Analyze(Cancel).Endemic.Count);
    }

    [Fact]
    public void A_second_strain_invades_the_empty_population_then_its_rival_and_then_drives_it_out()
    {
        var scan = new TwoStrains().Bifurcate("BetaB", 0.5, 4, Quick, Cancel);

        Assert.Empty(scan.Notes);
        Assert.All(scan.Points, point => Assert.Equal(Transcritical, point.Kind));
        Assert.Equal([1, 2.5], scan.Points.Select(point => Math.Round(point.Value, 8)).Distinct());

        var later = new TwoStrains { Takeover = 0.5 }.Bifurcate("BetaB", 0.5, 4, Quick, Cancel);
        Assert.Equal([1, 2.5, 3], later.Points.Select(point => Math.Round(point.Value, 8)));
        Assert.Equal(4, later.Branches.Count);
    }

    [Fact]
    public void A_range_from_zero_reaches_a_tiny_threshold()
    {
        var scan = new KermackMcKendrick { S = 1e9 - 10 }.Bifurcate("Beta", 0, 1, Quick, Cancel);

        Near(2e-10, Assert.Single(scan.Points).Value);
    }

    [Fact]
    public void A_window_a_thousandth_of_the_range_wide_is_found()
    {
        // At this mean the window of the reference case has almost closed.
        TemporaryImmunity model = new() { Immunity = Sojourn.Gamma(445, 3) };
        var narrow = model.Bifurcate("Beta", 1.05, 1.2, Quick, Cancel).Points;
        var wide = model.Bifurcate("Beta", 0.5, 50, Quick, Cancel).Points.Skip(1);

        Assert.Equal([Hopf, Hopf], narrow.Select(point => point.Kind));
        Assert.Equal(narrow.Select(point => Math.Round(point.Value, 7)),
            wide.Select(point => Math.Round(point.Value, 7)));
    }

    [Fact]
    public void Old_news_makes_caution_cycle()
    {
        var hopf = new Lagging { Caution = 12, Incubation = Sojourn.Fixed(0) }.Bifurcate("News.Mean", 0.1, 3, Quick,
            Cancel).Points[0];
        (double depletion, double caution) =
            (hopf.Equilibrium.State.I / hopf.Equilibrium.State.S, 12 * hopf.Equilibrium.State.I);

        Near(Math.Sqrt(caution * caution - depletion * depletion), hopf.Frequency);
        Near(Math.Acos(-depletion / caution) / hopf.Frequency!.Value, hopf.Value);
    }

    [Fact]
    public void A_branch_with_a_kink_is_followed_on_both_sides()
    {
        var scan = new Rationed().Bifurcate("Beta", 1, 5, Quick, Cancel);

        Assert.Empty(scan.Notes);
        Assert.Equal([Fold, Transcritical, Fold], scan.Points.Select(point => point.Kind));
        Near(Math.Pow(Math.Sqrt(0.02) + Math.Sqrt(1.02), 2), scan.Points[0].Value);
        Near(3 / 0.99, scan.Points[2].Value, 1e-6);
    }

    [Fact]
    public void A_gentle_kink_is_a_fold_and_nothing_more()
    {
        var scan = new Rationed { Population = 2930, Beta = 3.53, Treatment = 2.24 }.Bifurcate("Beds", 7, 244,
            Quick, Cancel);

        Assert.Empty(scan.Notes);
        Near(2930 * (1 - 3.24 / 3.53), scan.Points[0].Value, 1e-5);
    }

    [Fact]
    public void A_scan_may_change_the_kernel_of_a_weight()
    {
        InfectionAgeSis model = new() { Contact = 1.85, Onset = 0.346, Offset = 1.36, Period = Sojourn.Exponential(1) };
        var scan = model.Bifurcate("Period.Mean", 0.05, 10, Quick, Cancel);
        double mean = Assert.Single(scan.Points).Value;

        Assert.Empty(scan.Notes);
        Near(1, 1.85 * mean * (Math.Exp(-0.346 / mean) - Math.Exp(-1.36 / mean)));
        Near(0.3, Assert.Single(new InfectionAgeSis().Bifurcate("Offset", 0.15, 0.5, Quick, Cancel).Points).Value);
    }

    [Fact]
    public void A_death_rate_that_is_huge_at_one_end_of_the_range_invents_no_branch()
    {
        FoxRabies model = new() { Latent = Sojourn.Uniform(0.04, 0.12), Rabid = Sojourn.LogNormal(0.017, 0.007) };

        Assert.Equal([true, false],
            model.Bifurcate("Capacity", 0, 20, Quick, Cancel).Branches.Select(branch => branch.IsDiseaseFree));
    }

    [Fact]
    public void A_branch_ends_where_its_switch_flips()
    {
        var scan = new Switching().Bifurcate("Below", 0.5, 3, Quick, Cancel);

        Near(1, Assert.Single(scan.Points).Value);
        Assert.Contains(scan.Branches, branch => Math.Abs(branch.Points.Max(point => point.Value) - 2) < 1e-4);
    }

    [Fact]
    public void The_attractor_doubles_its_period_and_then_loses_it()
    {
        (Attractor single, Attractor doubled, Attractor chaotic) = (At(12), At(15), At(23));

        Assert.Equal([AttractorKind.Cycle, AttractorKind.Cycle, AttractorKind.Aperiodic],
            [single.Kind, doubled.Kind, chaotic.Kind]);
        Assert.InRange(doubled.Period!.Value / 15 / (single.Period!.Value / 12), 1.8, 2.2);
        Assert.True(doubled.PeaksPerPeriod > single.PeaksPerPeriod);
        Assert.Null(chaotic.Period);

        static Attractor At(double lag) =>
            new MackeyGlass().Bifurcate("Lag.Mean", lag - 1, lag, new() { Attractors = 1 }, Cancel).Attractors[0];
    }

    [Fact]
    public void A_cycle_has_the_period_and_range_of_a_long_run()
    {
        Hutchinson model = new() { Rate = 2 };
        Attractor cycle = Assert.Single(model.Bifurcate("Rate", 1, 2, new() { Attractors = 1 }, Cancel).Attractors);
        double[] late =
            model.Simulate(at: [.. Enumerable.Range(0, 2001).Select(row => 200 + cycle.Period!.Value * row / 2000)],
                cancellationToken: Cancel).N.ToArray();

        Near(late.Max(), cycle.Maximum, 1e-3);
        Near(late.Min(), cycle.Minimum, 1e-3);
        Near(late[0], late[^1], 1e-2);
    }

    [Fact]
    public void Just_past_a_Hopf_point_a_short_run_is_not_called_a_cycle()
    {
        var scan = new Hutchinson().Bifurcate("Rate", 1, 1.571, new() { Attractors = 1, MaxWaves = 30 }, Cancel);
        Assert.Equal(AttractorKind.NotSettled, scan.Attractors[0].Kind);
    }

    [Fact]
    public void A_map_has_the_threshold_and_the_Hopf_curve_between_its_regimes()
    {
        StabilityMap map =
            new FatalLogistic().MapStability(new("Beta", 0.0005, 0.008), new("Capacity", 500, 1500), lines: 6, Cancel);

        Assert.True(map.IsComplete);
        Assert.Equal([Transcritical, Hopf], map.Curves.Select(curve => curve.Kind).Order());
        Assert.All(map.Curves, curve =>
            Assert.All(curve.Points, point => Near(curve.Kind == Hopf ? 4.02510855722 : 1, point.X * point.Y)));
        for (int cell = 0; cell < 36; cell++)
        {
            double r0 = map.XValues[cell / 6] * map.YValues[cell % 6];
            Regime[] allowed = Math.Abs(r0 - 1) < 1e-9 ? [Regime.DiseaseFree, Regime.Endemic, Regime.Unknown]
                : [r0 < 1 ? Regime.DiseaseFree : r0 < 4.0251 ? Regime.Endemic : Regime.Unstable];
            Assert.Contains(map[cell / 6, cell % 6], allowed);
        }
    }

    [Theory, InlineData("Beta", 1, 1), InlineData("Beta", -1, 1), InlineData("Beta", 0, double.PositiveInfinity),
        InlineData("Bta", 0, 1)]
    public void A_bad_range_is_refused(string parameter, double from, double to) =>
        Assert.Throws<ModelException>(() => new Sis().Bifurcate(parameter, from, to, Quick, Cancel));

    [Fact]
    public void A_model_that_follows_the_clock_cannot_be_scanned() =>
        Assert.Contains("clock", Assert.Throws<ModelException>(() =>
            new Interventions().Bifurcate("Beta", 0.1, 1, Quick, Cancel)).Message, StringComparison.Ordinal);

    // With c = 1 + Cool, the states are Da = x exp(−Bx/c) / (1 − x). The determinant is 0 where Bx(1 − x) = c, and the
    // trace where (Bx − c)(1 − x) = 1.
    [Fact]
    public void Hopf_points_beside_folds_are_found() => Assert.All((
        from cool in (double[])[0.3, 0.6, 0.74, 0.9, 1.5, 3]
        from excess in (double[])[1.001, 1.0144, 1.05, 1.2, 1.6]
        select (B: 4 * (1 + cool) * excess, Cool: cool, From: 0.01, To: 0.3)).Concat(
        from b in (double[])[7.051, 7.055, 7.06, 7.08, 7.12, 7.2]
        from start in (double[])[0.01, 0.1, 0.12, 0.125, 0.13]
        select (B: b, Cool: 0.74, From: start, To: 0.16)), each =>
    {
        (double b, double c) = (each.B, 1 + each.Cool);
        double[] folds = [.. Zeros(b, c).Select(Da).Order()];
        double[] hopfs = [.. Zeros(b + c, c + 1).Where(x => b * x * (1 - x) < c).Select(Da).Order()];
        var scan = new Tank { B = b, Cool = each.Cool }.Bifurcate("Da", each.From, each.To, Quick, Cancel);

        Assert.True(scan.IsComplete);
        Near(folds, [.. scan.Points.Where(point => point.Kind == Fold).Select(point => point.Value)]);
        Near(hopfs, [.. scan.Points.Where(point => point.Kind == Hopf).Select(point => point.Value)]);

        double Da(double x) => x * Math.Exp(-b * x / c) / (1 - x);

        // Of B x² − linear × x + constant.
        IEnumerable<double> Zeros(double linear, double constant) => ((double[])[-1, 1])
            .Select(sign => (linear + sign * Math.Sqrt(linear * linear - 4 * b * constant)) / (2 * b))
            .Where(x => x is > 0 and < 1 && Da(x) > each.From && Da(x) < each.To);
    });

    [Theory]
    [InlineData("lognormal(10,1)", "Sd", 5), InlineData("gamma(10,4)", "Sd", 5), InlineData("weibull(10,4)", "Sd", 5)]
    [InlineData("weibull(10,4)", "Shape", 8), InlineData("gamma(10,4)", "Shape", 20)]
    [InlineData("uniform(5,10)", "Min", 10)]
    public void A_range_may_end_where_a_wait_degenerates(string wait, string part, double to)
    {
        TemporaryImmunity model = new() { Immunity = Sojourn.Parse(wait) };
        var scan = model.Bifurcate($"Immunity.{part}", 0, to, Quick, Cancel);
        double hopf = Assert.Single(scan.Points).Value;

        Assert.True(scan.IsComplete);
        Assert.Equal([Stability.Stable, Stability.Unstable], ((double[])[0.9999, 1.0001])
            .Select(factor => model.With($"Immunity.{part}", factor * hopf).Analyze(Cancel).Endemic[0].Stability)
            .Order());
    }
}
