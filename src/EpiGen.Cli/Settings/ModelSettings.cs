namespace EpiGen.Cli.Settings;

/// <summary>Applies settings to a model, with the same result in any order of flags.</summary>
internal sealed class ModelSettings(ReadOptions readOptions)
{
    // Each stage may need those before it: an array is sized by its axes, which may be computed from numbers.
    enum Stage
    {
        WithoutAxes,
        OverAxes,
        Element,
        SojournParameter,
    }

    /// <summary>A member that a layer sets as a whole is no longer touched by the layers before it.</summary>
    public IModel Apply(IModel model, params IEnumerable<IEnumerable<Setting>> layers)
    {
        List<Step> steps = [];
        foreach (IEnumerable<Setting> layer in layers)
        {
            Step[] later = [.. layer.Select(setting => Setting.Naming(setting.File, () => Plan(model.Info, setting)))];
            steps.RemoveAll(step => later.Any(other => other.Member == step.Member && other.Stage <= Stage.OverAxes));
            steps.AddRange(later);
        }

        IModel changed =
            steps.Where(step => step.Stage <= Stage.OverAxes).OrderBy(step => step.Stage).Aggregate(model, Take);
        CheckArrays(model, changed, [.. steps.Where(step => step.Stage == Stage.OverAxes).Select(step => step.Member)]);
        changed = steps.Where(step => step.Stage == Stage.Element).Aggregate(changed, Take);
        (MemberPath Path, double Number)[] numbers = [.. steps.Where(step => step.Stage == Stage.SojournParameter)
            .Select(step => ReadNumber(changed, step.Setting))];
        return MemberPath.SetNumbers(
            changed, [.. numbers.Select(each => each.Path)], [.. numbers.Select(each => each.Number)]);
    }

    static (MemberPath, double) ReadNumber(IModel model, Setting setting) => Setting.Naming(setting.File, () =>
    {
        var path = MemberPath.ParseNumber(model, setting.Name);
        return (path, ArgumentText.Number(setting.Value, path.Name));
    });

    static Step Plan(ModelInfo info, Setting setting)
    {
        (int member, bool hasLabels, bool hasPart) = MemberPath.Outline(info, setting.Name);
        Stage stage = hasPart ? Stage.SojournParameter
            : hasLabels ? Stage.Element
            : info.Members[member].Axes.Count > 0 ? Stage.OverAxes
            : Stage.WithoutAxes;
        return new(setting, member, stage);
    }

    IModel Take(IModel model, Step step) => Setting.Naming(step.Setting.File, () =>
    {
        var target = MemberPath.Parse(model, step.Setting.Name);
        return target.SetValue(model, new ValueReader(model, target, step.Setting, readOptions).Read());
    });

    void CheckArrays(IModel before, IModel after, HashSet<int> set)
    {
        IReadOnlyList<ModelMember> members = before.Info.Members;
        foreach (int axis in ModelShape.Of(before.Info).MembersOf(MemberKind.Axis))
        {
            if (before.GetValue(axis) is not Axis old || after.GetValue(axis) is not Axis now || old.Equals(now))
            {
                continue;
            }

            int[] unset = [.. Enumerable.Range(0, members.Count).Where(member =>
                members[member].IsSettable && members[member].Axes.Contains(axis) && !set.Contains(member))];
            string names = string.Join(", ", unset.Select(member => members[member].Name));
            if (unset.Length > 0 && old.Count != now.Count)
            {
                throw new ModelException($"{members[axis].Name} now has {now.Count} groups, so set {names} too. "
                    + $"One number fills a whole array, as in --set {members[unset[0]].Name}=0.");
            }

            if (unset.Length > 0)
            {
                readOptions.Warn($"{members[axis].Name} has new labels, and {names} keep their values by position.");
            }
        }
    }

    sealed record Step(Setting Setting, int Member, Stage Stage);
}
