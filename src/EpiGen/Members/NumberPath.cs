using EpiGen.Contract;

namespace EpiGen;

/// <summary>One settable number of a model: <c>Beta</c>, <c>I</c>, <c>Alpha[core]</c> or <c>Period.Mean</c>.</summary>
internal sealed class NumberPath
{
    readonly ValuePath value;
    readonly string? sojournParameter;

    NumberPath(ValuePath value, string? sojournParameter, (double Min, double Max) bounds)
    {
        (this.value, this.sojournParameter) = (value, sojournParameter);
        Name = sojournParameter is null ? value.Name : $"{value.Name}.{sojournParameter}";
        (Min, Max) = bounds;
    }

    /// <summary>The name as the model spells it.</summary>
    public string Name { get; }

    public int Member => value.Member;

    /// <summary>The lower bound. A sojourn's parameter may have to stay above it, as a shape does above 0.</summary>
    public double Min { get; }

    public double Max { get; }

    public static NumberPath Parse(IModel model, string text)
    {
        ArgumentNullException.ThrowIfNull(model);
        PathText path = PathText.Parse(text);
        ValuePath value = ValuePath.Parse(model, path);
        ModelMember declared = model.Info.Members[value.Member];
        switch (value.Get(model))
        {
            case double when path.Part is null:
                double least = declared.Kind == MemberKind.Compartment ? Math.Max(declared.Min, 0) : declared.Min;
                return new(value, null, (least, declared.Max));
            case double:
                throw new ModelException($"{value.Name} is a plain number. Leave out '.{path.Part}'.");
            case Sojourn sojourn:
                string parameter = FindParameter(value.Name, sojourn, path.Part);

                // The bounds that a sojourn member declares are those of its mean.
                return new(value, parameter, sojourn.BoundsOf(parameter, (Math.Max(declared.Min, 0), declared.Max)));
            case Array { Length: > 0 } array:
                string element = PathText.FirstElement(value.Name, ValuePath.AxesOf(model, value.Member));
                string part = array is Sojourn[]? $".{path.Part ?? "Mean"}" : "";
                throw new ModelException($"{value.Name} is an array. Name one element, such as {element}{part}.");
            default:
                throw new ModelException(
                    $"{value.Name} is not a single number. Name a parameter or a compartment that is.");
        }
    }

    public double Get(IModel model) =>
        sojournParameter is null ? (double)value.Get(model)! : SojournIn(model).GetParameter(sojournParameter);

    /// <summary>A copy of the model with this number changed.</summary>
    public IModel Set(IModel model, double number)
    {
        if (sojournParameter is null)
        {
            return value.Set(model, number);
        }

        try
        {
            return value.Set(model, SojournIn(model).WithParameter(sojournParameter, number));
        }
        catch (ModelException refusal)
        {
            throw new ModelException(Text.Of($"{Name} cannot be {number}. {refusal.Message}"), refusal);
        }
    }

    /// <summary>A copy of the model with several numbers changed, each to its value whatever their order.</summary>
    public static IModel SetAll(IModel model, IReadOnlyList<NumberPath> paths, ReadOnlySpan<double> numbers)
    {
        List<(NumberPath Path, double Number)> last = [];
        for (int index = 0; index < paths.Count; index++)
        {
            NumberPath path = paths[index];
            if (path.sojournParameter is { } parameter && path.SojournIn(model).IsSetLast(parameter, numbers[index]))
            {
                last.Add((path, numbers[index]));
            }
            else
            {
                model = path.Set(model, numbers[index]);
            }
        }

        return last.Aggregate(model, (changed, change) => change.Path.Set(changed, change.Number));
    }

    public override string ToString() => Name;

    Sojourn SojournIn(IModel model) => (Sojourn)value.Get(model)!;

    static string FindParameter(string name, Sojourn sojourn, string? typed)
    {
        string[] parameters = sojourn.IsDefault ? [] : [.. sojourn.SettableNames];
        if (typed is not null && NameMatch.IndexOf(typed, parameters) is >= 0 and int found)
        {
            return parameters[found];
        }

        string choices = string.Join(" or ", parameters.Select(parameter => $"{name}.{parameter}"));
        throw new ModelException(parameters.Length == 0
            ? $"{name} is a waiting time without parameters. Give it a family first, such as {name}=gamma(5,2)."
            : $"{name} is the waiting time {sojourn}. Name {choices}.");
    }
}
