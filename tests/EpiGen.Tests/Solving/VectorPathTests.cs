using System.Diagnostics;
using System.Runtime.Intrinsics;
using EpiGen.Numerics;
using EpiGen.Tests.Ensembles;

namespace EpiGen.Tests.Solving;

/// <summary>Runs the tests of accuracy and of work again, in a process for each path through the vector code.</summary>
public class VectorPathTests
{
    const string Asked = "ASKED_VECTOR_PATH";

    [Fact]
    public void The_path_is_the_one_asked_for()
    {
        int bits = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
        Assert.True(Environment.GetEnvironmentVariable(Asked) switch
        {
            "wide" => VectorPath.IsWide,
            string most => !VectorPath.IsWide && bits <= int.Parse(most, null),
            null => VectorPath.IsWide || bits < 512,
        });
    }

    [Theory]
    [InlineData("wide", "DOTNET_EnableAVX512")]
    [InlineData("256", "DOTNET_EnableAVX512")]
    [InlineData("128", "DOTNET_EnableAVX2")]
    public async Task The_references_hold_on_every_path(string path, string disabled)
    {
        ProcessStartInfo start = new("dotnet", [
            typeof(ReferenceTests).Assembly.Location,

            // The test runner drops a failure whose message has colour codes.
            "-noColor",
            "-method", "*." + nameof(ReferenceTests.The_error_follows_the_tolerance),
            "-method", "*." + nameof(WorkTests.A_run_takes_the_recorded_work),
            "-method", "*." + nameof(EnsembleTests.Each_run_meets_the_tolerance),
            "-method", "*." + nameof(The_path_is_the_one_asked_for)])
        {
            RedirectStandardOutput = true,
            Environment = { [disabled] = "0", [Asked] = path, ["EPIGEN_WIDE_VECTORS"] = path == "wide" ? "1" : "0" },
        };
        using Process child = Process.Start(start)!;
        string output = await child.StandardOutput.ReadToEndAsync(Cancel);
        await child.WaitForExitAsync(Cancel);
        Assert.True(child.ExitCode == 0, output);
        int tests = ReferenceTests.Cases.Count + WorkTests.Runs.Count + 2;
        Assert.Contains($"Total: {tests},", output, StringComparison.Ordinal);
    }
}
