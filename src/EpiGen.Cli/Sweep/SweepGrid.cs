namespace EpiGen.Cli.Sweep;

/// <summary>Every combination of some lists of cases, numbered with the last changing fastest. Thread-safe.</summary>
internal sealed class SweepGrid
{
    readonly IModel model;
    readonly CaseList[] lists;
    readonly ModelSettings settings;
    readonly int[] setColumns;
    readonly string[] filesRead;
    readonly MemberPath[]? numberPaths;

    public SweepGrid(IModel model, CaseList[] lists, ReadOptions options)
    {
        (this.model, this.lists) = (model, lists);
        Names = [.. lists.SelectMany(list => list.Names)];
        if (Names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new ModelException($"{repeated} is varied twice. Vary it once.");
        }

        double count = lists.Aggregate(1.0, (product, list) => product * list.Count);
        Count = count <= Limits.SweepRuns
            ? (int)count
            : throw new ModelException(
                Text.Of($"The sweep has {count:0} runs, and the limit is {Limits.SweepRuns}. Use fewer values."));
        setColumns = [.. Enumerable.Range(0, Names.Length).Where(column => !CaseList.IsLabel(model, Names[column]))];
        MemberPath[] paths = [.. setColumns.Select(column => NumberPathOf(model, Names[column])).OfType<MemberPath>()];
        numberPaths = paths.Length == setColumns.Length ? paths : null;

        // Reading the cases' files once, in order, gives all shards the same time 0 and warns only once.
        filesRead = [.. lists.Where(list => list.Range is null).SelectMany(list => DescribeFiles(list, options))];
        settings = new(options with { Warn = _ => { } });
    }

    public string[] Names { get; }

    public int Count { get; }

    /// <summary>Texts that differ wherever two grids do.</summary>
    public IEnumerable<string> Identity => lists.SelectMany(list => list.Range is { } range
        ? [Text.Of($"{range}")]
        : Enumerable.Range(0, list.Count)
            .Select(index => string.Join(",", list.At(index).Select(value => value.ToCsv()))))
        .Concat(Names).Concat(filesRead);

    /// <summary>The number that a name stands for, or null where it stands for something else.</summary>
    public static MemberPath? NumberPathOf(IModel model, string name) =>
        Attempt.OrNull(() => MemberPath.ParseNumber(model, name));

    public Field[] ValuesAt(int run)
    {
        var values = new Field[Names.Length];
        int end = values.Length;
        for (int list = lists.Length - 1; list >= 0; list--)
        {
            (run, int index) = Math.DivRem(run, lists[list].Count);
            end -= lists[list].Names.Length;
            lists[list].At(index).CopyTo(values, end);
        }

        return values;
    }

    public IModel ModelAt(int run)
    {
        Field[] values = ValuesAt(run);
        return numberPaths is not null && Array.TrueForAll(setColumns, column => values[column].Number is not null)
            ? MemberPath.SetNumbers(
                model, numberPaths, Array.ConvertAll(setColumns, column => values[column].Number!.Value))
            : settings.Apply(model, SettingsOf(Names, values));
    }

    IEnumerable<Setting> SettingsOf(string[] names, Field[] values) => names.Zip(values)
        .Where(pair => pair.Second != default && !CaseList.IsLabel(model, pair.First))
        .Select(pair => new Setting(pair.First, pair.Second.Label ?? pair.Second.ToCsv()));

    // Plain numbers are left out: a bad one fails its own run, and need not stop the sweep.
    IEnumerable<string> DescribeFiles(CaseList list, ReadOptions options) => Enumerable.Range(0, list.Count)
        .Select(index => SettingsOf(list.Names, list.At(index)))
        .Where(row => row.Any(setting => setting.Value.Contains('@')))
        .DistinctBy(row => string.Join("\n", row.Where(setting => setting.Value.Contains('@'))))
        .Select(row => Fingerprint.OfValues(
            new ModelSettings(options).Apply(model, row.Where(setting => NumberPathOf(model, setting.Name) is null))));
}
