using EpiGen.Cli.Settings;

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
    public Table AllMembers()
    {
        var table = new Table("name", "kind", "value", "unit", "min", "max", "summary");
        foreach ((int index, ModelMember member) in Members.Index())
        {
            Field value = !HasValue(member) ? default
                : model.GetValue(index) is double number ? (Field)number
                : (Field)ValueWriter.ToShortText(model.GetValue(index));
            table.Add(member.Name, KindOf(member), value, member.Unit, Finite(member.Min),
                Finite(member.Max), member.Summary);
        }

        return table;
    }

    static IEnumerable<(string, Table)> WithRows(params (string Title, Table Table)[] tables) =>
        tables.Where(each => each.Table.Rows.Count > 0);

    public static double? Finite(double bound) => double.IsFinite(bound) ? bound : null;

    Table ValueTable(string valueHeader, params MemberKind[] kinds)
    {
        var table = new Table("Name", valueHeader, "Unit", "Range", "Notes");
        foreach ((int index, ModelMember member) in Members.Index().Where(each => kinds.Contains(each.Item.Kind)))
        {
            string? value = HasValue(member) ? ValueWriter.ToShortText(model.GetValue(index)) : null;
            table.Add(NameWithAxes(model.Info, member), value, member.Unit, RangeOf(member), NotesOn(member));
        }

        return table;
    }

    Table FlowTable()
    {
        var table = new Table("Name", "Kind", "Moves", "Notes");
        foreach (ModelMember member in Members.Where(member => member.IsTransfer))
        {
            string moves = string.Join(", ", member.Transfers.Select(Describe));
            table.Add(NameWithAxes(model.Info, member), KindOf(member), moves, member.Summary);
        }

        return table;
    }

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
