namespace EpiGen.Members;

/// <summary>
/// What a typed name stands for: a settable member (<c>Beta</c>, <c>Alpha</c>), one element of it
/// (<c>Contacts[a,b]</c>), or a parameter of the waiting time that is there (<c>Period.Mean</c>).
/// </summary>
internal sealed class MemberPath(int member, string valueName, int[] positions, string? part)
{
    readonly string valueName = valueName;

    public int Member { get; } = member;

    /// <summary>The parameter of a waiting time, if one is named.</summary>
    public string? Part { get; private set; } = part;

    /// <summary>The name as the model spells it.</summary>
    public string Name => Part is null ? valueName : $"{valueName}.{Part}";

    /// <summary>The lower bound of a number. It may have to stay above it, as a shape does above 0.</summary>
    public double Min { get; private set; }

    public double Max { get; private set; }

    /// <summary>What a name says before the axes are known.</summary>
    public static (int Member, bool HasLabels, bool HasPart) Outline(ModelInfo info, string text)
    {
        PathText path = PathText.Parse(text);
        return (FindSettable(info, path), path.Labels is not null, path.Part is not null);
    }

    /// <summary>Finds a value of any type. The <see cref="Part"/> stays as it was typed.</summary>
    public static MemberPath Parse(IModel model, string text)
    {
        ArgumentNullException.ThrowIfNull(model);
        PathText path = PathText.Parse(text);
        int member = FindSettable(model.Info, path);
        string name = model.Info.Members[member].Name;
        if (path.Labels is null)
        {
            return new(member, name, [], path.Part);
        }

        Axis[] axes = AxesOf(model, member);
        int[] positions = path.FindPositions(name, axes);
        string labels = string.Join(",", axes.Select((axis, dimension) => axis[positions[dimension]]));
        return new(member, $"{name}[{labels}]", positions, path.Part);
    }

    /// <summary>Finds one number and its bounds, and refuses anything else.</summary>
    public static MemberPath ParseNumber(IModel model, string text)
    {
        MemberPath path = Parse(model, text);
        (string name, ModelMember declared) = (path.valueName, model.Info.Members[path.Member]);
        (double, double) notNegative = (Math.Max(declared.Min, 0), declared.Max);
        switch (path.GetValue(model))
        {
            case double when path.Part is null:
                (path.Min, path.Max) =
                    declared.Kind == MemberKind.Compartment ? notNegative : (declared.Min, declared.Max);
                return path;
            case double:
                throw new ModelException($"{name} is a plain number. Leave out '.{path.Part}'.");
            case Sojourn sojourn:
                // The bounds that a sojourn member declares are those of its mean.
                path.Part = FindParameter(name, sojourn, path.Part);
                (path.Min, path.Max) = sojourn.BoundsOf(path.Part, ofMean: notNegative);
                return path;
            case Array { Length: > 0 } array:
                string element = PathText.FirstElement(name, AxesOf(model, path.Member));
                string part = array is Sojourn[]? $".{path.Part ?? "Mean"}" : "";
                throw new ModelException($"{name} is an array. Name one element, such as {element}{part}.");
            default:
                throw new ModelException($"{name} is not a single number. Name a parameter or a compartment that is.");
        }
    }

    /// <summary>The labels of an array's elements. Without a declared axis they are 0, 1, 2 and so on.</summary>
    public static Axis[] AxesOf(IModel model, int member)
    {
        if (model.Info.Members[member].Axes is { Count: > 0 } declared)
        {
            return [.. declared.Select(axis => model.GetValue(axis) as Axis
                ?? throw new ModelException($"{model.Info.Members[axis].Name} is null. Give it a value."))];
        }

        return model.GetValue(member) is Array { Length: > 0 } array
            ? [.. Enumerable.Range(0, array.Rank).Select(dimension => Axis.Of(array.GetLength(dimension)))]
            : [];
    }

    /// <summary>The waiting times among an instance's parameters.</summary>
    public static IEnumerable<(int Member, int Element, Sojourn Sojourn)> SojournsOf(IModel model) =>
        from member in ModelShape.Of(model.Info).MembersOf(MemberKind.Parameter)
        let value = model.GetValue(member)
        from element in (value is Sojourn one ? [one] : value as Sojourn[] ?? []).Index()
        select (member, element.Index, element.Item);

    /// <summary>A copy of the model with several numbers changed, each to its value whatever their order.</summary>
    public static IModel SetNumbers(IModel model, IReadOnlyList<MemberPath> paths, ReadOnlySpan<double> numbers)
    {
        List<(MemberPath Path, double Number)> last = [];
        for (int index = 0; index < paths.Count; index++)
        {
            MemberPath path = paths[index];
            if (path.Part is not null && path.SojournIn(model).IsSetLast(path.Part, numbers[index]))
            {
                last.Add((path, numbers[index]));
            }
            else
            {
                model = path.SetNumber(model, numbers[index]);
            }
        }

        return last.Aggregate(model, (changed, change) => change.Path.SetNumber(changed, change.Number));
    }

    /// <summary>The member or element as a whole, whatever the <see cref="Part"/>.</summary>
    public object? GetValue(IModel model) =>
        positions.Length > 0 ? ArrayIn(model).GetValue(positions) : model.GetValue(Member);

    /// <summary>A copy of the model with the member or element replaced.</summary>
    public IModel SetValue(IModel model, object value)
    {
        if (positions.Length == 0)
        {
            return model.WithValue(Member, value);
        }

        var copy = (Array)ArrayIn(model).Clone();
        copy.SetValue(value, positions);
        return model.WithValue(Member, copy);
    }

    public double GetNumber(IModel model) =>
        Part is null ? (double)GetValue(model)! : SojournIn(model).GetParameter(Part);

    /// <summary>A copy of the model with this number changed.</summary>
    public IModel SetNumber(IModel model, double number)
    {
        try
        {
            return SetValue(model, Part is null ? number : SojournIn(model).WithParameter(Part, number));
        }
        catch (ModelException refusal) when (Part is not null)
        {
            throw new ModelException(Text.Of($"{Name} cannot be {number}. {refusal.Message}"), refusal);
        }
    }

    public override string ToString() => Name;

    static int FindSettable(ModelInfo info, PathText path) => path.FindMember(
        info,
        member => member.IsSettable,
        member => $"{member.Name} is computed, so it cannot be set. Set what it is computed from.");

    static string FindParameter(string name, Sojourn sojourn, string? typed)
    {
        IReadOnlyList<string> parameters = sojourn.IsDefault ? [] : sojourn.SettableNames;
        if (typed is not null && NameMatch.IndexOf(typed, parameters) is >= 0 and int found)
        {
            return parameters[found];
        }

        string choices = string.Join(" or ", parameters.Select(parameter => $"{name}.{parameter}"));
        throw new ModelException(parameters.Count == 0
            ? $"{name} is a waiting time without parameters. Give it a family first, such as {name}=gamma(5,2)."
            : $"{name} is the waiting time {sojourn}. Name {choices}.");
    }

    Sojourn SojournIn(IModel model) => (Sojourn)GetValue(model)!;

    Array ArrayIn(IModel model) =>
        model.GetValue(Member) is Array array && positions.Index().All(at => at.Item < array.GetLength(at.Index))
            ? array
            : throw new ModelException(
                $"{valueName} does not exist, as the array is smaller than its axis. Set the whole array.");
}
