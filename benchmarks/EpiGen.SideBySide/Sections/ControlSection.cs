using EpiGen.Contract;
using static EpiGen.SideBySide.Markdown;

namespace EpiGen.SideBySide;

/// <summary>A control loop: each step advances a day, reads the infectious and sets one of ten contact rates.</summary>
internal static class ControlSection
{
    const int Loops = 200;
    const double InfectiousPerLevel = 2_000;

    public static void Print()
    {
        double[] betas = [.. Enumerable.Range(0, 10).Select(level => 0.5 - 0.04 * level)];
        ExponentialSeir[] exponential = [.. betas.Select(beta => new ExponentialSeir { Beta = beta })];
        Seir[] seir = [.. betas.Select(beta => new Seir { Beta = beta })];
        Table("A control loop that calls `Change` each day",
            "Model", "Median step", "Costliest step", "99.9th percentile", "Worst seen", "Allocated");
        Print("Exponential SEIR", exponential[0].Start(), exponential, state => state.I);
        Print("`Seir`", seir[0].Start(), seir, state => state.I);
    }

    static void Print<TModel, TState>(
        string name, Simulation<TModel, TState> simulation, TModel[] levels, Func<TState, double> infectious)
        where TModel : class, IModel
        where TState : struct, IModelState<TState>
    {
        Action step = () =>
        {
            simulation.AdvanceTo(simulation.Time + 1);
            simulation.Change(
                levels[Math.Min((int)(infectious(simulation.State) / InfectiousPerLevel), levels.Length - 1)]);
        };

        void Loop(double[] seconds)
        {
            simulation.Restart(levels[0]);
            for (int day = 0; day < seconds.Length; day++)
            {
                seconds[day] = Meter.Seconds(step);
            }
        }

        double[][] loops = [.. Enumerable.Range(0, Loops).Select(_ => new double[DailyRun.Days])];
        Meter.Warm(() => Loop(loops[0]));
        long allocated = loops.Sum(seconds => Meter.AllocatedBytes(() => Loop(seconds)));

        // Every loop does the same work, so a day's least time is its own cost, without the operating system's pauses.
        double costliest = Enumerable.Range(0, DailyRun.Days).Max(day => loops.Min(seconds => seconds[day]));
        double[] all = [.. loops.SelectMany(seconds => seconds).Order()];
        Row(name, Time(all[all.Length / 2]), Time(costliest), Time(all[^(all.Length / 1000)]), Time(all[^1]),
            Bytes(allocated));
    }
}
