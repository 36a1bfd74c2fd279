using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Running;
using EpiGen.Benchmarks;

BenchmarkRunner.Run<SeirBenchmarks>(DefaultConfig.Instance.AddColumn(new ErrorColumn()), args);
