namespace EpiGen.Description;

/// <summary>A model class with its axes sized: the number and the names of its elements. Immutable.</summary>
internal sealed class ModelShape
{
    static readonly ConditionalWeakTable<ModelInfo, ModelShape> Unsized = [];

    readonly ModelMember[] members;
    readonly Axis?[] axes;
    readonly int[] firstColumns, counts;
    readonly int[] outputs;
    readonly int[] columnMembers;
    Dictionary<string, int>? columnsByName;

    ModelShape(ModelInfo info, Axis?[] axes)
    {
        Info = info;
        members = [.. info.Members];
        this.axes = axes;
        firstColumns = new int[members.Length];
        counts = [.. Enumerable.Range(0, members.Length).Select(CountElements)];
        outputs = [.. MembersOf(MemberKind.Output)];
        int[] transfers = [.. Where(member => member.IsTransfer)];
        columnMembers = [.. MembersOf(MemberKind.Compartment), .. outputs, .. transfers];
        long columns = 0;
        foreach (int member in columnMembers)
        {
            firstColumns[member] = (int)Math.Min(columns, int.MaxValue);
            columns += CountOf(member);
        }

        ColumnCount = (int)Math.Min(columns, int.MaxValue);
        FirstFlowColumn = transfers.Length > 0 ? firstColumns[transfers[0]] : ColumnCount;
        FirstOutputColumn = outputs.Length > 0 ? firstColumns[outputs[0]] : FirstFlowColumn;
        HasSingularOutput = outputs.Any(output => !members[output].IsRegular);
    }

    public ModelInfo Info { get; }

    /// <summary>The number of series in a result.</summary>
    public int ColumnCount { get; }

    public int FirstOutputColumn { get; }

    public int FirstFlowColumn { get; }

    /// <summary>Whether an output may throw, or be NaN although all that it reads is finite.</summary>
    public bool HasSingularOutput { get; }

    public ReadOnlySpan<int> Outputs => outputs;

    /// <summary>The columns of a result: compartments, so that they are their slots; outputs; transfers.</summary>
    public IReadOnlyList<string> ColumnNames => field ??= [.. columnMembers.SelectMany(NamesOf)];

    /// <summary>A class before its axes are known.</summary>
    public static ModelShape Of(ModelInfo info) =>
        Unsized.GetValue(info, static key => new(key, new Axis?[key.Members.Count]));

    public ModelMember Member(int member) => members[member];

    public IEnumerable<int> MembersOf(MemberKind kind) => Where(member => member.Kind == kind);

    public bool IsOutput(int column) => column >= FirstOutputColumn && column < FirstFlowColumn;

    public int ColumnOf(int member) => firstColumns[member];

    public IEnumerable<int> ColumnsOf(int member) => Enumerable.Range(ColumnOf(member), CountOf(member));

    /// <summary>The first column with exactly this name, or −1.</summary>
    public int ColumnOf(string name) =>
        (columnsByName ??= ColumnNames.Index().DistinctBy(column => column.Item)
            .ToDictionary(column => column.Item, column => column.Index)).GetValueOrDefault(name, -1);

    /// <summary>The column of a typed <c>Infection</c> or <c>I[core]</c>, or those of all of <c>I</c>.</summary>
    public int[] FindColumns(string text)
    {
        PathText path = PathText.Parse(text);
        int member = path.FindMember(
            Info,
            each => each.Kind is MemberKind.Compartment or MemberKind.Output || each.IsTransfer,
            each => $"{each.Name} is not a result. Name a compartment, a flow or an output.");
        if (path.Part is not null)
        {
            throw new ModelException($"{members[member].Name} is a plain column. Leave out '.{path.Part}'.");
        }

        if (path.Labels is null)
        {
            return [.. ColumnsOf(member)];
        }

        int[] positions = path.FindPositions(members[member].Name, [.. members[member].Axes.Select(at => axes[at]!)]);
        return [ColumnOf(member) + new ElementIndex(this, member).Of(positions)];
    }

    public Axis? AxisOf(int member, int dimension) =>
        dimension < members[member].Axes.Count ? axes[members[member].Axes[dimension]] : null;

    public int CountOf(int member) => counts[member];

    /// <summary>Such as <c>S</c>, <c>I[core]</c> or <c>S[young,north]</c>.</summary>
    public string NameOf(int member, int element)
    {
        string[] labels = new string[members[member].Axes.Count];
        for (int dimension = labels.Length - 1; dimension >= 0; dimension--)
        {
            Axis axis = AxisOf(member, dimension)!;
            labels[dimension] = axis[element % axis.Count];
            element /= axis.Count;
        }

        return labels.Length == 0 ? members[member].Name : $"{members[member].Name}[{string.Join(",", labels)}]";
    }

    public IEnumerable<string> NamesOf(int member) =>
        Enumerable.Range(0, CountOf(member)).Select(element => NameOf(member, element));

    /// <summary>The member and element in a column. A compartment's column is its slot.</summary>
    public (int Member, int Element) Locate(int column)
    {
        int member = columnMembers.Last(member => firstColumns[member] <= column);
        return (member, column - firstColumns[member]);
    }

    public string NameOf(int column)
    {
        (int member, int element) = Locate(column);
        return NameOf(member, element);
    }

    /// <summary>The first axis member in which another shape of the same class differs, or −1.</summary>
    public int FirstDifferentAxis(ModelShape other) =>
        axes.AsSpan().CommonPrefixLength(other.axes) is int same && same < axes.Length ? same : -1;

    public ModelShape With(int member, Axis axis)
    {
        if (axis.Equals(axes[member]))
        {
            return this;
        }

        Axis?[] changed = [.. axes];
        changed[member] = axis;
        return new(Info, changed);
    }

    int CountElements(int member)
    {
        long count = 1;
        for (int dimension = 0; dimension < members[member].Axes.Count; dimension++)
        {
            count = Math.Min(count * (AxisOf(member, dimension)?.Count ?? 0), int.MaxValue);
        }

        return (int)count;
    }

    IEnumerable<int> Where(Func<ModelMember, bool> test) =>
        Enumerable.Range(0, members.Length).Where(member => test(members[member]));
}
