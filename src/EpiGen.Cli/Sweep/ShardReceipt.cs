namespace EpiGen.Cli.Sweep;

/// <summary>A small file beside a finished shard, which says whose shard it is and proves that it is whole.</summary>
/// <remarks>The sweep is a fingerprint of all that the rows depend on; the contents, of the shard's file.</remarks>
internal sealed record ShardReceipt(string Path, string Sweep, Shard Shard, OutputFormat Format, string Contents)
{
    public const string Extension = ".done";

    public bool IsIntact => File.Exists(Path) && Fingerprint.OfFile(Path) == Contents;

    /// <summary>The receipt of a file, or null where it has none that can be read.</summary>
    public static ShardReceipt? Of(string path)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(File.ReadAllBytes(path + Extension));
            return new(path, Read("sweep"), Shard.Parse(Read("shard")),
                Enum.Parse<OutputFormat>(Read("format")), Read("sha256"));

            string Read(string name) => document.RootElement.GetProperty(name).ToString();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException
            or KeyNotFoundException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    public void Save(CancellationToken cancellation) => OutputFile.Write(
        Path + Extension,
        stream => stream.WriteJson(json => json.Put(
            ("sweep", Sweep), ("shard", Shard.ToString()), ("format", Format.ToString()), ("sha256", Contents))),
        cancellation);
}
