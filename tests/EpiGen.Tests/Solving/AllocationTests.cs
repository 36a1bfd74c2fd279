using EpiGen.Runs;
using EpiGen.Tests.Models;
using Gallery;

namespace EpiGen.Tests.Solving;

public class AllocationTests
{
    static readonly Dictionary<string, (IModel Model, double Until)> Runs = new(
        ReferenceCase.All.Values.Select(each => KeyValuePair.Create(each.Name, (each.Model, each.Times[^1]))))
    {
        ["stiff"] = (new Commuters { Infectious = Sojourn.Gamma(4, 2.5) }, 100),
        ["stiff groups"] = (Mixing.Of(20) with { Latent = Sojourn.Exponential(1e-6) }, 30),
        ["windows"] = (new Windows(), 100),
        ["sliding"] = (new GroupCampaign { Waning = 0.01 }, 100),
        ["gated"] = (new OldestFirst { Wane = [1e-3, 1e-3, 1e-3] }, 200),
        ["campaign"] = (new Drive { Day = 50 }, 100),
        ["underflow"] = (new Vital { Beta = 5, Period = Sojourn.Gamma(1, 3) }, 7000),
        ["pulses"] = (new Waiting { Inflow = 2, Arrivals = [1], Culls = [3] }, 20),
    };

    public static TheoryData<string> Names => [.. Runs.Keys];

    [Theory, MemberData(nameof(Names))]
    public void A_warm_run_allocates_nothing(string name)
    {
        (IModel model, double until) = Runs[name];
        RunDriver driver = new(model);
        Action restart = () => driver.Restart(model);
        Action run = () =>
        {
            for (int row = 1; row <= 50; row++)
            {
                driver.AdvanceTo(until * row / 50, CancellationToken.None);
                driver.Slots();
            }
        };
        Allocated(restart + run);
        (long byRestart, long byRun) = (Allocated(restart), Allocated(run));
        Assert.Equal(0, byRun);

        // That model's own C# builds a new sojourn from a function whenever it is read.
        Assert.True(byRestart == 0 || model is InfectionAgeSir, $"Restart allocated {byRestart} bytes");
    }

    [Fact]
    public void Nor_does_a_control_loop_or_a_restart_with_new_distributions()
    {
        Seir open = new(), closed = new() { Beta = 0.1 };
        Seir other = new() { Latent = Sojourn.Weibull(3, 2), Infectious = Sojourn.Gamma(6, 1.7) };
        var simulation = open.Start();
        void Loop()
        {
            simulation.Restart(other);
            simulation.AdvanceTo(200, CancellationToken.None);
            simulation.Restart(open);
            for (int day = 1; day <= 200; day++)
            {
                simulation.AdvanceTo(day, CancellationToken.None);
                simulation.Change(simulation.State.Reports > 100 ? closed : open);
            }
        }

        Loop();
        Assert.Equal(0, Allocated(Loop));
    }

    [Fact]
    public void Nor_do_the_equations()
    {
        ModelEquations equations = new Gonorrhoea().Equations();
        double[] change = new double[6], jacobian = new double[36];
        Assert.Equal(0, Allocated(() =>
        {
            equations.Derivative(0, equations.InitialState, change);
            equations.Jacobian(0, equations.InitialState, jacobian);
        }));
    }

    static long Allocated(Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
