using EpiGen.Cli.Output;
using EpiGen.Ensembles;

namespace EpiGen.Cli.Sweep;

/// <summary>The runs of a sweep and what each row holds.</summary>
/// <param name="Grid">The cases.</param>
/// <param name="Simulation">What to simulate, or null where the rows only analyse.</param>
/// <param name="Options">The solver's options.</param>
internal sealed record SweepPlan(SweepGrid Grid, SweepSimulation? Simulation, SolverOptions Options)
{
    public string[] Headers { get; } = ["run", .. Grid.Names, .. Simulation?.Summary.Headers ?? [], "error"];

    /// <summary>Gives the rows of consecutive runs to a callback, in order. A failed run's row comes with its failure.</summary>
    public void Run(int first, int count, Action<Field[], Exception?> onRow, CancellationToken cancellation)
    {
        Ensemble.Run(count, index => Grid.ModelAt(first + index), Simulation!.Until, Simulation.Every, Options, OnRun, cancellation);

        void OnRun(int index, IModel? model, Trajectory run, Exception? failure)
        {
            var row = new Field[Headers.Length];
            row[0] = first + index + 1;
            Grid.ValuesAt(first + index).CopyTo(row, 1);
            try
            {
                if (failure is null)
                {
                    Simulation.Summary.Fill(run, row.AsSpan(1 + Grid.Names.Length));
                }
            }
            catch (ModelException refusal)
            {
                failure = refusal;
            }

            row[^1] = failure?.Message;
            onRow(row, failure);
        }
    }
}

/// <summary>How far each run of a sweep goes, how often it is read, and what is kept of it.</summary>
internal sealed record SweepSimulation(double Until, double Every, RunSummary Summary);
