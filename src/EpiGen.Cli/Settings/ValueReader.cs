namespace EpiGen.Cli.Settings;

/// <summary>Reads the value of one setting as the type of its member.</summary>
internal sealed class ValueReader(IModel model, MemberPath target, Setting setting, ReadOptions readOptions)
{
    string Name => target.Name;

    string[] Items => setting.Items ?? ArgumentText.List(setting.Value);

    /// <summary>Whether one value stands for every element.</summary>
    bool Fills => setting.Items is null && Items.Length == 1 && !setting.Value.Contains(';');

    public object Read()
    {
        ModelMember declared = model.Info.Members[target.Member];
        Axis[] axes = declared.Axes.Count > 0 ? MemberPath.AxesOf(model, target.Member) : [];
        return target.GetValue(model) switch
        {
            _ when declared.Kind == MemberKind.Axis => ReadAxis(),
            double => ReadNumber(setting.Value),
            Sojourn => ReadSojourn(setting.Value),
            Sojourn[] => ReadList(axes, ReadSojourn),
            Series series => ReadSeries(series.IsLinear),
            double[,] => ReadMatrix(axes),
            double[] => ReadVector(axes),

            // A member without a default says what it is only by its axes and the look of the value.
            _ when axes.Length == 2 || setting.Value.Contains(';') => ReadMatrix(axes),
            _ when axes.Length == 0 && (setting.Value.Contains(':') || setting.Value.Contains('@')) =>
                ReadSeries(isLinear: false),
            _ when setting.Value.Contains('(') => ReadList(axes, ReadSojourn),
            _ => ReadVector(axes),
        };
    }

    double ReadNumber(string text) => ArgumentText.NumberOrInfinity(text, Name);

    Axis ReadAxis() => Fills && Items[0].All(char.IsAsciiDigit)
        ? Axis.Of(ArgumentText.Count(Items[0], Name, 1, Limits.AxisSize))
        : Setting.Naming(Name, () => Axis.Of(Items));

    Sojourn ReadSojourn(string text) => ArgumentText.IsNumber(text, out _)
        ? throw new ModelException(
            $"{Name} is a waiting time. Write exponential({text}), fixed({text}) or gamma({text},shape).")
        : Setting.Naming(Name, () => Sojourn.Parse(text));

    double[] ReadVector(Axis[] axes) => FileIn(setting.Value) is { } file
        ? ArrayFile.ReadVector(file, axes.FirstOrDefault(), readOptions, Name)
        : ReadList(axes, ReadNumber);

    T[] ReadList<T>(Axis[] axes, Func<string, T> read)
    {
        T[] values = [.. Items.Select(read)];
        return axes is not [Axis axis] || values.Length == axis.Count ? values
            : Fills ? [.. Enumerable.Repeat(values[0], axis.Count)]
            : throw new ModelException($"{Name} needs {axis.Count} values, or one for all, but has {values.Length}.");
    }

    double[,] ReadMatrix(Axis[] axes)
    {
        if (FileIn(setting.Value) is { } file)
        {
            return ArrayFile.ReadMatrix(file, axes.ElementAtOrDefault(0), axes.ElementAtOrDefault(1), readOptions);
        }

        double[][] given =
            [.. setting.Value.Split(';').Select(row => ArgumentText.List(row).Select(ReadNumber).ToArray())];
        (int rows, int columns) = axes is [Axis down, Axis across]
            ? (down.Count, across.Count)
            : (given.Length, given[0].Length);
        if ((long)rows * columns > Limits.OutputValues)
        {
            throw new ModelException(
                $"{Name} would have {rows} × {columns} values, over the limit of {Limits.OutputValues}. "
                + "Use smaller axes.");
        }

        bool isInRows = given.Length == rows && given.All(row => row.Length == columns);
        if (!Fills && !isInRows && !(given.Length == 1 && given[0].Length == rows * columns))
        {
            throw new ModelException(
                $"{Name} needs {rows} rows of {columns} values, written like 1,2;3,4, or one value for all, or @file.");
        }

        double[] values = [.. given.SelectMany(row => row)];
        double[,] matrix = new double[rows, columns];
        for (int element = 0; element < matrix.Length; element++)
        {
            matrix[element / columns, element % columns] = values[element % values.Length];
        }

        return matrix;
    }

    Series ReadSeries(bool isLinear)
    {
        string points = setting.Value;
        if (points.Split('(', 2) is [string kind, [.. string inside, ')']]
            && NameMatch.IndexOf(kind, ["steps", "linear"]) is >= 0 and int found)
        {
            (points, isLinear) = (inside.Trim(), found == 1);
        }

        if (FileIn(points) is { } file)
        {
            return SeriesFile.Read(file, readOptions, Name, isLinear);
        }

        string[][] pairs = ArgumentText.IsNumber(points, out _)
            ? [["0", points]]
            : [.. ArgumentText.List(points).Select(pair => pair.Split(':'))];
        if (pairs.Any(pair => pair.Length != 2))
        {
            throw new ModelException(
                $"{Name} is a series. Write time:value pairs such as 0:1,30:0.5, or one number, or @file.");
        }

        double[] times = [.. pairs.Select(pair => ReadNumber(pair[0]))];
        double[] values = [.. pairs.Select(pair => ReadNumber(pair[1]))];
        return Setting.Naming(Name, () => isLinear ? Series.Linear(times, values) : Series.Steps(times, values));
    }

    string? FileIn(string text) =>
        text.StartsWith('@') ? Path.Combine(Path.GetDirectoryName(setting.File) ?? "", text[1..]) : null;
}
