namespace EpiGen.Cli.Settings;

/// <summary>Writes a member's value in the forms that <c>--set</c> and parameter files take.</summary>
internal static class ValueWriter
{
    public const int MostItems = 12;

    /// <summary>For people: rounded, and with long arrays cut short.</summary>
    public static string ToShortText(object? value) => value switch
    {
        double number => NumberText.Short(number),
        double[] numbers => Abridge(numbers.Select(number => NumberText.Short(number))),
        double[,] { Length: > MostItems } matrix => $"{matrix.GetLength(0)} × {matrix.GetLength(1)} values",
        double[,] matrix => string.Join("; ", RowsOf(matrix).Select(ToShortText)),
        Sojourn[] sojourns => Abridge(sojourns.Select(sojourn => ToShortText(sojourn))),
        Sojourn sojourn => sojourn.ToString(number => NumberText.Short(number)),
        Series series => $"{(series.IsLinear ? "linear" : "steps")}({Abridge(series.Times.ToArray().Zip(
            series.Values.ToArray(), (time, at) => $"{NumberText.Short(time)}:{NumberText.Short(at)}"))})",
        Axis axis => Abridge(axis),
        _ => value?.ToString() ?? "not set",
    };

    public static string ToJson(object? value)
    {
        using var text = new MemoryStream();
        using (var json = new Utf8JsonWriter(text))
        {
            json.WriteValue(value);
        }

        return Encoding.UTF8.GetString(text.ToArray());
    }

    public static void WriteValue(this Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null:
                json.WriteNullValue();
                break;
            case double number:
                json.WriteDoubleValue(number);
                break;
            case double[,] matrix:
                json.WriteValue(RowsOf(matrix));
                break;
            case Series series:
                json.WriteStartObject();
                json.WriteDoubles("times", series.Times);
                json.WriteDoubles("values", series.Values);
                json.WriteBoolean("linear", series.IsLinear);
                json.WriteEndObject();
                break;
            case System.Collections.IEnumerable items and not string:
                json.WriteArray(null, items.Cast<object>(), json.WriteValue);
                break;
            default:
                json.WriteStringValue(value.ToString());
                break;
        }
    }

    static IEnumerable<double[]> RowsOf(double[,] matrix) => Enumerable.Range(0, matrix.GetLength(0))
        .Select(row => Enumerable.Range(0, matrix.GetLength(1)).Select(column => matrix[row, column]).ToArray());

    static string Abridge(IEnumerable<string> items)
    {
        string[] all = [.. items];
        return all.Length <= MostItems
            ? string.Join(", ", all)
            : $"{string.Join(", ", all[..(MostItems / 2)])}, … ({all.Length} in all)";
    }
}
