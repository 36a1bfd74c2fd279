namespace EpiGen.Cli.Describe;

/// <summary>A model's members as tables for people.</summary>
internal sealed class ModelDescription(IModel model)
{
    IReadOnlyList<ModelMember> Members => model.Info.Members;

    /// <summary>The tables of the members that have values, with their titles.</summary>
    public IEnumerable<(string Title, Table Table)> ValueTables => WithRows(
        ("Axes", ValueTable("Groups", MemberKind.Axis)),
        ("Compartments", ValueTable("At the start", MemberKind.Compartment, MemberKind.Time)),
        ("Parameters", ValueTable("Value", MemberKind.Parameter)));

    public IEnumerable<(string Title, Table Table)> Tables =>
        [.. ValueTables, .. WithRows(("Flows", FlowTable()), ("Outputs", ValueTable("Value", MemberKind.Output)))];

    public static bool HasValue(ModelMember member) =>
        member.Kind is MemberKind.Axis or MemberKind.Time or MemberKind.Compartment or MemberKind.Parameter;

    public static string KindOf(ModelMember member) =>
        member.Kind == MemberKind.InitialAges ? "initialAges" : member.Kind.ToString().ToLowerInvariant();

    /// <summary>Such as <c>Contacts[Age,Age]</c>.</summary>
    public static string NameWithAxes(ModelInfo info, ModelMember member) =>
        member.Axes.Count == 0
            ? member.Name
            : $"{member.Name}[{string.Join(",", member.Axes.Select(axis => info.Members[axis].Name))}]";

    /// <summary>Every member in one table.</summary>
    public Table AllMembers() => new Table("name", "kind", "value", "unit", "min", "max", "summary")
        .With(Members.Index(), each =>
        {
            (int index, ModelMember member) = each;
            Field value = HasValue(member) && model.GetValue(index) is double number ? (Field)number : ValueOf(index);
            return [member.Name, KindOf(member), value, member.Unit, Finite(member.Min), Finite(member.Max),
                member.Summary];
        });

    static IEnumerable<(string, Table)> WithRows(params (string Title, Table Table)[] tables) =>
        tables.Where(each => each.Table.Rows.Count > 0);

    public static double? Finite(double bound) => double.IsFinite(bound) ? bound : null;

    string? ValueOf(int member) => HasValue(Members[member]) ? ValueWriter.ToShortText(model.GetValue(member)) : null;

    Table ValueTable(string valueHeader, params MemberKind[] kinds) =>
        new Table("Name", valueHeader, "Unit", "Range", "Notes").With(
            Members.Index().Where(each => kinds.Contains(each.Item.Kind)),
            each => [NameOf(each.Item), ValueOf(each.Index), each.Item.Unit, RangeOf(each.Item), NotesOn(each.Item)]);

    Table FlowTable() => new Table("Name", "Kind", "Moves", "Notes").With(
        Members.Where(member => member.IsTransfer),
        flow => [NameOf(flow), KindOf(flow), string.Join(", ", flow.Transfers.Select(Describe)), flow.Summary]);

    string NameOf(ModelMember member) => NameWithAxes(model.Info, member);

    string Describe(Transfer transfer) =>
        $"{EndName(transfer.From)} → {EndName(transfer.To)}" + (transfer.Share is { } share ? $" ({share})" : "");

    string EndName(int member) => member < 0 ? "outside" : Members[member].Name;

    static string? RangeOf(ModelMember member) => (Finite(member.Min), Finite(member.Max)) switch
    {
        ({ } min, { } max) => $"{NumberText.Short(min)} to {NumberText.Short(max)}",
        ({ } min, null) when member.Kind == MemberKind.Parameter => $"≥ {NumberText.Short(min)}",
        (null, { } max) => $"≤ {NumberText.Short(max)}",
        _ => null,
    };

    static string? NotesOn(ModelMember member)
    {
        string?[] notes =
        [
            member.Kind == MemberKind.Time ? "The clock." : null,
            member.IsInfected ? "Infected." : null,
            HasValue(member) && !member.IsSettable ? "Computed." : null,
            member.Summary,
        ];
        return string.Join(" ", notes.OfType<string>()) is { Length: > 0 } text ? text : null;
    }
}
