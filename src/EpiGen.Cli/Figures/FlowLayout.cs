namespace EpiGen.Cli.Figures;

/// <summary>All the transfers from one compartment member to another, or from or to outside (−1).</summary>
internal sealed record FlowArrow(int From, int To, IReadOnlyList<string> Labels, MemberKind Kind);

/// <summary>
/// A row of the flow diagram: compartments that flows connect, in order of declaration. An arrow to the next box is
/// straight, births and deaths are below, and all others are bridges above, the shorter beneath the longer.
/// </summary>
internal sealed class FlowLayout
{
    FlowLayout(int[] boxes, IEnumerable<FlowArrow> arrows)
    {
        Boxes = boxes;
        Arrows = [.. arrows.Where(arrow => boxes.Contains(arrow.From) || boxes.Contains(arrow.To))];
        foreach (FlowArrow arrow in Arrows.Where(IsBridge).OrderBy(arrow => Right(arrow) - Left(arrow)))
        {
            Bridges[arrow] =
                1 + Bridges.Where(other => Overlap(other.Key, arrow)).Select(other => other.Value).Append(0).Max();
        }
    }

    public int[] Boxes { get; }

    public FlowArrow[] Arrows { get; }

    /// <summary>The level of each bridge, from 1.</summary>
    public Dictionary<FlowArrow, int> Bridges { get; } = [];

    public static FlowLayout[] RowsOf(ModelInfo info)
    {
        FlowArrow[] arrows =
        [
            .. info.Members.SelectMany(member => member.Transfers, (member, transfer) => (member, transfer))
                .GroupBy(each => (each.transfer.From, each.transfer.To))
                .Select(ends => new FlowArrow(
                    ends.Key.From,
                    ends.Key.To,
                    [.. ends.Select(each => LabelOf(each.member, each.transfer)).Distinct()],
                    ends.Select(each => each.member.Kind).Distinct().ToArray() is [MemberKind kind]
                        ? kind
                        : MemberKind.Flow)),
        ];
        int[] groups = [.. Enumerable.Range(0, info.Members.Count)];
        foreach (FlowArrow arrow in arrows.Where(arrow => arrow.From >= 0 && arrow.To >= 0))
        {
            groups.AsSpan().Replace(groups[arrow.To], groups[arrow.From]);
        }

        return
        [
            .. ModelShape.Of(info).MembersOf(MemberKind.Compartment)
                .GroupBy(member => groups[member]).Select(boxes => new FlowLayout([.. boxes], arrows)),
        ];
    }

    /// <summary>The flow's name, with the share that this transfer takes.</summary>
    public static string LabelOf(ModelMember flow, Transfer transfer)
    {
        bool isSplit = flow.Transfers.Any(other => other.From == transfer.From && other.Share is not null);
        return transfer.Share is { } share ? $"{flow.Name} × {share}" : isSplit ? $"{flow.Name}, the rest" : flow.Name;
    }

    public int PlaceOf(int member) => Array.IndexOf(Boxes, member);

    public FlowArrow? Between(int from, int to) => Arrows.FirstOrDefault(arrow => arrow.From == from && arrow.To == to);

    /// <summary>Where a bridge meets the top of a box, from 0 to 1, so that bridges from one box never cross.</summary>
    public double PortOf(FlowArrow bridge, bool isStart)
    {
        int box = isStart ? bridge.From : bridge.To;
        List<(FlowArrow Bridge, bool IsStart)> ports =
        [
            .. Bridges.Keys.SelectMany(other => (bool[])[true, false], (other, starts) => (other, starts))
                .Where(port => (port.starts ? port.other.From : port.other.To) == box)
                .OrderBy(port => Heading(port.other, port.starts) / (double)Bridges[port.other]),
        ];
        return (ports.IndexOf((bridge, isStart)) + 1.0) / (ports.Count + 1);
    }

    bool IsBridge(FlowArrow arrow) => arrow.From >= 0 && arrow.To >= 0 && PlaceOf(arrow.To) != PlaceOf(arrow.From) + 1;

    /// <summary>Seen from one end of a bridge, whether the other lies to the left (−1) or to the right (1).</summary>
    int Heading(FlowArrow bridge, bool fromStart) =>
        Math.Sign(PlaceOf(bridge.To) - PlaceOf(bridge.From)) * (fromStart ? 1 : -1);

    int Left(FlowArrow arrow) => Math.Min(PlaceOf(arrow.From), PlaceOf(arrow.To));

    int Right(FlowArrow arrow) => Math.Max(PlaceOf(arrow.From), PlaceOf(arrow.To));

    bool Overlap(FlowArrow shorter, FlowArrow longer) => shorter.From == shorter.To
        ? Left(longer) <= Left(shorter) && Left(shorter) <= Right(longer)
        : Left(shorter) < Right(longer) && Left(longer) < Right(shorter);
}
