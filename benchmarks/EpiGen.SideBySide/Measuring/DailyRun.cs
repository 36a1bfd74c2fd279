using EpiGen.Contract;

namespace EpiGen.SideBySide;

/// <summary>The timed work: restart a simulation, advance it a day at a time, and read its susceptibles.</summary>
/// <param name="Run">Does it once more, in the same memory.</param>
/// <param name="Susceptible">The daily values of the last run.</param>
internal sealed record DailyRun(Action Run, double[] Susceptible)
{
    public const int Days = 200;

    public static DailyRun Of(ExponentialSeir model, SolverOptions? options = null) =>
        Of(model.Start(options), () => model, simulation => simulation.State.S);

    public static DailyRun Of(Seir model, SolverOptions? options = null) => Of(() => model, options);

    /// <summary>Each restart asks for an instance.</summary>
    public static DailyRun Of(Func<Seir> next, SolverOptions? options = null) =>
        Of(next().Start(options), next, simulation => simulation.State.S);

    /// <summary>After each reading, the run changes to that day's instance.</summary>
    public static DailyRun Changing(Seir[] byDay, SolverOptions? options = null) =>
        Of(byDay[0].Start(options), () => byDay[0], simulation =>
        {
            double susceptible = simulation.State.S;
            if (simulation.Time is > 0 and < Days)
            {
                simulation.Change(byDay[(int)simulation.Time]);
            }

            return susceptible;
        });

    public static DailyRun Of(TemporaryImmunity model, SolverOptions? options = null, int days = Days) =>
        Of(model.Start(options), () => model, simulation => simulation.State.S, days);

    /// <summary>Ten years, read at the usual number of times.</summary>
    public static DailyRun Of(SeasonalSeir model, SolverOptions options) =>
        Of(model.Start(options), () => model, simulation => simulation.State.S, interval: 3650.0 / Days);

    public static DailyRun Of(AgeGroups model, SolverOptions? options = null) =>
        Of(model.Start(options), () => model, simulation => simulation.State.S.Sum());

    public static DailyRun Of<TModel, TState>(
        Simulation<TModel, TState> simulation, Func<TModel> next, Func<Simulation<TModel, TState>, double> read,
        int days = Days, double interval = 1)
        where TModel : class, IModel
        where TState : struct, IModelState<TState>
    {
        double[] susceptible = new double[days + 1];
        return new(Run, susceptible);

        void Run()
        {
            simulation.Restart(next());
            for (int day = 0; day < susceptible.Length; day++)
            {
                simulation.AdvanceTo(day * interval);
                susceptible[day] = read(simulation);
            }
        }
    }

    /// <summary>The memory that a simulation holds after one run, without the values that were read from it.</summary>
    public static long HeldBytes(Func<DailyRun> create)
    {
        long values = 0;
        long all = Meter.HeldBytes(() =>
        {
            DailyRun daily = create();
            daily.Run();
            values = daily.Susceptible.Length * sizeof(double);
            return daily;
        });
        return all - values;
    }
}
