using System.Xml.Linq;

namespace EpiGen.Cli.Figures;

/// <summary>Draws the compartments as boxes and the flows as arrows.</summary>
internal sealed class FlowDiagram(ModelInfo info)
{
    const double BoxHeight = 44;
    const double NameSize = 17;
    const double LabelSize = 12.5;
    const double LineHeight = 15;
    const double Stub = 30;
    const double Margin = 8;
    const double Corner = 8;
    const double HeadLength = 9;

    readonly List<XElement> shapes = [];
    readonly Dictionary<int, (double Left, double Width)> boxes = [];
    (double Least, double Most) extent;

    public static XElement Draw(ModelInfo info)
    {
        var diagram = new FlowDiagram(info);
        double bottom =
            FlowLayout.RowsOf(info).Aggregate(0.0, (top, row) => diagram.DrawRow(row, top + Margin) + Margin);
        (double least, double most) = diagram.extent;
        XElement group = Svg.Element(
            "g", ("transform", Text.Of($"translate({Margin - least:F1} 0)")), ("font-family", Ink.Font),
            ("fill", "#222")).With(diagram.shapes);
        return Svg.Root(Math.Ceiling(most - least + 2 * Margin), Math.Ceiling(bottom), [group]);
    }

    static double WidthOf(FlowArrow? arrow) => arrow?.Labels.Max(label => Ink.WidthOf(label, LabelSize)) ?? 0;

    /// <summary>Returns the bottom of the row.</summary>
    double DrawRow(FlowLayout row, double top)
    {
        int bridgeLines = row.Bridges.Keys.Select(bridge => bridge.Labels.Count).Append(0).Max();
        int otherLines = row.Arrows.Where(arrow => arrow.To >= 0).Select(arrow => arrow.Labels.Count).Append(1).Max();
        double level = 13 + LineHeight * bridgeLines;
        top += Math.Max(
            level * row.Bridges.Values.Append(0).Max() + LineHeight * bridgeLines, LineHeight * (otherLines - 1));
        PlaceBoxes(row, top);
        double bottom = top + BoxHeight;
        foreach (FlowArrow arrow in row.Arrows)
        {
            if (row.Bridges.TryGetValue(arrow, out int height))
            {
                DrawBridge(row, arrow, top, top - level * height);
            }
            else if (arrow.From >= 0 && arrow.To >= 0 || arrow.To == row.Boxes[0])
            {
                double end = boxes[arrow.To].Left;
                double start = arrow.From >= 0 ? At(arrow.From, 1) : end - WidthOf(arrow) - 24;
                DrawArrow(arrow, Text.Of($"M{start:F1} {top + BoxHeight / 2:F1}"), (end, top + BoxHeight / 2), (1, 0));
                DrawLabels(arrow, (start + end) / 2 - 3,
                    top + BoxHeight / 2 - 8 - LineHeight * (arrow.Labels.Count - 1), 0.5);
                Include(start, end);
            }
            else
            {
                DrawStub(row, arrow, top + BoxHeight);
                bottom = Math.Max(bottom, top + BoxHeight + Stub + LineHeight * arrow.Labels.Count + 3);
            }
        }

        return bottom;
    }

    void PlaceBoxes(FlowLayout row, double top)
    {
        int previous = -1;
        foreach (int box in row.Boxes)
        {
            ModelMember member = info.Members[box];
            string axes = string.Join(", ", member.Axes.Select(axis => info.Members[axis].Name));
            double width =
                Math.Max(58, 22 + Math.Max(Ink.WidthOf(member.Name, NameSize), Ink.WidthOf(axes, LabelSize)));
            double left = previous < 0 ? 0 : LeftAfter(row, previous, box, width);
            boxes[previous = box] = (left, width);
            Include(left, left + width);
            shapes.Add(Svg.Element(
                "rect", ("x", left), ("y", top), ("width", width), ("height", BoxHeight), ("rx", 6),
                ("stroke-width", 1.5), ("fill", member.IsInfected ? "#fbe3d6" : "#e3eff7"),
                ("stroke", member.IsInfected ? "#d55e00" : "#0072b2")));
            Write(member.Name, left + width / 2, top + (axes.Length > 0 ? 21 : 28), NameSize, 0.5);
            Write(axes, left + width / 2, top + 36, LabelSize - 1, 0.5);
        }
    }

    /// <summary>Where a box begins, so that labels between it and the last, and those below both, have room.</summary>
    double LeftAfter(FlowLayout row, int previous, int box, double width)
    {
        double between = Math.Max(WidthOf(row.Between(previous, box)), WidthOf(row.Between(box, previous)) - 40);
        double below = RoomBelow(row, previous, row.Between(previous, -1)) + RoomBelow(row, box, row.Between(-1, box));
        return Math.Max(At(previous, 1) + Math.Max(44, 26 + between), At(previous, 0.5) + below + 14 - width / 2);
    }

    static bool HasBothStubs(FlowLayout row, int box) =>
        box != row.Boxes[0] && row.Between(-1, box) is not null && row.Between(box, -1) is not null;

    /// <summary>How far the labels below a box reach from its middle, on the side of one of its two stubs.</summary>
    static double RoomBelow(FlowLayout row, int box, FlowArrow? onThatSide) => HasBothStubs(row, box)
        ? WidthOf(onThatSide) + 6
        : Math.Max(WidthOf(row.Between(box, -1)), box == row.Boxes[0] ? 0 : WidthOf(row.Between(-1, box))) / 2;

    void DrawStub(FlowLayout row, FlowArrow arrow, double edge)
    {
        bool isBirth = arrow.From < 0;
        int box = isBirth ? arrow.To : arrow.From;
        int side = HasBothStubs(row, box) ? (isBirth ? -1 : 1) : 0;
        double x = At(box, 0.5) + 12 * side;
        DrawArrow(arrow, Text.Of($"M{x:F1} {(isBirth ? edge + Stub : edge):F1}"), (x, isBirth ? edge : edge + Stub),
            (0, isBirth ? -1 : 1));
        DrawLabels(arrow, x - 6 * side, edge + Stub + LineHeight - 1, 0.5 - side / 2.0);
    }

    void DrawBridge(FlowLayout row, FlowArrow arrow, double edge, double y)
    {
        double start = At(arrow.From, row.PortOf(arrow, isStart: true));
        double end = At(arrow.To, row.PortOf(arrow, isStart: false));
        double turn = Math.Sign(end - start) * Corner;
        string path = Text.Of($"M{start:F1} {edge:F1}V{y + Corner:F1}q0 {-Corner} {turn} {-Corner}")
            + Text.Of($"H{end - turn:F1}q{turn} 0 {turn} {Corner}");
        DrawArrow(arrow, path, (end, edge), (0, 1));
        DrawLabels(arrow, (start + end) / 2, y - 6 - LineHeight * (arrow.Labels.Count - 1), 0.5);
    }

    void DrawArrow(FlowArrow arrow, string path, (double X, double Y) tip, (int X, int Y) heading)
    {
        (double x, double y) = (tip.X - HeadLength * heading.X, tip.Y - HeadLength * heading.Y);
        shapes.Add(Svg.Element(
            "path", ("d", Text.Of($"{path}L{x:F1} {y:F1}")), ("fill", "none"), ("stroke", "#222"),
            ("stroke-width", arrow.Kind == MemberKind.Sojourn ? 3 : 1.3),
            ("stroke-dasharray", arrow.Kind == MemberKind.Pulse ? "5 3" : "none")));
        (double dx, double dy) = (HeadLength / 2 * heading.Y, HeadLength / 2 * heading.X);
        string head = Text.Of($"M{tip.X:F1} {tip.Y:F1}L{x + dx:F1} {y + dy:F1}L{x - dx:F1} {y - dy:F1}z");
        shapes.Add(Svg.Element("path", ("d", head)));
    }

    void DrawLabels(FlowArrow arrow, double x, double firstBaseline, double anchor)
    {
        foreach ((int line, string label) in arrow.Labels.Index())
        {
            Write(label, x, firstBaseline + LineHeight * line, LabelSize, anchor);
        }
    }

    // The anchor is the share of the text that lies left of x.
    void Write(string text, double x, double baseline, double size, double anchor)
    {
        double width = Ink.WidthOf(text, size);
        Include(x - anchor * width, x + (1 - anchor) * width);
        if (text.Length > 0)
        {
            shapes.Add(Svg.Element(
                "text", ("x", x), ("y", baseline), ("font-size", size),
                ("text-anchor", anchor switch { 0 => "start", 1 => "end", _ => "middle" })).With(text));
        }
    }

    double At(int box, double share) => boxes[box].Left + share * boxes[box].Width;

    void Include(double left, double right) => extent = (Math.Min(extent.Least, left), Math.Max(extent.Most, right));
}
