using System.Numerics;
using EpiGen.Analysis.Tests.Models;
using EpiGen.Equilibria;
using EpiGen.Runs;
using EpiGen.Steady;
using Gallery;

namespace EpiGen.Analysis.Tests;

/// <summary>Ties the analysis to the solver, which shares none of its numerics.</summary>
public class DisturbanceTests
{
    static readonly SolverOptions Tight = new() { Tolerance = 1e-11 };

    static readonly Dictionary<string, IModel> Others = new()
    {
        ["malaria"] = new Malaria(),
        ["vaccination"] = new Vaccination { Beta = 7 },
        ["caution"] = new Lagging { Caution = 12, Incubation = Sojourn.Gamma(0.5, 2) },
        ["scalable"] = new Scalable(),
        ["delayed flows"] = new DelayedFlows(),
        ["fading immunity"] = new FadingImmunity(),
        ["hospital beds"] = new Rationed(),
        ["cross-immunity"] = new CrossImmunity { Mu = 1e-3 },
        ["patches"] = new Patches(),
        ["renewal"] = new Renewal { Turnover = 0.01 },
        ["interventions"] = new Interventions { Seasonality = 0, LockdownLength = 0, CampaignDays = [] },
    };

    public static TheoryData<string> Cases =>
    [
        .. ReferenceCases.Having(each => each.GetProperty("analyze").GetProperty("endemic").EnumerateArray()
            .Any(state => state.TryGetProperty("roots", out _))),
        .. Others.Keys,
    ];

    [Theory, MemberData(nameof(Cases))]
    public void A_small_disturbance_decays_or_grows_as_the_roots_say(string name)
    {
        IModel model = Others.GetValueOrDefault(name) ?? ReferenceCases.ModelOf(name);
        Equilibrium<AnyState> endemic = Analyzer<AnyState>.Run(model, false, Cancel).Endemic[^1];
        Complex root = endemic.Roots[0];
        double wave = root.Imaginary > 0 ? 2 * Math.PI / root.Imaginary : 0.5 / Math.Abs(root.Real);
        double time = Math.Min(4 / Math.Abs(root.Real), 30 * wave), size = endemic.IsStable ? 1e-4 : 1e-7;

        double early = Distance(model, endemic, size, time, wave);
        double late = Distance(model, endemic, size, 2 * time, wave);

        // The next roots have not quite died away, and the disturbance may have no part along the first.
        double rate = Math.Log(late / early) / time;
        Assert.Equal(endemic.IsStable, rate < 0);
        Assert.Contains(endemic.Roots.Take(2),
            each => Math.Abs(rate - each.Real) < 0.15 * Math.Abs(each.Real) + 0.02 / time);
        Assert.InRange(Distance(model, endemic, 0, 0, wave), 0, 1e-8);
    }

    [Fact]
    public void A_typed_simulation_starts_at_the_equilibrium()
    {
        FatalLogistic model = new();
        var endemic = model.Analyze(Cancel).Endemic[0];
        var simulation = model.Start(from: endemic, disturbance: 0.01);

        Near(1.01 * endemic.State.I, simulation.State.I);
        simulation.AdvanceTo(600, Cancel);
        Near(endemic.State.I, simulation.State.I, 1e-5);
    }

    [Fact]
    public void A_disturbance_of_the_disease_free_state_grows_at_the_growth_rate()
    {
        Seir model = new();
        var analysis = model.Analyze(Cancel);
        var simulation = model.Start(from: analysis.DiseaseFree!, disturbance: 1e-14);

        simulation.AdvanceTo(80, Cancel);
        double before = simulation.State.I;
        simulation.AdvanceTo(100, Cancel);
        Near(analysis.GrowthRate!.Value, Math.Log(simulation.State.I / before) / 20, 1e-4);
    }

    [Fact]
    public void A_disturbance_cannot_take_more_susceptibles_than_there_are() =>
        Assert.Throws<ModelException>(
            () => new Sis().Start(from: new Sis().Analyze(Cancel).Endemic[0], disturbance: 1));

    // The root mean square, over one wave, of the compartments' relative distance from the equilibrium.
    static double Distance(IModel model, Equilibrium<AnyState> endemic, double disturbance, double time, double wave)
    {
        RunDriver driver = new(model, Tight);
        driver.Restart(model, Disturbance.Apply(new SteadyModel(model), endemic.Snapshot, disturbance));
        Trajectory run = driver.Record([.. Enumerable.Range(1, 64).Select(row => time + wave * row / 64)], Cancel);
        return Math.Sqrt(endemic.Sizes.Sum(size =>
            run[size.Key].ToArray().Average(value => Math.Pow(value / size.Value - 1, 2))));
    }
}
