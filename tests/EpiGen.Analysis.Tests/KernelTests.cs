using System.Numerics;
using EpiGen.Transforms;

namespace EpiGen.Analysis.Tests;

public class KernelTests
{
    static readonly Complex[] Places = [0, 1e-7, 0.3, new(0, 1), new(-0.1, 7), new(2, 40), new(0.01, 3000)];

    [Theory, InlineData(0.3), InlineData(2.5), InlineData(40)]
    public void A_table_has_the_transform_of_the_closed_form(double shape)
    {
        // A rival that comes far too late to matter forces a table.
        KernelStore store = new();
        Race closed = new([Sojourn.Gamma(2, shape)]), table = new([Sojourn.Gamma(2, shape), Sojourn.Fixed(5000)]);

        Assert.All(Places.Where(s => s.Real > -0.05 * shape), s =>
        {
            Assert.InRange((store.Survival(table).At(s) - store.Survival(closed).At(s)).Magnitude, 0, 1e-11);
            Assert.InRange((store.Exit(table, 0).At(s) - Complex.Pow(1 + 2 * s / shape, -shape)).Magnitude, 0, 1e-11);
        });
    }

    [Theory, InlineData("fixed(2)"), InlineData("uniform(1,3)"), InlineData("weibull(2,0.6)")]
    [InlineData("lognormal(2,3)"), InlineData("gamma(2,0.2)"), InlineData("histogram([0,2,5],[1,3])")]
    public void Everyone_in_a_race_leaves_by_some_exit_and_the_bounds_hold(string wait)
    {
        KernelStore store = new();
        Race race = new([Sojourn.Parse(wait), Sojourn.Weibull(3, 2), Sojourn.Exponential(10)]);
        Kernel[] kernels = [store.Survival(race), store.Exit(race, 0), store.Exit(race, 1)];

        Assert.All(Places, s =>
        {
            Near(1, (s + 0.1) * kernels[0].At(s) + kernels[1].At(s) + kernels[2].At(s), 1e-10);
            Assert.All(kernels,
                kernel => Assert.True(kernel.At(s).Magnitude <= kernel.Bound(s.Real, s.Imaginary) * (1 + 1e-9)));
        });
    }

    [Fact]
    public void Only_a_light_tail_has_a_transform_left_of_the_axis()
    {
        KernelStore store = new();

        Assert.Equal(0, store.Survival(new([Sojourn.LogNormal(1, 0.05)])).Limit);
        Assert.Equal(0, store.Survival(new([Sojourn.FromSurvival(age => Math.Pow(1 + age, -3))])).Limit);
        Assert.InRange(store.Survival(new([Sojourn.FromSurvival(age => Math.Exp(-age) * (1 + age))])).Limit, -1, -0.5);
    }
}
