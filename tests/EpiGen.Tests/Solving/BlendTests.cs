using EpiGen.Binding;
using EpiGen.Tests.Models;

namespace EpiGen.Tests.Solving;

public class BlendTests
{
    // A ward fills as 100 (1 − exp(−t / 10)). Once it is full, it admits the tenth of its beds that come free.
    [Fact]
    public void Wards_that_are_full_at_once_each_turn_away_their_own_excess()
    {
        Wards model = new();
        double refused = model.Beds.Sum(beds => (10 - beds / 10) * (50 + 10 * Math.Log(1 - beds / 100)));
        var run = model.Simulate([50], Within(1e-9), Cancel);

        Assert.True(new BoundModel(model).Layout.BlendsSwitches);
        Near(refused, run.Refused[0], 1e-7);
    }

    [Fact]
    public void Switches_that_multiply_or_pass_through_a_curve_are_not_blended()
    {
        Assert.False(new BoundModel(new GatedWard()).Layout.BlendsSwitches);
        Assert.False(new BoundModel(new CurvedWard()).Layout.BlendsSwitches);
    }

    // To admit 8 a day it is closed half of the time. The square of the mean would have it closed for less.
    [Fact]
    public void A_curve_of_a_held_switch_is_the_mean_of_its_sides() =>
        Near((50 + 10 * Math.Log(0.5)) / 2, new CurvedWard().Simulate([50], Within(1e-9), Cancel).Closed[0], 1e-7);
}
