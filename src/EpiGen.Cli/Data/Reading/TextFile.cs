using System.Text.Unicode;

namespace EpiGen.Cli.Data;

/// <summary>The one place where a user's file is opened and decoded.</summary>
internal static class TextFile
{
    const int MaxBytes = 32 << 20;

    // Text may have a stray control character, but not one among every so many.
    const int LettersPerControl = 100;

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The text of a file, with every line ended by a line feed alone.</summary>
    public static string ReadAllText(string path, ReadOptions options) =>
        Decode(path, ReadAllBytes(path), options.Encoding, out _);

    public static byte[] ReadAllBytes(string path)
    {
        try
        {
            // A pipe has no length, so the limit is applied while reading.
            using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using MemoryStream content = new();
            byte[] block = new byte[1 << 16];
            for (int count; content.Length <= MaxBytes && (count = file.Read(block)) > 0;)
            {
                content.Write(block, 0, count);
            }

            return content.Length <= MaxBytes
                ? content.ToArray()
                : throw new ModelException(
                    $"{path} is larger than the limit of {MaxBytes >> 20} MB. Keep only what is needed.");
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or (ArgumentException and not ModelException))
        {
            string cause = Directory.Exists(path) ? "it is a folder."
                : File.Exists(path) ? failure.Message
                : "there is no such file.";
            throw new ModelException($"Cannot read '{path}': {cause}", failure);
        }
    }

    /// <summary>
    /// Decodes by the byte-order mark, else as told, else as Unicode if it is, else as Windows-1252, a guess.
    /// </summary>
    public static string Decode(string path, byte[] bytes, Encoding? encoding, out bool isGuess)
    {
        encoding ??= bytes switch
        {
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
        };
        isGuess = encoding is null;
        using StreamReader reader = new(new MemoryStream(bytes), encoding ?? Encoding.GetEncoding(1252), true);
        string text = reader.ReadToEnd();
        if (text.Count(letter => letter < '\t' && letter != '\0') > text.Length / LettersPerControl)
        {
            throw new ModelException($"{path} is not a text file. Save it as CSV or xlsx.");
        }

        return text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n')
            .Replace("\0", "", StringComparison.Ordinal).TrimEnd('\u001A');
    }

    public static Encoding FindEncoding(string name)
    {
        try
        {
            string number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(number, out int page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw new ModelException(
                $"There is no encoding '{name}'. Try utf-8, windows-1252, windows-1251, gbk or shift_jis.", failure);
        }
    }
}
