namespace EpiGen.Cli.Describe;

/// <summary>The flow diagram as a Mermaid flowchart.</summary>
internal static class MermaidDiagram
{
    // Nodes go by number, as a member's name may be a word of Mermaid's own, such as "end".
    public static string Of(ModelInfo info)
    {
        List<string> lines = ["flowchart LR"];
        foreach (int index in ModelShape.Of(info).MembersOf(MemberKind.Compartment))
        {
            string name = ModelDescription.NameWithAxes(info, info.Members[index]);
            lines.Add($"    c{index}[\"{name}\"]{(info.Members[index].IsInfected ? ":::infected" : "")}");
        }

        foreach (ModelMember member in info.Members)
        {
            foreach (Transfer transfer in member.Transfers)
            {
                string label = FlowLayout.LabelOf(member, transfer);
                string arrow =
                    member.Kind switch { MemberKind.Sojourn => "==>", MemberKind.Pulse => "-.->", _ => "-->" };
                lines.Add($"    {Node(transfer.From)} {arrow}|\"{label}\"| {Node(transfer.To)}");
            }
        }

        lines.Add("    classDef infected fill:#fbe3d6,stroke:#d55e00");
        return string.Join("\n", lines);

        string Node(int member) => member < 0 ? $"outside{lines.Count}((\" \"))" : $"c{member}";
    }
}
