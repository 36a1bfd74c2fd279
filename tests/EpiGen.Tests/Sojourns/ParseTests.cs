namespace EpiGen.Tests.Sojourns;

public class ParseTests
{
    [Theory]
    [InlineData("gamma(5,2.5)", "gamma(5,2.5)")]
    [InlineData(" Gamma( shape = 2.5 , Mean = 5 ) ", "gamma(5,2.5)")]
    [InlineData("gamma(mean=5,sd=2)", "gamma(5,6.25)")]
    [InlineData("gamma(5,sd=2)", "gamma(5,6.25)")]
    [InlineData("log-normal(mean: 5, sd: 15)", "lognormal(5,15)")]
    [InlineData("fixed(mean=1e-9)", "fixed(1E-09)")]
    [InlineData("NEVER", "never")]
    [InlineData("histogram(weights=[1, 3], edges=[0, 2, 5])", "histogram([0,2,5],[1,3])")]
    public void Text_reads_as_its_plain_form(string text, string plain) =>
        Assert.Equal(plain, Sojourn.Parse(text).ToString());

    [Theory]
    [InlineData("weibull")]
    [InlineData("uniform")]
    public void A_family_can_be_given_by_its_moments(string family)
    {
        var sojourn = Sojourn.Parse($"{family}(mean=5,sd=2)");
        Assert.Equal(5, sojourn.Mean, 1e-12);
        Assert.Equal(2, sojourn.StandardDeviation, 1e-9);
    }

    [Theory]
    [InlineData("gama(5,2)", "Did you mean 'gamma'")]
    [InlineData("gamma(5)", "mean, shape")]
    [InlineData("gamma(5,shape=2,sd=1)", "mean, sd")]
    [InlineData("gamma(5,0)", "shape")]
    [InlineData("gamma(-1,2)", "mean")]
    [InlineData("lognormal(5,NaN)", "sd")]
    [InlineData("exponential(Infinity)", "Never")]
    [InlineData("fixed(five)", "'five' is not a number")]
    [InlineData("uniform(3,2)", "above its max")]
    [InlineData("histogram([0,2,1],[1,1])", "increase")]
    [InlineData("histogram([0,1],[0])", "weights")]
    [InlineData("5", "exponential(5)")]
    public void A_mistake_is_named(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<ModelException>(() => Sojourn.Parse(text)).Message);

    [Fact]
    public void Any_text_is_refused_or_gives_a_sound_wait_that_reads_back()
    {
        string[] names =
            ["gamma(", "weibull(", "lognormal(", "uniform(", "fixed(", "exponential(", "histogram([0,", "never", ""];
        string[] parts =
            ["0", "1", "2.5", "1e-9", "1e140", "-1", "1e999", ",", ",", ",", "sd=", "mean=", "=", "(", ")", "],[", "]"];
        Random random = new(7);
        int accepted = 0;
        for (int trial = 0; trial < 20_000; trial++)
        {
            string text = $"{names[trial % names.Length]}{string.Concat(random.GetItems(parts, random.Next(6)))})";
            Sojourn sojourn = default;
            Exception? failure = Record.Exception(() => sojourn = Sojourn.Parse(text));
            Assert.True(failure is null or ModelException, failure?.ToString());
            if (failure is null)
            {
                accepted++;
                Assert.Equal(sojourn, Sojourn.Parse(sojourn.ToString()));
                Assert.Equal(1, sojourn.Survival(sojourn.Scale) + sojourn.Cumulative(sojourn.Scale), 1e-12);
            }
        }

        Assert.True(accepted > 200);
    }
}
