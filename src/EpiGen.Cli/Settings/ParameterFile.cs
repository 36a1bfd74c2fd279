namespace EpiGen.Cli.Settings;

/// <summary>A model's values as JSON, with a format version, read back exactly. A plain object is read too.</summary>
internal static class ParameterFile
{
    const int Version = 1;
    const string VersionKey = "formatVersion";

    static readonly JsonDocumentOptions HandWritten = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        AllowDuplicateProperties = false,
    };

    /// <summary>Writes every settable value. Waits that are C# functions are left as the model has them.</summary>
    public static void Write(Stream stream, IModel model) => stream.WriteJson(json =>
    {
        json.WriteNumber(VersionKey, Version);
        json.WriteString("model", model.Info.Name);
        json.WriteStartObject("values");
        foreach ((int index, ModelMember member) in model.Info.Members.Index())
        {
            if (member.IsSettable && model.GetValue(index) is { } value && ReadsBack(value))
            {
                json.WritePropertyName(member.Name);
                json.WriteValue(value);
            }
        }

        json.WriteEndObject();
    });

    public static Setting[] Read(string path, ModelInfo model, ReadOptions options)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(TextFile.ReadAllText(path, options), HandWritten);
            return [.. ValuesIn(document.RootElement, path, model, options.Warn).EnumerateObject()
                .Select(value => ToSetting(value, path))];
        }
        catch (JsonException failure)
        {
            string place = failure.LineNumber is { } line ? $", line {line + 1}," : "";
            throw new ModelException(
                $"{path}{place} is not valid JSON: {failure.Message.Split(" LineNumber")[0]}", failure);
        }
        catch (InvalidOperationException failure)
        {
            throw new ModelException($"{path} holds text that cannot be read: {failure.Message}", failure);
        }
    }

    static JsonElement ValuesIn(JsonElement root, string path, ModelInfo model, Action<string> warn)
    {
        if (root.ValueKind == JsonValueKind.Object && root.TryGetProperty(VersionKey, out JsonElement version))
        {
            if (version.ValueKind != JsonValueKind.Number || version.GetDouble() != Version)
            {
                throw new ModelException(
                    $"{path} has format version {version.GetRawText()}, but this EpiGen reads version {Version}. "
                    + "Update EpiGen.");
            }

            if (root.TryGetProperty("model", out JsonElement name) && name.ToString() != model.Name)
            {
                warn($"{path} was saved for the model {name}, not {model.Name}.");
            }

            root.TryGetProperty("values", out root);
        }

        return root.ValueKind == JsonValueKind.Object
            ? root
            : throw new ModelException($$"""{{path}} holds no values. Write an object such as {"Beta": 0.4}.""");
    }

    static Setting ToSetting(JsonProperty property, string path)
    {
        JsonElement value = property.Value;
        return value.ValueKind switch
        {
            JsonValueKind.Array when value.GetArrayLength() > 0 && value[0].ValueKind == JsonValueKind.Array =>
                List(ItemsOf(value, row => string.Join(",", ItemsOf(row, TextOf))), ";"),
            JsonValueKind.Array => List(ItemsOf(value, TextOf), ","),
            JsonValueKind.Object => new(property.Name, SeriesText()) { File = path },
            _ => new(property.Name, TextOf(value)) { File = path },
        };

        Setting List(string[] items, string separator) =>
            new(property.Name, string.Join(separator, items)) { Items = items, File = path };

        string[] ItemsOf(JsonElement array, Func<JsonElement, string> read) =>
            array.ValueKind == JsonValueKind.Array ? [.. array.EnumerateArray().Select(read)] : throw Unreadable();

        string TextOf(JsonElement item) =>
            item.ValueKind is JsonValueKind.Number or JsonValueKind.String ? item.ToString() : throw Unreadable();

        string[] ListOf(string key) =>
            value.TryGetProperty(key, out JsonElement list) ? ItemsOf(list, TextOf) : throw Unreadable();

        string SeriesText()
        {
            string[] times = ListOf("times"), values = ListOf("values");
            string points = times.Length == values.Length
                ? string.Join(",", times.Zip(values, (time, at) => $"{time}:{at}"))
                : throw Unreadable();
            return !value.TryGetProperty("linear", out JsonElement linear) ? points
                : linear.ValueKind == JsonValueKind.True ? $"linear({points})"
                : linear.ValueKind == JsonValueKind.False ? $"steps({points})"
                : throw Unreadable();
        }

        ModelException Unreadable() => new(
            $"{path}: {property.Name} needs a number, a string, an array of those, "
            + "or a series with as many \"values\" as \"times\".");
    }

    static bool ReadsBack(object value) => value switch
    {
        Sojourn sojourn => !sojourn.IsDefault && Attempt.Failure(() => Sojourn.Parse(sojourn.ToString())) is null,
        Sojourn[] sojourns => sojourns.All(sojourn => ReadsBack(sojourn)),
        _ => true,
    };
}
