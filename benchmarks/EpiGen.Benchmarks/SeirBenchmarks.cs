using BenchmarkDotNet.Attributes;
using Gallery;

namespace EpiGen.Benchmarks;

/// <summary>The gallery's <see cref="Seir"/> for 200 days. Each benchmark returns the daily values of S.</summary>
[MemoryDiagnoser]
public class SeirBenchmarks
{
    const int Days = 200;

    readonly Seir model = new();
    readonly double[] susceptible = new double[Days + 1];
    SolverOptions options = null!;
    Simulation<Seir, Seir.ModelState> simulation = null!;

    [Params(1e-6, 1e-9)]
    public double Tolerance { get; set; }

    [GlobalSetup]
    public void Start()
    {
        options = new() { Tolerance = Tolerance };
        simulation = model.Start(options);
    }

    /// <summary>A simulation that is reused, and read each day.</summary>
    [Benchmark]
    public double[] Restart()
    {
        simulation.Restart(model);
        for (int day = 0; day <= Days; day++)
        {
            simulation.AdvanceTo(day);
            susceptible[day] = simulation.State.S;
        }

        return susceptible;
    }

    /// <summary>A new run, with a daily row of every compartment, flow and output.</summary>
    [Benchmark]
    public double[] Simulate()
    {
        model.Simulate(until: Days, every: 1, options).S.CopyTo(susceptible);
        return susceptible;
    }
}
