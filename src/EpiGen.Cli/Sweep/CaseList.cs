namespace EpiGen.Cli.Sweep;

/// <summary>One dimension of a sweep: the values of one <c>--vary</c>, or the rows of a file of cases.</summary>
/// <remarks>Each case has a value for each of the names that it sets. An empty one leaves the model's own.</remarks>
internal sealed record CaseList(string[] Names, int Count, Func<int, Field[]> At)
{
    static readonly string[] LabelHeaders = ["case", "name", "scenario", "label", "id"];

    /// <summary>The range that the values come from, if they are not listed.</summary>
    public VaryRange? Range { get; init; }

    /// <summary>Reads <c>Beta=0.1:0.5:9</c>, or a list such as <c>Period=fixed(5),gamma(5,2)</c>.</summary>
    public static CaseList OfVary(IModel model, string text, ReadOptions options)
    {
        if (ArgumentText.Pair(text) is var (name, list) && ArgumentText.List(list, ':').Length == 1)
        {
            return OfList(model, Spell(model, name), ArgumentText.List(list), options);
        }

        var range = VaryRange.Parse(model, text);
        return range.Count is { } count
            ? new([range.Path.Name], count, index => [range.ValueAt(index)]) { Range = range }
            : throw new ModelException($"A sweep needs the number of values too, as in --vary {text}:11.");
    }

    public static CaseList OfFile(IModel model, string path, ReadOptions options)
    {
        var table = DataTable.Read(path, options);
        if (table.Headers.Count == 0)
        {
            throw new ModelException(
                $"{path} needs a first row that names what each column sets, such as Beta,Period.");
        }

        Field[][] columns =
            [.. table.ColumnIndices.Select(column => ReadColumn(table, column, IsLabel(model, table.Header(column))))];
        try
        {
            string[] names =
                [.. table.Headers.Select(header => IsLabel(model, header) ? header : Spell(model, header))];
            return new(names, table.RowCount, row => [.. columns.Select(column => column[row])]);
        }
        catch (ModelException refusal)
        {
            throw new ModelException($"{path}: {refusal.Message} A column called 'name' may hold labels.", refusal);
        }
    }

    /// <summary>Whether a column only names the cases.</summary>
    public static bool IsLabel(IModel model, string header) =>
        LabelHeaders.Contains(header, StringComparer.OrdinalIgnoreCase)
        && !model.Info.Members.Any(
            member => member.IsSettable && member.Name.Equals(header, StringComparison.OrdinalIgnoreCase));

    static CaseList OfList(IModel model, string name, string[] items, ReadOptions options)
    {
        if (items.Length == 0 || items.Contains(""))
        {
            throw new ModelException($"--vary {name} has an empty value. Write {name}=from:to:count or {name}=a,b,c.");
        }

        // A mistyped value is refused at once, not row by row.
        Field[] values =
            [.. items.Select(item => ArgumentText.IsNumber(item, out double number) ? number : (Field)item)];
        foreach (string text in values.Select(value => value.Label).OfType<string>())
        {
            new ModelSettings(options).Apply(model, [new Setting(name, text)]);
        }

        return new([name], values.Length, index => [values[index]]);
    }

    static Field[] ReadColumn(DataTable table, int column, bool isLabel) =>
        !isLabel && table.RowIndices.All(row => table.IsNumber(row, column) || table.IsMissing(row, column))
            ? [.. table.Numbers(column).Select(number => (Field)number)]
            : [.. table.RowIndices.Select(
                row => (Field)(table.IsMissing(row, column) && !isLabel ? null : table.Text(row, column)))];

    static string Spell(IModel model, string name) =>
        (SweepGrid.NumberPathOf(model, name) ?? MemberPath.Parse(model, name)).Name;
}
