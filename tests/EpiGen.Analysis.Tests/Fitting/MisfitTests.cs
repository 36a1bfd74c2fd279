using EpiGen.Fitting;
using MathNet.Numerics.Distributions;

namespace EpiGen.Analysis.Tests.Fitting;

public class MisfitTests
{
    [Theory]
    [InlineData(Noise.Poisson)]
    [InlineData(Noise.NegativeBinomial)]
    [InlineData(Noise.Normal)]
    public void Eight_smooth_values_show_a_wave_of_the_wrong_shape(Noise noise)
    {
        Observations cases =
            new("Infection", [10, 20, 30, 40, 50, 60, 70, 80], [286, 5937, 11_750, 6119, 3579, 2028, 1088, 565]);
        Assert.True(new Tropical().Fit([cases], ["Beta"], new() { Noise = noise }, Cancel).Warns("does not fit"));
    }

    [Theory]
    [InlineData(Noise.Poisson, 8)]
    [InlineData(Noise.Poisson, 16)]
    [InlineData(Noise.Poisson, 40)]
    [InlineData(Noise.Normal, 8)]
    [InlineData(Noise.Normal, 40)]
    public void A_right_level_curve_is_seldom_blamed(Noise noise, int rows) =>
        Assert.InRange(ShareBlamed(noise, rows, series: 4000, _ => 20, _ => 1), 0, 0.005);

    [Theory]
    [InlineData(Noise.Poisson)]
    [InlineData(Noise.NegativeBinomial)]
    [InlineData(Noise.Normal)]
    public void A_late_wave_is_nearly_always_blamed_on_eight_values(Noise noise)
    {
        static double Wave(double time) => 2000 / Math.Pow(Math.Cosh(time / 0.2), 2);
        double share = ShareBlamed(noise, 8, series: 200, time => Wave(time - 0.35), time => Wave(time - 0.6));
        Assert.InRange(share, 0.95, 1);
    }

    // Poisson counts about the truth at times from 0 to 1, against a curve that is scaled to their total.
    static double ShareBlamed(Noise noise, int rows, int series, Func<double, double> truth, Func<double, double> curve)
    {
        Random random = new(1);
        double[] times = [.. Enumerable.Range(0, rows).Select(row => row / (rows - 1.0))];
        return Enumerable.Range(0, series).Average(_ =>
        {
            double[] values = Array.ConvertAll(times, time => (double)Poisson.Sample(random, truth(time)));
            double scale = values.Sum() / times.Sum(curve);
            double[] means = Array.ConvertAll(times, time => scale * curve(time));
            return Misfit.Of(values, means, SeriesNoise.Best(noise, values, means), rows - 1).IsPlain ? 1 : 0;
        });
    }
}
