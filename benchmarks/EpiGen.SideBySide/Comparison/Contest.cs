namespace EpiGen.SideBySide;

/// <summary>One row of the comparison: EpiGen and another solver at one error.</summary>
/// <param name="Section">The name that selects it.</param>
/// <param name="Work">What is solved.</param>
/// <param name="Error">The measured error at which the times are compared.</param>
/// <param name="Own">EpiGen.</param>
/// <param name="Other">Its rival.</param>
/// <param name="Target">The least speed-up that is asked for, if any.</param>
/// <param name="NarrowTarget">The same with vectors of under 512 bits, where it differs.</param>
internal sealed record Contest(
    string Section, string Work, double Error, Solver Own, Solver Other, double? Target = null,
    double? NarrowTarget = null)
{
    const string Exponential = "exponential", Ensemble = "ensemble", Distributions = "distributions", Delay = "delay";

    public static Contest[] All => [.. WithoutMemory(), .. WithMemory()];

    static Contest[] WithoutMemory()
    {
        Solver odeint = new("odeint dopri5", "odeint", Exponential, Exponential);
        Contest single = new(Exponential, "Exponential SEIR", 1e-8, Solver.EpiGen(Exponential, Exponential), odeint);
        Contest each = new(
            Ensemble, "512 sets, per run, one thread", 1e-8, Solver.EpiGen(Ensemble, Ensemble),
            odeint with { Workload = Ensemble, Reference = Ensemble });
        return
        [
            single with { Target = 1.5 },
            single with { Other = new("CVODE", "cvode", Exponential, Exponential), Target = 20 },
            single with { Other = new("`lsoda`, in R", "desolve", Exponential, Exponential) },
            single with { Other = new("`lsoda`, compiled", "desolve", "exponential-compiled", Exponential) },
            single with { Work = "`Seir`, exponential sojourns", Own = Solver.EpiGen("exponential-sojourns",
                Exponential) },
            each with { Target = 6, NarrowTarget = 3 },
            each with { Work = "512 sets of `Seir`, exponential sojourns", Own = Solver.EpiGen("ensemble-sojourns",
                Ensemble) },
            each with { Work = "512 sets, all seven columns read", Own = Solver.EpiGen("ensemble-all-columns",
                Ensemble) },
            each with
            {
                Work = "512 sets, per run, two threads",
                Own = Solver.EpiGen("ensemble-two-threads", Ensemble),
                Other = each.Own with { Name = "EpiGen, one thread" },
                Target = 1.7,
            },
        ];
    }

    static Contest[] WithMemory()
    {
        Contest seir = new(
            Distributions, "`Seir`, new distributions", 1e-6, Solver.EpiGen(Distributions, Distributions),
            new("Trapezoid rule", "trapezoid", Distributions, Distributions));
        Contest delay = new(
            Delay, "`TemporaryImmunity`", 1e-6, Solver.EpiGen(Delay, Delay),
            new("`dede`, in R", "desolve", Delay, Delay));
        return
        [
            seir with { Target = 300 },
            seir with { Other = new("Trapezoid rule, tail cut", "trapezoid", "cut", Distributions) },
            seir with { Other = new("odeint, Erlang chains", "odeint", "erlang", "erlang"), Target = 1 / 5.0 },
            seir with { Work = "`Seir`, same distributions", Own = Solver.EpiGen("same-distributions", Distributions) },
            delay with { Target = 50 },
            delay with { Other = new("`dede`, compiled", "desolve", "delay-compiled", Delay) },
        ];
    }
}
