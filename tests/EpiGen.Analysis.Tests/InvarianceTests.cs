using EpiGen.Analysis.Tests.Models;
using Gallery;

namespace EpiGen.Analysis.Tests;

public class InvarianceTests
{
    static readonly ScanOptions Quick = new() { Attractors = 0 };

    [Theory, InlineData(1e9, 1, 0), InlineData(1, 1 / 365.25, 0), InlineData(1, 1, 1), InlineData(3e4, 86_400, 0.5)]
    public void Results_do_not_depend_on_units_or_on_helpers(double population, double day, double inHelper)
    {
        Scalable plain = new(), other = new() { Population = population, Day = day, InHelper = inHelper };
        (var expected, var actual) = (plain.Analyze(Cancel), other.Analyze(Cancel));

        Near(expected.R0!.Value, actual.R0);
        Near(expected.GrowthRate!.Value / day, actual.GrowthRate);
        Near(expected.GenerationTime!.Value * day, actual.GenerationTime, 1e-7);
        Near(expected.Endemic[0].State.I * population, Assert.Single(actual.Endemic).State.I);
        Near(expected.Endemic[0].Roots[0] / day, actual.Endemic[0].Roots[0]);
        Assert.Equal(expected.Endemic[0].UnstableRoots, actual.Endemic[0].UnstableRoots);

        var points = plain.Bifurcate("Beta", 0.1, 1, Quick, Cancel).Points;
        var scaled = other.Bifurcate("Beta", 0.1, 1, Quick, Cancel).Points;
        Assert.Contains(points, point => point.Kind == BifurcationKind.Hopf);
        Assert.Equal(points.Select(point => point.Kind), scaled.Select(point => point.Kind));
        Assert.All(points.Zip(scaled), pair => Near(pair.First.Value, pair.Second.Value, 1e-7));
    }

    [Theory, InlineData(1, 1), InlineData(1e9, 1), InlineData(1e9, 1 / 365.25), InlineData(1e-3, 86_400)]
    public void A_closed_SIR_has_R0_of_beta_N_tau_at_any_scale(double population, double day)
    {
        var analysis = new KermackMcKendrick
        {
            S = 0.99 * population,
            I = 0.01 * population,
            Beta = 0.5 / population / day,
            Tau = 5 * day
        }.Analyze(Cancel);

        Near(2.5, analysis.R0);
        Near(0.105894194336 * population, analysis.FinalState!.Value.S, 1e-7);
    }

    [Theory, InlineData(1, 1e9), InlineData(1e9, 1)]
    public void Hosts_and_vectors_may_be_counted_in_very_different_units(double hosts, double mosquitoes)
    {
        var malaria = new Malaria
        {
            Hosts = hosts,
            Mosquitoes = mosquitoes,
            Biting = Math.Sqrt(hosts / mosquitoes) / 2
        }.Analyze(Cancel);

        Near(Math.Sqrt(0.25 * 50 * Math.Exp(-1.2) / 0.12), malaria.R0);
        Assert.True(Assert.Single(malaria.Endemic).IsStable);
    }
}
