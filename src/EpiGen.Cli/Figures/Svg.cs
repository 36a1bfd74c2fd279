using System.Xml.Linq;
using OxyPlot;

namespace EpiGen.Cli.Figures;

/// <summary>Draws charts as SVG. It is built as XML, so a label can never become markup.</summary>
internal static partial class Svg
{
    public static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    const int FileWidth = 720;
    const int FileHeight = 400;

    /// <summary>A file that shows charts one above the other.</summary>
    public static string Document(params IReadOnlyList<Chart> charts)
    {
        int height = charts.Count == 1 ? FileHeight : FileHeight * 3 / 4;
        XElement svg = Root(FileWidth, height * charts.Count, charts.Select((chart, index) =>
            Element("g", ("transform", $"translate(0 {index * height})"))
                .With(Draw(chart, FileWidth, height, $"c{index}").Elements())));
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{svg.ToString().ReplaceLineEndings("\n")}\n";
    }

    /// <summary>Sizes are in pixels. The id prefixes the chart's own, and must differ within one page.</summary>
    public static XElement Draw(Chart chart, int width, int height, string id)
    {
        var drawn = XElement.Parse(
            SvgExporter.ExportToString(chart.Plot, width, height, isDocument: false, new TextMeasurer()));
        foreach (XAttribute attribute in drawn.Descendants().Attributes())
        {
            attribute.Value = attribute.Name.LocalName == "points"
                ? ExtraDecimals().Replace(attribute.Value, "")
                : attribute.Value.Replace("clipPath", $"{id}clip", StringComparison.Ordinal);
        }

        return Root(width, height,
            [Element("rect", ("width", width), ("height", height), ("fill", "white")), .. drawn.Elements()]);
    }

    public static XElement Root(double width, double height, IEnumerable<XElement> content) =>
        Element("svg", ("width", width), ("height", height), ("viewBox", Text.Of($"0 0 {width} {height}")))
            .With(content);

    public static XElement Element(string name, params IEnumerable<(string Name, object Value)> attributes) => new(
        Namespace + name,
        attributes.Select(each => new XAttribute(each.Name, each.Value is double at ? Math.Round(at, 1) : each.Value)));

    public static XElement With(this XElement element, object content)
    {
        element.Add(content);
        return element;
    }

    // Two decimals of a pixel are enough, and keep a page small.
    [GeneratedRegex(@"(?<=\.\d\d)\d+")]
    private static partial Regex ExtraDecimals();

    sealed class TextMeasurer() : RenderContextBase
    {
        public override int ClipCount => 0;

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(Ink.WidthOf(text ?? "", fontSize), 1.2 * fontSize);

        public override void DrawLine(
            IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode mode,
            double[] dashes, LineJoin join) => throw new NotSupportedException();

        public override void DrawPolygon(
            IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode mode,
            double[] dashes, LineJoin join) => throw new NotSupportedException();

        public override void DrawText(
            ScreenPoint at, string text, OxyColor fill, string font, double size, double weight, double angle,
            HorizontalAlignment across, VerticalAlignment down, OxySize? most) => throw new NotSupportedException();

        public override void PushClip(OxyRect area) => throw new NotSupportedException();

        public override void PopClip() => throw new NotSupportedException();
    }
}
