namespace EpiGen.Cli.Output;

/// <summary>A number, a text, a yes or no, or nothing.</summary>
internal readonly record struct Field(double? Number, string? Label, bool? Answer)
{
    public static implicit operator Field(double? number) => new(number, null, null);

    public static implicit operator Field(double number) => new(number, null, null);

    public static implicit operator Field(string? label) => new(null, label, null);

    public static implicit operator Field(bool answer) => new(null, null, answer);

    /// <summary>The number of that name, if there is one.</summary>
    public static Field Of(IReadOnlyDictionary<string, double> numbers, string name) =>
        numbers.TryGetValue(name, out double number) ? number : default(Field);

    public string ToText() => Number is { } number ? NumberText.Short(number)
        : Answer is { } answer ? (answer ? "yes" : "no")
        : PlainText.Printable(Label ?? "");

    public string ToCsv() => Number is { } number ? NumberText.Exact(number)
        : Answer is { } answer ? (answer ? "true" : "false")
        : PlainText.CsvField(Label ?? "");
}

/// <summary>JSON properties that are left out where they have no value.</summary>
internal static class OptionalJson
{
    public static void Put(this Utf8JsonWriter json, params ReadOnlySpan<(string Name, Field Value)> fields)
    {
        foreach ((string name, Field value) in fields)
        {
            if (value.Number is { } number)
            {
                json.WriteDouble(name, number);
            }
            else if (value.Answer is { } answer)
            {
                json.WriteBoolean(name, answer);
            }
            else if (value.Label is { } label)
            {
                json.WriteString(name, label);
            }
        }
    }

    public static void Object<T>(this Utf8JsonWriter json, string name, T? value, Action<T> write)
        where T : class
    {
        if (value is not null)
        {
            json.WriteStartObject(name);
            write(value);
            json.WriteEndObject();
        }
    }
}
