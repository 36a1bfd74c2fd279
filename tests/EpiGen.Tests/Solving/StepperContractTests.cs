using EpiGen.Runs;
using EpiGen.Tests.Models;
using Gallery;

namespace EpiGen.Tests.Solving;

/// <summary>A method that knows nothing of stops, events, jumps or rows gets them all from the contract.</summary>
public class StepperContractTests
{
    static readonly Dictionary<string, IModel> Models = new()
    {
        ["smooth"] = new Dengue(),
        ["threshold"] = new Lockdown(),
        ["windows"] = new Windows { Start = 12.3 },
        ["season"] = new Seasonal(),
        ["pulses"] = new Waiting { Wait = Sojourn.Exponential(4), Arrivals = [1.234, 7] },
        ["delayed output"] = new Seir { Latent = Sojourn.Exponential(3), Infectious = Sojourn.Exponential(5) },
        ["memory"] = new Seir(),
        ["slide"] = new Campaign { Births = 3, Doses = 90 },
    };

    static readonly double[] Times = OutputTimes.Every(0, 30, 0.7);

    [Theory]
    [InlineData("smooth")]
    [InlineData("threshold")]
    [InlineData("windows")]
    [InlineData("season")]
    [InlineData("pulses")]
    [InlineData("delayed output")]
    public void Another_method_gives_the_same_run(string name) => Agree(Models[name], Alone(Models[name]));

    [Theory]
    [InlineData("memory", 100)]
    [InlineData("slide", 100)]
    [InlineData("threshold", 11)]
    [InlineData("delayed output", 11)]
    public void The_next_method_goes_on_where_one_gives_up(string name, double givesUpAt)
    {
        RunDriver driver = new(Models[name], Tight, (state, floors) =>
            [new ClassicStepper(state, givesUpAt), .. ReferenceTests.CollocationAlone(state, floors)]);
        Agree(Models[name], driver);
        Assert.True(driver.Counts.RightHandSides > 0, "Collocation took no step.");

        long steps = driver.Steps;
        driver.Restart(Models[name]);
        Agree(Models[name], driver);
        Assert.Equal(steps, driver.Steps);
    }

    [Fact]
    public void The_last_method_says_why_it_gave_up() => Mentions(
        Assert.Throws<ComputationException>(() => Alone(Models["slide"]).Record(Times, Cancel)), "classical");

    [Fact]
    public void A_change_and_an_overdrawn_compartment_need_nothing_of_the_method()
    {
        double[] Changed(RunDriver driver)
        {
            driver.AdvanceTo(5.01, Cancel);
            driver.Change(new Seasonal { Harvest = 9 });
            Mentions(Assert.Throws<ComputationException>(() => driver.AdvanceTo(30, Cancel)), "drive X negative");
            return [driver.Time];
        }

        Near(Changed(new(new Seasonal(), Tight)), Changed(Alone(new Seasonal())));
    }

    static RunDriver Alone(IModel model) =>
        new(model, Tight, (state, _) => [new ClassicStepper(state, double.PositiveInfinity)]);

    static void Agree(IModel model, RunDriver driver)
    {
        (Trajectory expected, Trajectory actual) =
            (new RunDriver(model, Tight).Record(Times, Cancel), driver.Record(Times, Cancel));
        Assert.All(expected.Names, name => Near(expected[name], actual[name], 1e-6, 1e-9));
    }
}
