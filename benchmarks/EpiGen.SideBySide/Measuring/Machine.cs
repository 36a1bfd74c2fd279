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

    // Virtual machines give one name to several generations, whose vector units differ.
    static string Processor => Field("model name") is string name
        ? $"{name} (family {Field("cpu family")}, model {Field("model")})"
        : RuntimeInformation.ProcessArchitecture.ToString();

    static string? Field(string key) => (File.Exists(CpuInfo) ? File.ReadLines(CpuInfo) : [])
        .Select(line => line.Split(':', 2, StringSplitOptions.TrimEntries))
        .FirstOrDefault(parts => parts[0] == key)?[1];
}
