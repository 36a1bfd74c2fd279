using System.Diagnostics;
using System.Globalization;

namespace EpiGen.SideBySide;

/// <summary>A program that solves a workload at each setting, and prints the setting, the seconds and S.</summary>
/// <param name="Name">Its name in the tables.</param>
/// <param name="Peer">The file that the peers' Makefile builds, or null for EpiGen.</param>
/// <param name="Workload">The program's argument.</param>
/// <param name="Reference">The workload of the reference solution that it is measured against.</param>
internal sealed record Solver(string Name, string? Peer, string Workload, string Reference)
{
    public const string WorkerFlag = "--worker";

    static readonly Dictionary<string, double[]> References = [];

    /// <summary>The width of the vectors that EpiGen may use. The peers always have the machine's own.</summary>
    public int VectorBits { get; private init; } = Machine.VectorBits;

    public static Solver EpiGen(string workload, string reference) => new("EpiGen", null, workload, reference);

    public static bool IsBuilt(string peer) => File.Exists(PathOf(peer));

    public Solver WithVectors(int bits) => Peer is null ? this with { VectorBits = bits } : this;

    public WorkPrecision Measure()
    {
        if (!References.TryGetValue(Reference, out double[]? exact))
        {
            Solver reference = new("The reference", "reference", Reference, Reference);
            References[Reference] = exact = reference.Run().Single().Values;
        }

        return new([.. Run().Select(line => new Point(line.Setting, line.Seconds, LargestError(line.Values, exact)))]);
    }

    static string PathOf(string peer) =>
        Path.Combine(Environment.GetEnvironmentVariable("EPIGEN_PEERS") ?? "artifacts/peers", peer);

    // Math.Max keeps a NaN, which Enumerable.Max would pass over.
    static double LargestError(double[] values, double[] exact) => values.Length == exact.Length
        ? values.Zip(exact, (value, right) => Math.Abs(value / right - 1)).Aggregate(Math.Max)
        : double.NaN;

    static (string Setting, double Seconds, double[] Values) Parse(string line)
    {
        string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        double[] numbers = [.. words.Skip(1).Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        return (words[0], numbers[0], numbers[1..]);
    }

    IEnumerable<(string Setting, double Seconds, double[] Values)> Run()
    {
        ProcessStartInfo command = Peer is null
            ? new("dotnet", [typeof(Solver).Assembly.Location, WorkerFlag, Workload])
            : new(PathOf(Peer), [Workload]);
        command.RedirectStandardOutput = true;
        if (VectorBits < Machine.VectorBits)
        {
            command.Environment[VectorBits == 256 ? "DOTNET_EnableAVX512" : "DOTNET_EnableAVX2"] = "0";
        }

        using Process process = Process.Start(command)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(Parse)
            : throw new InvalidOperationException($"{Name} failed on the workload '{Workload}'.");
    }
}
