using System.Numerics;
using System.Runtime.Intrinsics;
using EpiGen.Sojourns;

namespace EpiGen.Tests.Sojourns;

public class ClosedFormTests
{
    public static TheoryData<string> Spread =>
    [
        "exponential(5)", "gamma(5,0.7)", "gamma(4,400)", "lognormal(5,2)", "weibull(80,1.7)", "uniform(6,14)",
        "histogram([1,2,5,6,9],[1,0,3,0])",
    ];

    // Computed with mpmath at 400 digits.
    [Theory]
    [InlineData("gamma(5,0.01)", 1e-09, 0.2317871466291878, 0.7682128533708122, 7682128.53369291)]
    [InlineData("gamma(5,0.01)", 1000, 0.0004966645372185268, 0.9995033354627815, 1.370542809586054e-6)]
    [InlineData("gamma(5,0.01)", 200000.0, 5.099977105590685e-179, 1.0, 1.022513645237314e-181)]
    [InlineData("gamma(5,0.7)", 0.001, 0.9977926391079289, 0.002207360892071088, 1.545025380467744)]
    [InlineData("gamma(5,0.7)", 30, 0.007086863468129489, 0.9929131365318705, 0.001051533756142053)]
    [InlineData("gamma(5,2.5)", 1e-40, 1.0, 5.319230405352435e-102, 1.329807601338109e-61)]
    [InlineData("gamma(5,2.5)", 5, 0.4158801869955079, 0.5841198130044921, 0.1220415213493874)]
    [InlineData("gamma(5,2.5)", 1200, 2.937560480685898e-257, 1.0, 1.465114404547174e-257)]
    [InlineData("gamma(5,20)", 0.5, 0.9999999999999356, 6.443731393112094e-14, 2.33316967930771e-12)]
    [InlineData("gamma(5,20)", 5.5, 0.3060270205621747, 0.6939729794378253, 0.2941153586414067)]
    [InlineData("gamma(5,20)", 100, 4.542876581069719e-142, 1.0, 1.731061287033337e-141)]
    [InlineData("gamma(5,400)", 2, 1.0, 3.759389343366403e-57, 4.523678957842185e-55)]
    [InlineData("gamma(5,400)", 5, 0.4933508701610945, 0.5066491298389055, 1.595436704402644)]
    [InlineData("gamma(5,400)", 11, 5.329454981803234e-74, 1.0, 2.334414185617615e-72)]
    [InlineData("gamma(5,1e+06)", 4.85, 1.0, 4.920908778580336e-202, 3.047134563866467e-198)]
    [InlineData("gamma(5,1e+06)", 5.001, 0.420615162466008, 0.579384837533992, 78.19310218236135)]
    [InlineData("gamma(5,1e+06)", 5.17, 3.939278798088646e-248, 1.0, 2.592941386683477e-244)]
    [InlineData("lognormal(5,15)", 1e-20, 1.0, 1.302618727269753e-206, 2.633950466397942e-185)]
    [InlineData("lognormal(5,15)", 5, 0.2240119603592415, 0.7759880396407585, 0.03943049391138)]
    [InlineData("lognormal(5,15)", 1e+22, 2.74457331429733e-240, 1.0, 5.988909984803159e-261)]
    [InlineData("weibull(5,0.5)", 1e-30, 0.9999999999999994, 6.324555320336757e-16, 316227766016837.7)]
    [InlineData("weibull(5,0.5)", 1000000.0, 2.128395777144974e-275, 1.0, 6.730578418062268e-279)]
    [InlineData("weibull(5,1.7)", 200, 5.226176368121905e-190, 1.0, 1.936099042015935e-189)]
    [InlineData("exponential(5)", 1e-20, 1.0, 2.0e-21, 0.2)]
    [InlineData("uniform(6,14)", 8, 0.75, 0.25, 0.125)]
    [InlineData("histogram([0,2,5],[1,3])", 3, 0.5, 0.5, 0.25)]
    public void Both_tails_are_accurate(string text, double age, double survival, double cumulative, double density)
    {
        var sojourn = Sojourn.Parse(text);
        Assert.Equal(1, sojourn.Survival(age) / survival, 5e-13);
        Assert.Equal(1, sojourn.Cumulative(age) / cumulative, 5e-13);
        Assert.Equal(1, sojourn.Density(age) / density, 5e-13);
        Assert.Equal(1, sojourn.ContinuousDensity(Vector512.Create(age))[5] / density, 5e-13);
    }

    [Theory]
    [MemberData(nameof(Spread))]
    public void Moments_are_those_of_the_survival(string text)
    {
        var sojourn = Sojourn.Parse(text);
        var table = Sojourn.FromSurvival(sojourn.Survival);
        Assert.Equal(1, table.Mean / sojourn.Mean, 1e-11);
        Assert.Equal(1, table.StandardDeviation / sojourn.StandardDeviation, 1e-10);
        Assert.True(sojourn.Survival(sojourn.Reach(1e-20)) < 1.001e-20);
    }

    [Theory]
    [MemberData(nameof(Spread))]
    public void Extreme_ages_give_limits(string text)
    {
        var sojourn = Sojourn.Parse(text);
        double[] ages = [-1, 0, double.Epsilon, 1e-300, 3, 1e300, double.MaxValue, double.PositiveInfinity];
        Assert.Equal([1, 1, 1, 1, 0, 0, 0], ages.Where(age => age != 3).Select(sojourn.Survival));
        Assert.All(ages, age => Assert.True(sojourn.Density(age) >= 0));
        Assert.All(ages, age => Assert.True(sojourn.ContinuousDensity(Vector512.Create(age))[0] >= 0));
    }

    [Fact]
    public void No_mean_or_no_spread_is_one_atom()
    {
        Sojourn[] instant =
        [
            Sojourn.Fixed(0), Sojourn.Exponential(0), Sojourn.Gamma(0, 3), Sojourn.Weibull(0, 2),
            Sojourn.LogNormal(0, 1),
        ];
        Sojourn[] four =
            [Sojourn.Fixed(4), Sojourn.LogNormal(4, 0), Sojourn.Uniform(4, 4), Sojourn.Parse("gamma(4,sd=0)")];
        static (Atom, double) Leaving(Sojourn wait) => (wait.AtomAt(0), wait.Survival(wait.Mean));
        Assert.All(instant, wait => Assert.Equal((new Atom(0, 1), 0), Leaving(wait)));
        Assert.All(four, wait => Assert.Equal(((new Atom(4, 1), 0), 1), (Leaving(wait), wait.Survival(3.9))));
        Assert.Contains("no density", Assert.Throws<ModelException>(() => four[0].Density(1)).Message);
        Assert.Equal(Sojourn.Gamma(2, 3), instant[2].WithParameter("Mean", 2));
    }

    [Fact]
    public void A_constant_hazard_is_recognised()
    {
        static double? Rate(Sojourn sojourn) => sojourn.IsExponential(out double rate) ? rate : null;
        string[] waits = ["never", "exponential(4)", "gamma(4,1)", "weibull(4,1)", "gamma(4,2)", "exponential(0)"];
        Assert.Equal([0, 0.25, 0.25, 0.25, null, null], waits.Select(Sojourn.Parse).Select(Rate));
    }

    [Theory]
    [InlineData("lognormal(5,2)", true)]
    [InlineData("weibull(5,0.9)", true)]
    [InlineData("weibull(5,1)", false)]
    [InlineData("gamma(5,0.1)", false)]
    [InlineData("lognormal(5,0)", false)]
    public void A_heavy_tail_is_recognised(string text, bool isHeavy) =>
        Assert.Equal(isHeavy, Sojourn.Parse(text).HasHeavyTail);

    [Fact]
    public void A_closed_transform_is_that_of_the_density_and_of_the_survival()
    {
        var gamma = Sojourn.Gamma(4, 2);
        Complex s = new(0.3, 2), density = 1 / ((1 + 2 * s) * (1 + 2 * s));
        Assert.Equal(0, (gamma.Transform(s, ofSurvival: false) - density).Magnitude, 1e-15);
        Assert.Equal(0, (gamma.Transform(s, ofSurvival: true) - (1 - density) / s).Magnitude, 1e-15);
        Assert.Equal(density.Magnitude, gamma.TransformBound(s.Real, s.Imaginary), 1e-15);
        Assert.Null(Sojourn.Gamma(0, 2).TransformLimit);
    }

    [Theory]
    [InlineData("gamma(4,2)", "Sd", 2, "gamma(4,4)")]
    [InlineData("gamma(4,2)", "shape", 3, "gamma(4,3)")]
    [InlineData("fixed(4)", "Mean", 3, "fixed(3)")]
    [InlineData("lognormal(4,2)", "Mean", 3, "lognormal(3,2)")]
    [InlineData("uniform(2,6)", "Mean", 8, "uniform(4,12)")]
    [InlineData("uniform(2,6)", "Max", 8, "uniform(2,8)")]
    [InlineData("histogram([0,2],[1])", "Mean", 3, "histogram([0,6],[1])")]
    public void A_parameter_is_set_by_name(string before, string name, double value, string after)
    {
        Sojourn changed = Sojourn.Parse(before).WithParameter(name, value);
        Assert.Equal((after, value), (changed.ToString(), changed.GetParameter(name)));
    }

    [Fact]
    public void Making_and_reading_allocate_nothing()
    {
        var table = Sojourn.FromHazard(age => 2 / (10 - age) + 0.1, 10);
        static double Read(Sojourn sojourn) =>
            sojourn.Survival(3) + sojourn.Density(3) + sojourn.Reach(1e-9) + sojourn.Mean
                + sojourn.ContinuousDensity(Vector512.Create(3.0))[0];
        double ReadAll() =>
            Read(table) + Read(Sojourn.Gamma(5, 40)) + Read(Sojourn.LogNormal(5, 2)) + Read(Sojourn.Weibull(5, 2));
        double warm = ReadAll();
        long before = GC.GetAllocatedBytesForCurrentThread();
        double again = ReadAll();
        Assert.Equal((0, warm), (GC.GetAllocatedBytesForCurrentThread() - before, again));
    }
}
