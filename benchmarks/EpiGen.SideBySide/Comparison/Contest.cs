namespace EpiGen.SideBySide;

/// <summary>One row of the comparison: EpiGen and another solver at one error.</summary>
/// <param name="Section">The name that selects it.</param>
/// <param name="Work">What is solved.</param>
/// <param name="Error">The measured error at which the times are compared.</param>
/// <param name="Own">EpiGen.</param>
/// <param name="Other">Its rival.</param>
internal sealed record Contest(
    string Section, string Work, double Error, Solver Own, Solver Other)
{
    const string Exponential = "exponential", Ensemble = "ensemble", Distributions = "distributions", Delay = "delay";
    const string Chains = "chains";

    public static Contest[] All => [.. WithoutMemory(), .. WithMemory()];

    /// <summary>The least speed-up that is asked for, if any.</summary>
    public double? Target { get; init; }

    /// <summary>The same rival against another workload of EpiGen's.</summary>
    Contest Solving(string work, string workload) => this with { Work = work, Own = Own with { Workload = workload } };

    static Contest[] WithoutMemory()
    {
        Solver odeint = new("odeint dopri5", "odeint", Exponential, Exponential);
        Contest single = new(Exponential, "Exponential SEIR", 1e-8, Solver.EpiGen(Exponential, Exponential), odeint);
        Contest each = new(
            Ensemble, "512 sets, per run, one thread", 1e-8, Solver.EpiGen(Ensemble, Ensemble),
            odeint with { Workload = Ensemble, Reference = Ensemble });
        return
        [
            single with { Target = 3.5 },
            .. Solver.IsBuilt("heyoka")
                ? [single with { Other = new("heyoka", "heyoka", Exponential, Exponential), Target = 1 }]
                : (Contest[])[],
            single with { Other = new("CVODE", "cvode", Exponential, Exponential), Target = 20 },
            single with { Other = new("`lsoda`, in R", "desolve", Exponential, Exponential) },
            single with { Other = new("`lsoda`, compiled", "desolve", "exponential-compiled", Exponential) },
            single.Solving("`Seir`, exponential sojourns", "exponential-sojourns"),
            Against("`AgeGroups`, 16 ages, exponential sojourns", "ages") with { Target = 3 },
            Against("Seasonal SEIR, ten years", "seasonal") with { Target = 2.5 },
            each with { Target = 12 },
            each.Solving("512 sets, all four compartments read", "ensemble-compartments") with { Target = 7 },
            each.Solving("512 sets of `Seir`, exponential sojourns", "ensemble-sojourns"),
            each.Solving("512 sets, all seven columns read", "ensemble-all-columns"),
            each.Solving("512 sets, per run, two threads", "ensemble-two-threads") with
            {
                Other = each.Own with { Name = "EpiGen, one thread" },
                Target = 1.7,
            },
        ];

        Contest Against(string work, string workload) => new(
            Exponential, work, 1e-8, Solver.EpiGen(workload, workload),
            odeint with { Workload = workload, Reference = workload });
    }

    static Contest[] WithMemory()
    {
        Contest seir = new(
            Distributions, "`Seir`, new distributions", 1e-6, Solver.EpiGen(Distributions, Distributions),
            new("Trapezoid rule", "trapezoid", Distributions, Distributions));
        Solver dede = new("`dede`, in R", "desolve", Delay, Delay);
        Contest delay = new(Delay, "`TemporaryImmunity`", 1e-6, Solver.EpiGen(Delay, Delay), dede);
        return
        [
            seir with { Target = 300 },
            seir with { Other = new("Trapezoid rule, tail cut", "trapezoid", "cut", Distributions) },
            AgainstChains(seir.Work, seir.Own, "erlang", mostCost: 5),
            AgainstChains(
                "`Seir`, same distributions", Solver.EpiGen("same-distributions", Distributions), "erlang", 1.5),
            AgainstChains("64 sets of `Seir`, per run, one thread", Own("sweep"), "erlang-sweep", 1.5),
            AgainstChains("`AgeGroups`, 16 ages", Own("ages-distributions"), "erlang-ages", 1.5),
            AgainstChains("`Seir`, `Change` every day", Own("changes"), "erlang-changes", 20),
            delay with { Target = 50 },
            delay with { Other = new("`dede`, compiled", "desolve", "delay-compiled", Delay) },
        ];

        static Solver Own(string workload) => Solver.EpiGen(workload, workload);

        static Contest AgainstChains(string work, Solver own, string chains, double mostCost) =>
            new(Chains, work, 1e-6, own, new("odeint, Erlang chains", "odeint", chains, chains))
            {
                Target = 1 / mostCost,
            };
    }
}
