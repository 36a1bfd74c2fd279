using System.Collections.Concurrent;
using EpiGen.Ensembles;

namespace EpiGen.Cli.Sweep;

/// <summary>How far each run of a sweep goes, how often it is read, and what is kept of it.</summary>
internal sealed record SweepSimulation(double Until, double Every, RunSummary Summary);

/// <summary>The runs of a sweep and what each row holds. Without a simulation, the rows only analyse.</summary>
internal sealed record SweepPlan(
    SweepGrid Grid, SweepSimulation? Simulation, RunAnalysis Analysis, SolverOptions Options)
{
    // The ensemble reports on one thread at a time, so rows to analyse go in blocks that give each core so many.
    const int RowsPerCore = 32;

    public string[] Headers { get; } =
        ["run", .. Grid.Names, .. Simulation?.Summary.Headers ?? [], .. Analysis.Headers, "error"];

    /// <summary>
    /// Gives the rows of consecutive runs to a callback, in order. A failed run's row comes with its failure, and
    /// a doubtful or incomplete one with its warning.
    /// </summary>
    public void Run(int first, int count, Action<Field[], Exception?, string?> onRow, CancellationToken cancellation)
    {
        bool analyses = Analysis.Headers.Length > 0;
        int blockSize = analyses ? RowsPerCore * Environment.ProcessorCount : count;
        for (int start = first; start < first + count; start += blockSize)
        {
            int size = Math.Min(blockSize, first + count - start);
            List<Row> block = [];
            Simulate(start, size, analyses ? block.Add : Emit, cancellation);
            Parallel.ForEach(
                Partitioner.Create(block, loadBalance: true),
                new() { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount },
                row => row.Try(() => Analyze(row, cancellation)));
            block.ForEach(Emit);
        }

        void Emit(Row row)
        {
            row.Fields[^1] = row.Failure?.Message;
            onRow(row.Fields, row.Failure, row.Warning is null ? null : $"Run {row.Run + 1}: {row.Warning}");
        }
    }

    void Analyze(Row row, CancellationToken cancellation)
    {
        (Field[] fields, string? gap) = Analysis.Of(Grid.ModelAt(row.Run), cancellation);
        fields.CopyTo(row.Fields, Headers.Length - 1 - fields.Length);
        row.Warning ??= gap;
    }

    void Simulate(int first, int count, Action<Row> onRow, CancellationToken cancellation)
    {
        if (Simulation is null)
        {
            Enumerable.Range(first, count).Select(NewRow).ForEach(onRow);
            return;
        }

        Ensemble.Run(count, index => Grid.ModelAt(first + index), Simulation.Until, Simulation.Every, Options,
            OnRun, cancellation);

        void OnRun(int index, IModel? model, Trajectory run, Exception? failure)
        {
            Row row = NewRow(first + index);
            row.Failure = failure;
            if (failure is null)
            {
                row.Warning = run.Warnings is [var warning, ..] ? warning : null;
                row.Try(() => Simulation.Summary.Fill(run, row.Fields.AsSpan(1 + Grid.Names.Length)));
            }

            onRow(row);
        }
    }

    Row NewRow(int run)
    {
        var row = new Row(run, new Field[Headers.Length]);
        row.Fields[0] = run + 1;
        Grid.ValuesAt(run).CopyTo(row.Fields, 1);
        return row;
    }

    sealed record Row(int Run, Field[] Fields)
    {
        public Exception? Failure { get; set; }

        public string? Warning { get; set; }

        public void Try(Action fill)
        {
            try
            {
                fill();
            }
            catch (Exception failure) when (failure is not (OperationCanceledException or OutOfMemoryException))
            {
                Failure ??= failure;
            }
        }
    }
}
