using System.Runtime.Intrinsics;
using EpiGen.Generator.Tests.Models;

namespace EpiGen.Generator.Tests;

/// <summary>Models with many channels per compartment, whose fluxes the solver's iteration does not store.</summary>
public sealed class MigrationTests
{
    [Fact]
    public void Only_cheap_fluxes_that_outnumber_their_ends_are_skipped()
    {
        Point point = new(new Migrations());
        Vector512<double>[] values = new Vector512<double>[point.Values.Length];
        Array.Fill(values, Vector512.Create(-7.0));
        Vector512<double>[] constants = [.. point.Layout.Constants.ToArray().Select(Vector512.Create)];

        Assert.True(point.Bound.System.TryEvaluateTotals(constants, values));

        bool IsSkipped(string member) => point.Channels(member).All(channel => values[channel.Slot][0] == -7);
        Assert.All(["Moving", "Fleeing", "Drawn", "Retiring"], member => Assert.True(IsSkipped(member), member));
        Assert.False(IsSkipped("Infection"));
        Assert.False(new Point(new Chains()).Bound.System.TryEvaluateTotals([], []));
    }

    [Theory]
    [InlineData(1, 1e-6)]
    [InlineData(1e4, 1e-10)]
    public void Flow_totals_balance_the_compartments_whether_or_not_travel_is_stiff(double mobility, double tolerance)
    {
        var run = new Migrations { Mobility = [mobility, 0.3] }.Simulate(
            until: 20, every: 5, new SolverOptions { Tolerance = tolerance }, TestContext.Current.CancellationToken);

        double[] susceptible = run.S.Sum(), infected = run.I.Sum(), recovered = run.R.Sum();
        for (int row = 1; row < susceptible.Length; row++)
        {
            double total = susceptible[row] + infected[row] + recovered[row];
            Assert.Equal(1, total / (susceptible[0] + infected[0]), tolerance);
            for (int town = 0; town < 6; town++)
            {
                double arrivals = Enumerable.Range(0, 6).Sum(other =>
                    run.Moving[1, other, town][row] - run.Moving[1, town, other][row]
                    + run.Retiring[0, other, town][row]);
                double change = run.S[1, town][row] - run.S[1, town][row - 1];
                Assert.Equal(change, arrivals - run.Infection[1, town][row], 1e-10);
            }
        }
    }
}
