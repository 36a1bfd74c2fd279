using System.Text.Json.Nodes;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;

namespace EpiGen.Benchmarks;

/// <summary>The largest relative error of a benchmark's S, on the days with independent values in the tests.</summary>
internal sealed class ErrorColumn : IColumn
{
    public string Id => nameof(ErrorColumn);

    public string ColumnName => "Error of S";

    public string Legend => "Largest relative error of S against tests/reference/trajectories.json";

    public bool AlwaysShow => true;

    public ColumnCategory Category => ColumnCategory.Custom;

    public int PriorityInCategory => 0;

    public bool IsNumeric => true;

    public UnitType UnitType => UnitType.Dimensionless;

    public bool IsAvailable(Summary summary) => true;

    public bool IsDefault(Summary summary, BenchmarkCase benchmarkCase) => false;

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase, SummaryStyle style) =>
        GetValue(summary, benchmarkCase);

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase)
    {
        SeirBenchmarks benchmarks =
            new() { Tolerance = (double)benchmarkCase.Parameters[nameof(SeirBenchmarks.Tolerance)] };
        benchmarks.Start();
        double[] susceptible = (double[])benchmarkCase.Descriptor.WorkloadMethod.Invoke(benchmarks, null)!;

        string json = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "trajectories.json"));
        JsonNode reference = JsonNode.Parse(json)!["cases"]!.AsArray()
            .Single(entry => (string?)entry!["name"] == "seir/default")!;
        IEnumerable<double> errors = reference["times"]!.AsArray().Zip(
            reference["values"]!["S"]!.AsArray(),
            (day, exact) => Math.Abs(susceptible[(int)day!] / (double)exact! - 1));
        return $"{errors.Aggregate(Math.Max):0.0e0}";
    }
}
