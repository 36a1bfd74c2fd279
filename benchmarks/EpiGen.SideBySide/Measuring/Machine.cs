using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EpiGen.SideBySide;

/// <summary>The hardware that the figures come from.</summary>
internal static class Machine
{
    const string CpuInfo = "/proc/cpuinfo";

    public static int VectorBits => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    public static string Description =>
        $"{Processor}, {Environment.ProcessorCount} cores, {VectorBits}-bit vectors; "
        + $"{RuntimeInformation.OSDescription}; {RuntimeInformation.FrameworkDescription}.";

    static string Processor => (File.Exists(CpuInfo) ? File.ReadLines(CpuInfo) : [])
        .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[1].Trim()
        ?? RuntimeInformation.ProcessArchitecture.ToString();
}
