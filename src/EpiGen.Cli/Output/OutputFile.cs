namespace EpiGen.Cli.Output;

/// <summary>Writes a file whole or not at all. It follows links, and never replaces a device or a pipe.</summary>
internal static class OutputFile
{
    const int MostLinks = 40;

    public static bool IsStandardOutput(string path) =>
        path == "-" || Resolve(path) is "/dev/stdout" or "/dev/fd/1" or "/proc/self/fd/1";

    /// <summary>Whether a path names neither standard output nor a device.</summary>
    public static bool IsOrdinary(string path) => !IsStandardOutput(path) && !IsDevice(Resolve(path));

    /// <summary>Refuses a path that cannot be a file, before any work is spent on its contents.</summary>
    public static void CheckPlace(string path)
    {
        string target = Resolve(path);
        if (Directory.Exists(target) || Path.EndsInDirectorySeparator(target))
        {
            throw new ModelException($"'{path}' is a folder. Name a file in it.");
        }

        if (!Directory.Exists(Path.GetDirectoryName(target)))
        {
            throw new ModelException($"The folder of '{path}' does not exist. Create it first.");
        }
    }

    public static void Write(string path, Action<Stream> write, CancellationToken cancellation)
    {
        CheckPlace(path);
        string target = Resolve(path);
        try
        {
            using (FileStream? existing = File.Exists(target)
                ? new(target, FileMode.Append, FileAccess.Write, FileShare.ReadWrite)
                : null)
            {
                if (existing is not null && (IsDevice(target) || !existing.CanSeek))
                {
                    write(existing);
                    return;
                }
            }

            Replace(target, write, cancellation);
        }
        catch (UnauthorizedAccessException refusal)
        {
            throw new ModelException($"There is no permission to write '{path}'. Choose another place.", refusal);
        }
        catch (Exception failure) when (failure is IOException or ArgumentOutOfRangeException { ParamName: "value" })
        {
            // The second is how .NET reports a limit on the size of files.
            throw new IOException($"'{path}' could not be written: {failure.Message}", failure);
        }
    }

    // The contents grow in a file that has no name, so even a killed process leaves nothing behind.
    static void Replace(string target, Action<Stream> write, CancellationToken cancellation)
    {
        string draft = DraftBeside(target);
        string finished = DraftBeside(target);
        using var contents = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(draft);
        write(contents);
        contents.Position = 0;
        try
        {
            using (var copy = new FileStream(finished, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(copy.SafeFileHandle, File.GetUnixFileMode(target));
                }

                contents.CopyTo(copy);
                copy.Flush(flushToDisk: true);
            }

            cancellation.ThrowIfCancellationRequested();
            File.Move(finished, target, overwrite: true);
        }
        finally
        {
            File.Delete(finished);
        }
    }

    static string DraftBeside(string target) =>
        Path.Combine(Path.GetDirectoryName(target)!, $".epigen-{Guid.NewGuid():N}.tmp");

    static string Resolve(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0'))
        {
            throw new ModelException("The name of an output file is blank. Give one, such as results.csv.");
        }

        string current = Path.GetFullPath(path);
        for (int links = 0; links < MostLinks; links++)
        {
            if (IsDevice(current) || new FileInfo(current).LinkTarget is not { } next)
            {
                return current;
            }

            current = Path.GetFullPath(next, RealFolderOf(current));
        }

        throw new ModelException($"'{path}' is a link that leads to itself. Name another file.");
    }

    // A relative link starts from where its folder really is, which matters once it climbs with "..".
    static string RealFolderOf(string path)
    {
        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return path;
        }

        string real = Path.Join(RealFolderOf(folder), Path.GetFileName(folder));
        return new DirectoryInfo(real).ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? real;
    }

    static bool IsDevice(string path) =>
        Path.GetDirectoryName(path) is "/dev" or "/dev/fd" or "/dev/pts"
            || path.StartsWith("/proc/", StringComparison.Ordinal);
}
