using System.Runtime.CompilerServices;

namespace EpiGen.Generator.Tests;

/// <summary>Holds a text to the reviewed copy in the folder Snapshots.</summary>
internal static class Snapshot
{
    public static void Match(string name, string text)
    {
        string path = Path.Combine(SourceFolder(), "..", "Snapshots", name + ".txt");
        if (Environment.GetEnvironmentVariable("EPIGEN_UPDATE_SNAPSHOTS") == "1")
        {
            File.WriteAllText(path, text);
        }

        Assert.True(File.ReadAllText(path) == text, "Run with EPIGEN_UPDATE_SNAPSHOTS=1 and review the change.");
    }

    static string SourceFolder([CallerFilePath] string path = "") => Path.GetDirectoryName(path)!;
}
