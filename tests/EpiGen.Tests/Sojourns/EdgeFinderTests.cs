using EpiGen.Numerics;
using static System.Math;

namespace EpiGen.Tests.Sojourns;

public class EdgeFinderTests
{
    readonly EdgeFinder finder = new();

    [Fact]
    public void Jumps_are_found_to_the_last_bit_at_any_scale()
    {
        Assert.Equal([PI], Edges(age => age < PI ? 1 : 2));
        Assert.Equal([5, 5.1], Edges(age => age is > 5 and <= 5.1 ? 1 : 0));
        Assert.Equal([1e-6, 1e8], Edges(age => age < 1e-6 ? 1 : age < 1e8 ? 2 : 3));
        Assert.Equal([2], Edges(age => Exp(-age) + (age < 2 ? 0 : 1e-8)));
        Assert.Equal(Enumerable.Range(1, 100).Select(day => (double)day), Edges(age => Min(Floor(age), 100)));
    }

    [Fact]
    public void Each_kink_is_found_once_and_closely()
    {
        Random random = new(3);
        for (int trial = 0; trial < 200; trial++)
        {
            double kink = Pow(10, 3 * random.NextDouble() - 1.5);
            Assert.Equal(kink, Assert.Single(Edges(age => 1 + Abs(age - kink))), 1e-8);
            Assert.Equal(kink, Assert.Single(Edges(age => Sqrt(Abs(age - kink)))), 1e-8);
        }
    }

    [Fact]
    public void Smooth_and_noisy_functions_have_no_edges()
    {
        Assert.Empty(Edges(age => 1 / Sqrt(age)));
        Assert.Empty(Edges(Sojourn.Gamma(4, 400).Density));
        Assert.Empty(Edges(age => 1 + Sin(age)));
        Assert.Empty(Edges(age => (1 - Exp(-age)) / age));
        Assert.Empty(Edges(age => MathF.Exp((float)-age)));
    }

    [Fact]
    public void Known_edges_are_not_repeated() => Assert.Equal([7, 1, 4], Edges(age => Max(0, 3 - Abs(age - 4)), 7));

    [Fact]
    public void A_function_too_rough_is_refused() =>
        Assert.Contains("too rough", Assert.Throws<ModelException>(() => Edges(age => Floor(age * 1e4) % 2)).Message);

    [Fact]
    public void A_warm_search_allocates_nothing()
    {
        DelegateFunction tent = new(age => age < 9 ? Abs(age - 4) : 0);
        List<double> edges = [];
        finder.Find(tent, 100, 5, edges);
        edges.Clear();
        long before = GC.GetAllocatedBytesForCurrentThread();
        finder.Find(tent, 100, 5, edges);
        Assert.Equal((0, 2), (GC.GetAllocatedBytesForCurrentThread() - before, edges.Count));
    }

    List<double> Edges(Func<double, double> function, params List<double> known)
    {
        finder.Find(new DelegateFunction(function), end: 5e9, scale: 5, known);
        return known;
    }
}
