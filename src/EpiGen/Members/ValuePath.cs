using EpiGen.Contract;

namespace EpiGen;

/// <summary>A settable member, or one element of it: <c>Period</c>, <c>Alpha</c>, <c>Contacts[a,b]</c>.</summary>
internal sealed class ValuePath
{
    readonly int[] positions;

    ValuePath(int member, string name, int[] positions) => (Member, Name, this.positions) = (member, name, positions);

    public int Member { get; }

    /// <summary>The name as the model spells it.</summary>
    public string Name { get; }

    public bool IsElement => positions.Length > 0;

    public static ValuePath Parse(IModel model, PathText text)
    {
        int member = FindMember(model.Info, text);
        string name = model.Info.Members[member].Name;
        if (text.Labels is null)
        {
            return new(member, name, []);
        }

        Axis[] axes = AxesOf(model, member);
        int[] positions = text.FindPositions(name, axes);
        return new(member, $"{name}[{string.Join(",", axes.Select((axis, at) => axis[positions[at]]))}]", positions);
    }

    public static int FindMember(ModelInfo info, PathText text) => text.FindMember(
        info,
        member => member.IsSettable,
        member => $"{member.Name} is computed, so it cannot be set. Set what it is computed from.");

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

    public object? Get(IModel model) => IsElement ? ArrayIn(model).GetValue(positions) : model.GetValue(Member);

    public IModel Set(IModel model, object value)
    {
        if (!IsElement)
        {
            return model.WithValue(Member, value);
        }

        var copy = (Array)ArrayIn(model).Clone();
        copy.SetValue(value, positions);
        return model.WithValue(Member, copy);
    }

    Array ArrayIn(IModel model) =>
        model.GetValue(Member) is Array array && positions.Index().All(at => at.Item < array.GetLength(at.Index))
            ? array
            : throw new ModelException(
                $"{Name} does not exist, as the array is smaller than its axis. Set the whole array.");
}
