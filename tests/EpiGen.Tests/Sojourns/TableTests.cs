using System.Runtime.Intrinsics;
using static System.Math;

namespace EpiGen.Tests.Sojourns;

public class TableTests
{
    const double Endless = double.PositiveInfinity;

    static readonly Dictionary<string, Curve> Curves = new()
    {
        ["constant"] = new(_ => 0.2, a => Exp(-0.2 * a), Endless, 5, []),
        ["brief"] = new(_ => 1e9, a => Exp(-1e9 * a), Endless, 1e-9, []),
        ["pole at the end"] = new(a => 2 / (10 - a), a => Pow((10 - a) / 10, 2), 10, 10 / 3.0, [10]),
        ["pole at the start"] = new(a => 0.5 / Sqrt(a), a => Exp(-Sqrt(a)), Endless, 2, []),
        ["pole inside"] = new(a => a < 2 ? 0 : 0.5 / Sqrt(a - 2), a => Exp(-Sqrt(Max(a - 2, 0))), Endless, 4, [2]),
        ["jump"] = new(
            a => a <= 3 ? 0.1 : 0.5, a => Exp(-Max(0.1 * a, 0.5 * a - 1.2)), Endless, 10 - 8 * Exp(-0.3), [3]),
        ["kink"] = new(a => Max(0, a - 4), a => Exp(-Pow(Max(0, a - 4), 2) / 2), Endless, 4 + Sqrt(PI / 2), [4]),
        ["heavy tail"] = new(a => 2.5 / (1 + a), a => Pow(1 + a, -2.5), Endless, 1 / 1.5, []),
        ["some never leave"] = new(
            a => a is > 10 and < 12 ? 0.5 : 0, a => Exp(-Clamp(a - 10, 0, 2) / 2), Endless, Endless, [10, 12]),
    };

    public static MatrixTheoryData<string, bool> Cases => new(Curves.Keys, [true, false]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_table_follows_its_function_far_into_the_tail(string name, bool byHazard)
    {
        Curve curve = Curves[name];
        Sojourn Make() => byHazard
            ? Sojourn.FromHazard(curve.Hazard, curve.MaxAge)
            : Sojourn.FromSurvival(curve.Survival, curve.MaxAge);
        Sojourn sojourn = Make();
        double far = Min(sojourn.Reach(1e-280), 1e12 * sojourn.Scale);
        for (double age = 1e-3 * sojourn.Scale; age < far; age *= 1.03)
        {
            double density = curve.Hazard(age) * curve.Survival(age);
            Assert.Equal(1, sojourn.Survival(age) / curve.Survival(age), 2e-12);
            Assert.Equal(density, sojourn.Density(age), 1e-10 * density + 1e-14 * curve.Survival(age) / age);
            Assert.Equal(
                sojourn.Density(age),
                sojourn.ContinuousDensity(Vector512.Create(age))[2],
                1e-12 * sojourn.Density(age));
        }

        List<double> edges = [];
        sojourn.AddEdges(edges);
        Assert.Equal(curve.Edges, edges);
        Assert.Equal(1 / curve.Mean, 1 / sojourn.Mean, 1e-12 / curve.Mean);
        Assert.Equal((0, curve.MaxAge), (sojourn.AtomCount, sojourn.End));
        Assert.Equal(sojourn, Make());
    }

    [Fact]
    public void Whoever_is_left_at_the_end_leaves_then()
    {
        Assert.All(
            [Sojourn.FromHazard(_ => 0.2, maxAge: 10), Sojourn.FromHazard(age => age < 10 ? 0.2 : Endless)], sojourn =>
        {
            Assert.Equal((1, 10.0, 0.0), (sojourn.AtomCount, sojourn.AtomAt(0).Age, sojourn.Survival(10)));
            Assert.Equal(Exp(-2), sojourn.AtomAt(0).Mass, 1e-15);
            Assert.Equal(5 * (1 - Exp(-2)), sojourn.Mean, 1e-13);
        });
        Assert.NotEqual(Sojourn.FromHazard(_ => 0.2, 10), Sojourn.FromHazard(_ => 0.3, 10));
    }

    [Fact]
    public void Steps_of_a_survival_are_atoms()
    {
        var sojourn = Sojourn.FromSurvival(age => age <= 1 ? 0.9 : age < 2.5 ? 0.6 : age < 7 ? 0.1 : 0);
        Assert.Equal(
            [(0, 0.1), (1, 0.3), (2.5, 0.5), (7, 0.1)],
            sojourn.Atoms.Select(atom => (atom.Age, Round(atom.Mass, 14))));
        Assert.Equal(0.6, sojourn.Survival(1), 1e-15);
        Assert.Throws<ModelException>(() => sojourn.Density(2));
    }

    [Fact]
    public void Formulas_that_lose_their_digits_in_the_tail_still_work()
    {
        var gamma = Sojourn.Gamma(5, 2.5);
        Assert.Equal(5, Sojourn.FromSurvival(age => 1 - gamma.Cumulative(age)).Mean, 1e-11);
        Assert.Equal(5, Sojourn.FromHazard(age => gamma.Density(age) / (1 - gamma.Cumulative(age))).Mean, 1e-10);
        Assert.Equal(5, Sojourn.FromSurvival(age => (float)gamma.Survival(age)).Mean, 1e-5);
    }

    [Theory, InlineData(1e-2), InlineData(1e-3), InlineData(1e-4), InlineData(2e-6)]
    public void A_narrow_wait_keeps_its_mean_wherever_it_lies(double spread) =>
        Assert.All(Enumerable.Range(0, 40).Select(step => Pow(1.0371, step)), mean =>
    {
        double width = spread * mean;
        Assert.Equal(mean, Sojourn.FromSurvival(Sojourn.LogNormal(mean, width).Survival).Mean, 1e-10);
        Assert.Equal(mean, Sojourn.FromHazard(age => 1 / (width * (1 + Exp((mean - age) / width)))).Mean, 1e-10);
    });

    [Theory, InlineData(0.3), InlineData(0.02)]
    public void A_narrow_bell_in_a_hazard_is_not_stepped_over(double width) =>
        Assert.All(Enumerable.Range(5, 20), day =>
    {
        double Bell(double age) => Exp(-Pow((age - day) / width, 2) / 2) / (width * Sqrt(2 * PI));
        Assert.Equal(Exp(-4), Sojourn.FromHazard(age => 0.1 + Bell(age)).Survival(30), 1e-12);
    });

    [Fact]
    public void Impossible_functions_are_refused()
    {
        static string Refusal(Func<Sojourn> make) => Assert.Throws<ModelException>(() => make()).Message;
        Random random = new(1);
        Assert.Contains("negative", Refusal(() => Sojourn.FromHazard(age => 1 - age)));
        Assert.Contains("NaN at age 2", Refusal(() => Sojourn.FromHazard(age => Sqrt(2 - age))));
        Assert.Contains("rough", Refusal(() => Sojourn.FromHazard(_ => random.NextDouble())));
        Assert.Contains("maxAge", Refusal(() => Sojourn.FromHazard(_ => 1, maxAge: -1)));
        Assert.Contains("rise", Refusal(() => Sojourn.FromSurvival(age => 0.5 + 0.4 * Cos(age))));
        Assert.Contains("rise", Refusal(() => Sojourn.FromSurvival(age => age < 1 ? 0.5 : 0.7)));
        Assert.Contains("from 0 to 1", Refusal(() => Sojourn.FromSurvival(age => 1 - age / 10)));
    }

    sealed record Curve(
        Func<double, double> Hazard, Func<double, double> Survival, double MaxAge, double Mean, double[] Edges);
}
