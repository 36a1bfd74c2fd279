using System.Diagnostics;
using System.Runtime.Intrinsics;
using EpiGen.Runs;

namespace EpiGen.Tests.Solving;

public class ReferenceTests
{
    public static TheoryData<string> Cases => [.. ReferenceCase.All.Keys];

    [Theory, MemberData(nameof(Cases))]
    public void The_error_follows_the_tolerance(string name)
    {
        ReferenceCase reference = ReferenceCase.All[name];
        foreach (double tolerance in new[] { 1e-6, 1e-9 })
        {
            (double share, string where) = reference.Compare(new RunDriver(reference.Model, Within(tolerance)).Record(reference.Times, Cancel), 3 * tolerance);
            Assert.True(share <= 1, $"At tolerance {tolerance}, {where}");
        }
    }

    [Theory, MemberData(nameof(Cases))]
    public void Output_times_do_not_change_the_result(string name)
    {
        ReferenceCase reference = ReferenceCase.All[name];
        double end = reference.Times[^1];
        RunDriver inOneLeg = new(reference.Model), inMany = new(reference.Model);
        inOneLeg.Record([end], Cancel);
        inMany.Record(OutputTimes.Every(0, end, end / 137), Cancel);
        Assert.Equal(inOneLeg.Compartments, inMany.Compartments);

        (inOneLeg, inMany) = (new(reference.Model), new(reference.Model));
        inOneLeg.AdvanceTo(end, Cancel);
        Array.ForEach(OutputTimes.Every(0, end, end / 137), time => inMany.AdvanceTo(time, Cancel));
        Assert.Equal(inOneLeg.Compartments, inMany.Compartments);
    }

    [Theory, MemberData(nameof(Cases))]
    public void A_restart_repeats_the_run_to_the_bit(string name)
    {
        ReferenceCase reference = ReferenceCase.All[name];
        RunDriver integrator = new(reference.Model);
        integrator.AdvanceTo(reference.Times[^1], Cancel);
        double[] first = [.. integrator.Compartments];
        integrator.Restart(reference.Model);
        integrator.AdvanceTo(reference.Times[^1], Cancel);
        Assert.Equal(first, integrator.Compartments);
    }

    [Fact]
    public void The_vector_width_is_the_one_asked_for()
    {
        int bits = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
        Assert.InRange(bits, 128, int.Parse(Environment.GetEnvironmentVariable("MOST_VECTOR_BITS") ?? "512", null));
    }

    [Theory]
    [InlineData("256", "DOTNET_EnableAVX512")]
    [InlineData("128", "DOTNET_EnableAVX2")]
    public async Task The_references_hold_on_narrower_vectors(string bits, string disabled)
    {
        ProcessStartInfo start = new("dotnet", [
            typeof(ReferenceTests).Assembly.Location,
            "-method", "*." + nameof(The_error_follows_the_tolerance),
            "-method", "*." + nameof(The_vector_width_is_the_one_asked_for),
            "-method", "*." + nameof(Ensembles.EnsembleTests.Each_run_meets_the_tolerance)])
        {
            RedirectStandardOutput = true,
            Environment = { [disabled] = "0", ["MOST_VECTOR_BITS"] = bits },
        };
        using Process child = Process.Start(start)!;
        string output = await child.StandardOutput.ReadToEndAsync(Cancel);
        await child.WaitForExitAsync(Cancel);
        Assert.True(child.ExitCode == 0, output);
        Assert.Contains($"Total: {Cases.Count + 2},", output, StringComparison.Ordinal);
    }
}
