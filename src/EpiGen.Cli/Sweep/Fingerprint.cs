using System.Security.Cryptography;

namespace EpiGen.Cli.Sweep;

/// <summary>Hashes that tell one sweep, or one file, from another.</summary>
internal static class Fingerprint
{
    public static string OfTexts(IEnumerable<string> texts)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (string text in texts)
        {
            hash.AppendData(Encoding.UTF8.GetBytes($"{text}\0"));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    public static string OfFile(string path)
    {
        using FileStream file = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }

    public static string OfValues(IModel model)
    {
        using var values = new MemoryStream();
        ParameterFile.Write(values, model);
        return Convert.ToHexStringLower(SHA256.HashData(values.ToArray()));
    }

    /// <summary>Changes with the model's code or EpiGen's, as a module's id derives from its contents.</summary>
    public static string OfCode(IModel model)
    {
        Type[] types = [model.GetType(), typeof(IModel), typeof(AnalysisExtensions), typeof(Fingerprint)];
        return OfTexts([model.GetType().ToString(), .. types.Select(type => type.Module.ModuleVersionId.ToString())]);
    }
}
