using System.Text.Encodings.Web;

namespace EpiGen.Cli.Output;

/// <summary>Text and JSON as the command line writes them: UTF-8 with line feeds, the same on every system.</summary>
internal static class StreamWriting
{
    const int BufferSize = 1 << 14;

    public static void WriteText(this Stream stream, Action<TextWriter> write)
    {
        using var writer =
            new StreamWriter(stream, new UTF8Encoding(false), BufferSize, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    }

    /// <summary>Writes one object, whose properties the caller adds.</summary>
    public static void WriteJson(this Stream stream, Action<Utf8JsonWriter> write, bool indented = true)
    {
        JavaScriptEncoder encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        var options = new JsonWriterOptions { Indented = indented, NewLine = "\n", Encoder = encoder };
        using (var json = new Utf8JsonWriter(stream, options))
        {
            json.WriteStartObject();
            write(json);
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }

    /// <summary>JSON has no infinities, so it gets the strings <c>"Infinity"</c> and <c>"-Infinity"</c>.</summary>
    public static void WriteDoubleValue(this Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value);
        }
        else
        {
            json.WriteStringValue(NumberText.Exact(value));
        }

        if (json.BytesPending > BufferSize)
        {
            json.Flush();
        }
    }

    public static void WriteDouble(this Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        json.WriteDoubleValue(value);
    }

    public static void WriteDoubles(this Utf8JsonWriter json, string name, ReadOnlySpan<double> values)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
        {
            json.WriteDoubleValue(value);
        }

        json.WriteEndArray();
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> values) =>
        json.WriteArray(name, values, json.WriteStringValue);

    /// <summary>Writes an array with an object for each item, whose properties the caller adds.</summary>
    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write) =>
        json.WriteArray(name, items, item =>
        {
            json.WriteStartObject();
            write(item);
            json.WriteEndObject();
        });

    /// <summary>Without a name, the array is itself a value.</summary>
    public static void WriteArray<T>(this Utf8JsonWriter json, string? name, IEnumerable<T> items, Action<T> write)
    {
        if (name is not null)
        {
            json.WritePropertyName(name);
        }

        json.WriteStartArray();
        items.ForEach(write);
        json.WriteEndArray();
    }
}
